//! What firstpath runs, in five parts:
//!
//! | Module | Job |
//! |---|---|
//! | [`formats`] | Every file that is read or written: configurations, vectors, profiles, samples |
//! | [`recordings`] | Scanning, diagnosing and synthesising recordings |
//! | [`tools`] | Outside programs, their scratch folders and their cache. All Unix-only calls |
//! | [`cosim`] | Co-simulation of the hardware against the models |
//! | [`montecarlo`] | Monte Carlo runs of a scenario |

#![warn(missing_docs)]

pub mod cosim;
mod error;
pub mod formats;
pub mod montecarlo;
pub mod recordings;
mod released;
pub mod tools;

pub use released::in_root::*;
