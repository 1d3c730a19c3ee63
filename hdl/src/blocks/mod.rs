//! The hardware, one block to a file.

mod control;
mod core;
mod lane;
mod sequencer;
mod sts;

pub use self::core::Core;
pub use sts::Generator;
