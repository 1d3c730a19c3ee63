//! Models of the secure IEEE 802.15.4z STS receiver of Luo et al., with no I/O and no HDL.
//!
//! [`lane`] is the arithmetic, bit for bit, and [`cycle`] is the core's ports, clock for clock.
//! [`threshold`] and [`settings`] choose what to load into a lane. [`phy`] makes packets, [`link`]
//! sends them through channels and attackers, [`receiver`] turns samples into timestamps in floating
//! point, and [`ranging`] turns those into a distance. [`radio`] is the receiver and the transmitter
//! in gates, and [`fira`] derives a session's keys.

#![warn(missing_docs)]

pub mod cycle;
pub mod fira;
mod invalid;
pub mod lane;
pub mod link;
mod params;
pub mod phy;
pub mod radio;
pub mod ranging;
pub mod receiver;
mod released;
pub mod settings;
pub mod sts;
pub mod threshold;

pub use invalid::Invalid;
pub use num_complex::Complex;
pub use params::{CoreParams, LaneSettings, Prf, StsLayout};

/// One ADC sample.
pub type Sample = Complex<i16>;

/// Complex samples a second: two for each 499.2 MHz chip.
pub const SAMPLE_RATE_HZ: f64 = 998.4e6;

/// Samples that the core takes on each clock.
pub const SAMPLES_PER_BEAT: usize = 8;

/// Length of the gap before the first STS segment and after each.
pub const GAP_SAMPLES: usize = 1024;
