//! A top that runs while its caller watches, on any hardware engine.
//!
//! A [`Device`] can be answered, as an interrupt must be, and it keeps only what it is told to watch.

mod bus;
mod device;
mod harness;
mod process;
mod stream;

pub use device::Device;
pub(super) use device::{Backend, Change};
pub(super) use harness::{Inner, Purpose, TOP, VERILATOR_MAIN, verilog};
pub(super) use process::Process;
pub(super) use stream::Offer;
