//! The receiver's own hardware, one block to a file.

mod commands;
mod control;
mod core;
pub mod lane;
mod results;
pub mod rx;
mod sequencer;
mod sfd_check;
mod sts;
pub mod tx;

pub use self::core::Core;
pub use commands::Commands;
pub use control::Control;
pub use results::Results;
pub use sequencer::Sequencer;
pub use sfd_check::SfdCheck;
pub use sts::Generator;
