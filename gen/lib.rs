//! What firstpath hands over: bundles, reports, proofs, sweeps, figures and headroom.
//!
//! The `firstpath` command is a thin layer on this library. Nothing else here parses arguments,
//! prints or draws a progress bar.
//!
//! | To | Call |
//! |---|---|
//! | Generate the Verilog and all that goes with it | [`bundle::Bundle::new`] |
//! | Generate, co-simulate and report in one | [`build::Build::run`] |
//! | Measure a top | [`report::SynthesisReport::new`] |
//! | Set many cores' size against their sensitivity | [`sweep::Sweep::run`] |
//! | Run vectors on the hardware | [`check::Check::run`] |
//! | Prove the security properties | [`prove::run`] |
//! | Find a threshold, and what it guarantees | [`headroom::Guarantee::new`] |
//! | Take timestamps from a recording | [`capture::Receive`] |
//! | Repeat the paper's experiments | [`figures::run`] |

#![warn(missing_docs)]

// The command names the library as any other user does.
extern crate self as firstpath;

pub mod build;
pub mod bundle;
pub mod capture;
pub mod check;
#[doc(hidden)]
pub mod cli;
pub mod design;
mod drivers;
#[doc(hidden)]
pub mod exchange;
pub mod figures;
pub mod headroom;
mod parts;
#[doc(hidden)]
pub mod plot;
mod progress;
pub mod prove;
mod released;
pub mod report;
pub mod simulate;
pub mod sweep;
#[doc(hidden)]
pub mod table;
mod testbenches;
#[doc(hidden)]
pub mod transmit;

pub use firstpath_sim::formats::input::{Error, Result};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
