//! The hardware, one block to a file.

mod axi;
mod control;
mod core;
mod lane;
mod self_test;
mod sequencer;
mod sts;

pub use self::core::Core;
pub use axi::Axi;
pub use self_test::SelfTest;
pub use sts::Generator;
