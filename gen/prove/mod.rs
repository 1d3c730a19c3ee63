//! Proves that the Verilog does what a plain reference does, at any depth, with Yosys and ABC.
//!
//! `engine` is the machinery. What it proves is in `catalog`, which lists the properties, in
//! `proofs` and `suite` for the core, and in `radio`. The Verilog in `reference/` says what the
//! hardware must do, and that in `harness/` holds each proof's lemmas and traffic.
//!
//! ```no_run
//! use firstpath::prove::{self, Options};
//! use firstpath_sim::formats::config::Config;
//!
//! let mut options = Options::default();
//! options.properties = vec!["cipher".into()];
//! let findings = prove::run(&Config::default(), &options, |_done, _total| {})?;
//! assert!(findings.ok);
//! # Ok::<(), firstpath_sim::formats::input::Error>(())
//! ```

mod catalog;
mod choice;
mod engine;
mod findings;
mod proofs;
mod radio;
mod run;
mod screen;
mod suite;
#[cfg(test)]
mod tests;
mod text;

pub use self::choice::property_names;
pub use self::engine::verdict::{Cover, Status, Verdict};
pub use self::findings::{Finding, Findings};
pub use self::run::{Options, run};
#[doc(hidden)]
pub use self::screen::Screen;
