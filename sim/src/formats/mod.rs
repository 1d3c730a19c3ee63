//! The files that firstpath reads and writes.

pub mod config;
pub mod input;
pub mod output;
pub mod pcapng;
pub mod profile;
pub mod sigmf;
pub mod vector;

pub use crate::released::capture;
