//! A top that runs while its caller watches, on any hardware engine.
//!
//! A trace must be known before it is replayed. A [`Device`] can be answered, as an interrupt must
//! be, and it keeps nothing of the clocks that have passed.

mod bus;
mod device;
mod harness;
mod process;
mod stream;

pub use device::Device;
pub(super) use device::{Backend, Change};
pub(super) use harness::{Inner, TOP, verilog};
pub(super) use process::Process;
pub(super) use stream::Offer;
