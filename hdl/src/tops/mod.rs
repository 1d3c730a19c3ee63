//! The modules that users instantiate. The bundle, `report`, lint and `cosim` learn of them here.

mod axi;
mod converter;
mod core;
mod header;
mod host;
mod radio;
mod radio_self_test;
mod result_queue;
mod rx;
mod rx_registers;
mod self_test;
mod sts;
mod tx;
mod tx_registers;
mod vivado;

use std::collections::BTreeMap;

use firstpath_model::CoreParams;

use crate::lang::Ports;
use crate::lang::print::TopStyle;
use crate::{Error, Port};

/// All that is said of a top, beside its block.
struct Description {
    /// That of its block's module.
    name: &'static str,
    about: &'static str,
    clock: &'static str,
    build: fn(&CoreParams) -> Box<dyn Ports>,
    /// The paragraphs of its header, given the one that lists its ports.
    header: fn(&CoreParams, String) -> Vec<String>,
    /// Verilog attributes, by port.
    attributes: fn(&[Port]) -> BTreeMap<String, String>,
}

macro_rules! tops {
    ($($(#[$doc:meta])* $top:ident => $module:ident,)*) => {
        /// A module that users instantiate.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Top {
            $($(#[$doc])* $top,)*
        }

        impl Top {
            /// Every top, each after those that it is built around.
            pub const ALL: &[Self] = &[$(Self::$top),*];

            fn description(self) -> Description {
                match self {
                    $(Self::$top => self::$module::TOP,)*
                }
            }
        }
    };
}

tops! {
    /// `NAME_sts`: the STS generator alone.
    Sts => sts,
    /// `NAME_core`: the generator and the lanes, on plain ports.
    Core => core,
    /// `NAME_axi`: the core behind AXI4-Stream and AXI4-Lite.
    Axi => axi,
    /// `NAME_selftest`: a transmitter, the core, and four LEDs.
    SelfTest => self_test,
    /// `NAME_rx`: the whole receiver, from a converter's stream to AXI4-Lite.
    Rx => rx,
    /// `NAME_tx`: the transmitter, on plain ports.
    Tx => tx,
    /// `NAME_radio`: the receiver, the transmitter and one time base, behind one register map.
    Radio => radio,
    /// `NAME_radio_selftest`: the transmitter, an echo and a forger, the receiver, and four LEDs.
    RadioSelfTest => radio_self_test,
}

impl Top {
    /// The tops in `core`'s bundle: the radio's are there only if it has a `[radio]`.
    pub fn of(core: &CoreParams) -> impl Iterator<Item = Self> + use<> {
        let has_radio = core.radio.is_some();
        Self::ALL.iter().copied().filter(move |top| has_radio || !top.needs_radio())
    }

    /// Whether only a configuration with a `[radio]` has it.
    pub fn needs_radio(self) -> bool {
        !matches!(self, Self::Sts | Self::Core | Self::Axi | Self::SelfTest)
    }

    /// What follows `NAME_` in the module's name.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// One line on what it is, with no full stop.
    pub fn about(self) -> &'static str {
        self.description().about
    }

    /// The name of its one clock.
    pub fn clock(self) -> &'static str {
        self.description().clock
    }

    pub(crate) fn build(self, core: &CoreParams) -> Result<Box<dyn Ports>, Error> {
        core.validate()?;
        Ok((self.description().build)(core))
    }

    pub(crate) fn style(self, core: &CoreParams, ports: &[Port]) -> TopStyle {
        let Description { clock, header, attributes, .. } = self.description();
        let paragraphs = header(core, header::port_list(clock, ports));
        let header = paragraphs.iter().map(|paragraph| format!("\n{paragraph}\n")).collect();
        TopStyle { clock, header, attributes: attributes(ports) }
    }
}
