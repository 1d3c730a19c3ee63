//! The receiver on synthetic signals, and `receive` as a user runs it.

#[path = "../common/mod.rs"]
mod common;

mod command;
mod containers;
mod filters;
mod frames;
mod headroom;
mod hints;
mod input;
mod profiles;
mod range;
mod real;
mod recorder;
mod relays;
mod security;
mod segments;
mod sessions;
mod signals;
mod skipping;
mod support;
mod tones;
