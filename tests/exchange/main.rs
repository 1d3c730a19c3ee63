//! The transmitter, and two radios that measure their distance.

#[path = "../common/mod.rs"]
mod common;

mod boards;
mod driver;
mod models;
mod netlist;
mod processors;
mod real;
mod registers;
mod self_test;
mod stops;
mod support;
mod transmit;
mod verilog;
