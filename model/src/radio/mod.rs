//! The radio in gates, bit for bit: what `NAME_rx` computes from a converter's samples.

#[doc(hidden)]
pub mod host;
mod params;
pub mod rx;
pub mod tx;

pub use params::RadioParams;

/// Time counts this many ticks to a sample.
pub const TICKS_PER_SAMPLE: u64 = 64;
/// Ticks in one clock.
pub const TICKS_PER_CLOCK: u64 = TICKS_PER_SAMPLE * crate::SAMPLES_PER_BEAT as u64;
/// Time wraps at this many bits, after 17.2 s.
pub const TIME_BITS: u32 = 40;
