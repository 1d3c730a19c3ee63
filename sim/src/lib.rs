//! What firstpath runs, in four parts:
//!
//! | Module | Job |
//! |---|---|
//! | [`formats`] | Every file that is read or written: configurations, vectors, profiles, recordings |
//! | [`tools`] | Outside programs, their scratch folders and their cache. All Unix-only calls |
//! | [`cosim`] | Co-simulation of the hardware against the models |
//! | [`montecarlo`] | Monte Carlo runs of a scenario |

#![warn(missing_docs)]

pub mod cosim;
mod error;
pub mod formats;
pub mod montecarlo;
pub mod tools;

// The paths of the first release.
#[doc(hidden)]
pub use cosim::axi;
#[doc(hidden)]
pub use formats::{capture, config, input, sigmf, vector};
#[doc(hidden)]
pub use tools::{tool, yosys};
#[doc(hidden)]
pub mod output {
    pub use crate::formats::output::*;
    pub use crate::tools::{Scratch, cached, clean_up_on_signals};
}
