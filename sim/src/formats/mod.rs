//! The files that firstpath reads and writes.

pub mod capture;
pub mod config;
pub mod input;
pub mod output;
pub mod pcapng;
pub mod sigmf;
pub mod vector;
