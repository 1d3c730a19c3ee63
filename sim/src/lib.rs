//! The files that firstpath reads and writes, its co-simulation engines and its Monte Carlo runs.

pub mod axi;
pub mod capture;
pub mod config;
pub mod cosim;
pub mod input;
pub mod montecarlo;
pub mod output;
pub mod sigmf;
pub mod tool;
pub mod vector;
pub mod yosys;
