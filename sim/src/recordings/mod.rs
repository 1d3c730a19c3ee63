//! Recordings through a receiver: scanning one, saying what is wrong with it,
//! annotating it, measuring its pulse's rise, and synthesising one.

mod annotate;
mod diagnose;
mod feed;
mod gates;
mod notes;
mod play;
mod real;
mod rise;
mod scan;
mod scene;
mod scouts;
mod session;
mod summary;
mod words;

pub use annotate::annotations;
#[doc(hidden)]
pub use real::check_real_band;
#[doc(hidden)]
pub use rise::{Rise, measure_rise};
pub use scan::{Scan, scan, vector};
pub use scene::{Scene, Sent};
pub use summary::Summary;
#[doc(hidden)]
pub use summary::{ChannelView, CheckedPath};
pub(crate) use words::Words;
