//! Co-simulation: one vector, six engines, every output compared on every clock.
//!
//! A [`Bench`] drives the cycle model and records a [`Trace`] of its ports. [`Hardware::replay`]
//! plays that trace's inputs into an engine, and [`Trace::first_mismatch`] compares the outputs.
//! [`check`] does all three for a vector.
//!
//! ```
//! use firstpath_hdl::Top;
//! use firstpath_model::{CoreParams, Prf, StsLayout};
//! use firstpath_sim::cosim::{self, Engine, Hardware, Kind};
//!
//! let core = CoreParams::default();
//! let vector = cosim::seeded(&core, &StsLayout::new(Prf::Hprf, 16, 1)?, Kind::Clean, 1)?;
//! let hardware = Hardware::emit("radio", &core, Top::Core)?;
//! let report = cosim::check(&vector, &hardware, Engine::RustHdl)?;
//! assert!(report.ok());
//! assert_eq!(report.lanes[0].accept, Some(true));
//! # Ok::<(), firstpath_sim::formats::input::Error>(())
//! ```

// A module here imports from its siblings by their own paths, never from this file.
#[doc(hidden)]
pub mod axi;
mod bench;
mod cases;
mod engine;
mod every_value;
mod hardware;
#[doc(hidden)]
pub mod live;
mod netlist;
mod plan;
mod ports;
#[doc(hidden)]
pub mod radio;
mod reference;
mod report;
mod rtl;
#[doc(hidden)]
pub mod rx;
mod seeded;
mod stream;
mod trace;
mod waveform;

pub use crate::released::in_cosim::*;
pub use bench::{Bench, StsBench};
pub use engine::Engine;
pub use hardware::Hardware;
pub use report::{LaneReport, VectorReport, check};
pub use rtl::{Source, read_rtl};
#[doc(hidden)]
pub use rtl::{check_clock_limit, expected_version, stated_radio};
pub use seeded::{Kind, seeded, seeded_case};
pub use trace::{Mismatch, Trace};
