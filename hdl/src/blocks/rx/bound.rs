//! The constants on which a headroom rests. The proofs state them again, on their own.

/// No output of the resampler uses a sample that is more than this after its own time.
pub const LOOK_AHEAD_SAMPLES: u32 = 2;
/// 40 ppm, in 2^-26 and rounded up. An honest sender can be this fast, however low the limit.
pub const HONEST_OFFSET: i64 = 2685;
/// Covers the rounding of the origin, and the drift over the 256 taps at any legal clock limit.
pub const MARGIN_TICKS: i64 = 5;

/// From the beat that holds tap 0 of the STS, at the front end's output, to `found`.
pub const FOUND_CLOCKS: u32 = 40;
/// The fold works this far behind the front end, so it is shut before any of the STS reaches it.
pub const FOLD_DELAY_CLOCKS: u32 = 256;
/// The core works this far behind, so its settings are made before any of the STS reaches it.
pub const CORE_DELAY_CLOCKS: u32 = 2816;
/// The edge lane works this far behind the rotator. So the oldest beat that the resampler could have
/// read for the start of the STS reaches it just after the core starts, by the second count.
pub const EDGE_DELAY_CLOCKS: u32 = 2857;
pub const EDGE_WAIT_CLOCKS: u32 = 2;
