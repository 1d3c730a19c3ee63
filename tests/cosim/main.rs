//! The hardware against the models, and the AXI top against tools that are not ours.

#[path = "../common/mod.rs"]
mod common;

mod bundle;
mod cases;
mod command;
mod deadlines;
mod integration;
mod live;
mod manual;
mod planted;
mod random;
mod receiver;
mod recordings;
mod sts;
mod support;
mod vectors;
