//! Monte Carlo runs of a scenario, on every core and over many machines.
//!
//! ```
//! use firstpath_sim::formats::input::Document;
//! use firstpath_sim::montecarlo::{ScenarioReport, Scenario, Shard};
//!
//! let text = "trials = 50\n[channel]\nsnr_db = [-30, -18]\n";
//! let scenario = Scenario::from_document(&Document::parse("demo.toml", text)?)?;
//! let report = ScenarioReport::run(&scenario, Shard::WHOLE, |_| {});
//! assert_eq!((report.points[0].accepted, report.points[1].accepted), (0, 50));
//! # Ok::<(), firstpath_sim::formats::input::Error>(())
//! ```

mod count;
mod interval;
mod measured;
mod report;
mod save;
mod scenario;
mod sensitivity;
mod stamps;

pub use crate::released::in_montecarlo::*;
pub use count::{Point, count};
pub use interval::exact_interval;
#[doc(hidden)]
pub use measured::read_responses;
pub use report::{ScenarioReport, Shard};
pub use save::trial_files;
#[doc(hidden)]
pub use scenario::KEYS as SCENARIO_KEYS;
pub use scenario::Scenario;
pub use sensitivity::{fit_sensitivity_db, sensitivity_db};
pub use stamps::{Histogram, Stamps};
