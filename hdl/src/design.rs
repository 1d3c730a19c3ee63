//! From a `[core]` to the Verilog of one top.

use firstpath_model::{CoreParams, Invalid};

use crate::blocks::{Axi, Core, Generator, SelfTest};
use crate::ports::TopBlock;
use crate::print::{TopStyle, print};
use crate::{Port, header, vivado};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// A defect in a block's description, never in the user's input.
    #[error("`{module}` has no exact Verilog: {cause}")]
    Unprintable { module: String, cause: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Top {
    /// `NAME_sts`: the STS generator alone.
    Sts,
    /// `NAME_core`: the generator and the lanes, on plain ports.
    Core,
    /// `NAME_axi`: the core behind AXI4-Stream and AXI4-Lite.
    Axi,
    /// `NAME_selftest`: a transmitter, the core, and four LEDs.
    SelfTest,
}

impl Top {
    /// Every top, each after those that it is built around.
    pub const ALL: &[Self] = &[Self::Sts, Self::Core, Self::Axi, Self::SelfTest];

    /// What follows `NAME_` in the module's name.
    pub fn name(self) -> &'static str {
        ["sts", "core", "axi", "selftest"][self as usize]
    }

    /// One line on what it is, with no full stop.
    pub fn about(self) -> &'static str {
        [
            "The STS generator alone",
            "The generator and the lanes, on plain ports",
            "The core behind AXI4-Stream and AXI4-Lite",
            "A transmitter, the core and four LEDs, for a board",
        ][self as usize]
    }

    pub(crate) fn build(self, core: &CoreParams) -> Result<Box<dyn TopBlock>, Error> {
        core.validate()?;
        Ok(match self {
            Self::Sts => Box::new(Generator::new()),
            Self::Core => Box::new(Core::new(core)),
            Self::Axi => Box::new(Axi::new(core)),
            Self::SelfTest => Box::new(SelfTest::new(core)),
        })
    }

    /// The name of its one clock.
    pub fn clock(self) -> &'static str {
        if self == Self::Axi { "aclk" } else { "clk" }
    }

    /// The top that this one is built around.
    fn inner(self) -> Option<Self> {
        match self {
            Self::Sts => None,
            Self::Core => Some(Self::Sts),
            Self::Axi | Self::SelfTest => Some(Self::Core),
        }
    }
}

/// The text of the file `NAME.v`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Module {
    pub name: String,
    pub text: String,
}

/// A top and all that it instantiates.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    pub top: String,
    pub clock: &'static str,
    /// Each comes after those that it instantiates. Tops of one `[core]` agree on shared modules.
    pub modules: Vec<Module>,
    /// Every port but the clock.
    pub ports: Vec<Port>,
}

/// The Verilog of `top`, with `name` as the prefix of every module. The same bytes on every run.
pub fn emit(name: &str, core: &CoreParams, top: Top) -> Result<Design, Error> {
    let block = top.build(core)?;
    let ports = block.ports();
    let mut modules = print(name, &*block, &style(core, top, &ports))?;
    // A top inside another keeps its header, so that the two share one file.
    if let Some(inner) = top.inner() {
        for shared in emit(name, core, inner)?.modules {
            for module in modules.iter_mut().filter(|module| module.name == shared.name) {
                module.text.clone_from(&shared.text);
            }
        }
    }
    let top_name = modules.last().expect("a design has its top").name.clone();
    Ok(Design { top: top_name, clock: top.clock(), modules, ports })
}

fn style(core: &CoreParams, top: Top, ports: &[Port]) -> TopStyle {
    let attributes =
        if top == Top::Axi { vivado::interface_attributes(ports) } else { Default::default() };
    TopStyle { clock: top.clock(), header: header::of(core, top, ports), attributes }
}
