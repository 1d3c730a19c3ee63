//! What firstpath hands over: bundles, reports, proofs, sweeps, figures and headroom.
//!
//! The `firstpath` command is a thin layer on this library. Nothing here parses arguments, prints
//! or draws a progress bar.

#[doc(hidden)]
pub mod axi;
pub mod bundle;
pub mod capture;
pub mod check;
pub mod design;
pub mod figures;
pub mod headroom;
#[doc(hidden)]
pub mod plot;
pub mod prove;
pub mod report;
pub mod simulate;
pub mod sweep;
#[doc(hidden)]
pub mod table;
