//! The receiver on synthetic signals, and `receive` as a user runs it.

#[path = "../common/mod.rs"]
mod common;

mod command;
mod input;
mod security;
mod signals;
mod support;
