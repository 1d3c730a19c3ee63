//! From a recording to secure timestamps, and synthetic recordings to try that on.
//!
//! ```
//! use firstpath::capture::{MakeCapture, Receive};
//!
//! let folder = tempfile::tempdir()?;
//! let mut make = MakeCapture::new(folder.path().join("demo"));
//! make.packets = 1;
//! let made = make.run(|_, _| ())?;
//!
//! let report = Receive::new(&made.capture, &made.profile).run(|_, _| ())?.report;
//! let rmarker = report.packets[0].rmarker.expect("the packet is secure");
//! assert!((rmarker - made.rmarkers[0]).abs() < 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod content;
mod gates;
mod make;
mod plot;
mod receive;
mod report;
mod script;
mod text;

pub use content::Content;
pub use firstpath_sim::formats::input::WordOrder;
pub use firstpath_sim::formats::profile::Secrets;
pub use firstpath_sim::formats::sigmf::{Datatype, Overrides};
pub use make::{Made, MadePacket, MakeCapture};
pub use receive::{Receive, Reception};
pub use report::{PacketReport, RecordingReport, WorstHeadroom};
pub use script::Script;

pub use crate::released::in_capture::*;
