//! Recordings through the floating-point receiver: scanning one, saying what is wrong with it,
//! annotating it, and synthesising one.

mod annotate;
mod diagnose;
mod feed;
pub(crate) mod notes;
mod play;
mod scan;
mod scene;
mod scouts;
mod session;
mod words;

pub use annotate::annotations;
pub use scan::{Scan, Summary, scan, vector};
pub use scene::{Scene, Sent};
pub(crate) use words::Words;
