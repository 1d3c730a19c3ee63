//! The hardware against the models, and the AXI top against tools that are not ours.

#[path = "../common/mod.rs"]
mod common;

mod bundle;
mod command;
mod deadlines;
mod planted;
mod random;
mod sts;
mod support;
mod vectors;
