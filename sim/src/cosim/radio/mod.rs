//! `NAME_tx` and `NAME_radio`, run through their ports on any hardware engine.

mod gates;
mod output;
mod transmitter;

pub use gates::Gates;
pub use transmitter::{Transmission, transmit};
