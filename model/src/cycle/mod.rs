//! The core's ports, clock for clock.
//!
//! Every field here is a port of the same name. Outputs depend on registers alone, so each clock
//! is: read [`Core::outputs`], then give [`Core::clock`] the inputs for the rising edge.
//!
//! ```
//! use firstpath_model::CoreParams;
//! use firstpath_model::cycle::{Core, Fault, Inputs};
//!
//! let mut core = Core::new(CoreParams::default())?;
//! let mut inputs = Inputs::default();
//! (inputs.valid, inputs.start, inputs.armed) = (true, true, true);
//! core.clock(&inputs);
//!
//! // No key was loaded, so the packet fails. Its 16 blocks are used up all the same.
//! assert!(core.outputs().done);
//! assert_eq!(core.outputs().fault, Fault::NotReady);
//! core.clock(&Inputs::default());
//! assert_eq!(core.outputs().counter, 16);
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod core;
mod generator;
mod ports;

pub use self::core::Core;
pub use generator::Generator;
pub use ports::{
    Fault, GeneratorInputs, GeneratorOutputs, Inputs, KeyInputs, LaneInputs, LaneOutputs, Outputs,
};

use crate::CoreParams;

/// Clocks from a beat at the input until its pulse shows in `metric` and `energy`.
pub const SUM_LATENCY_CLOCKS: u32 = 16;

/// Clocks from the last cancel-tap write, or the last clock of `busy`, until `ready` can be high.
pub const TAP_SETTLE_CLOCKS: u32 = 67;

/// Clocks from the last write of the key or V, a reset or a refused start, until `ready` can be
/// high. No wait for `ready` after a packet is longer.
pub const STS_SETTLE_CLOCKS: u32 = 132;

/// Clocks from the last beat that any lane needs until `done`.
pub fn verdict_latency_clocks(core: &CoreParams) -> u32 {
    SUM_LATENCY_CLOCKS + if core.energy_rule { 18 } else { 2 }
}
