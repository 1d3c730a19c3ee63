//! `NAME_tx` and `NAME_radio`, run through their ports on any hardware engine.

mod host;
mod output;
mod transmitter;

pub use host::RadioHost;
pub use transmitter::{Transmission, transmit};
