//! The receiver in gates, run through its ports and compared with its model.
//!
//! [`scan()`] plays a recording to either. [`check()`] gives a seeded
//! [`Recording`] to both in step, and names the first block at which they part.

mod check;
mod host;
mod player;
mod probes;
mod recording;
pub mod registers;
mod scan;
mod script;
mod stage;
mod wires;

pub use check::{Difference, Verdict, check};

pub use recording::{Kind, Recording};
pub use scan::{Choice, scan};
