//! The widths of the receiver's settings and results.

/// The count of clocks, and a time in ticks, of which a clock has 512.
pub const NOW_BITS: u32 = 31;
pub const TICKS_BITS: u32 = 40;

pub const CODE_BITS: u32 = 6;
pub const CHANNEL_BITS: u32 = 4;
pub const SYNC_SYMBOLS_BITS: u32 = 13;
pub const SFD_LENGTH_BITS: u32 = 6;
pub const SFD_BITS: u32 = 32;
pub const CLOCK_LIMIT_BITS: u32 = 13;
pub const RISE_BITS: u32 = 12;
pub const HEADROOM_BITS: u32 = 16;
pub const TIMEOUT_BITS: u32 = 32;

pub const CAUSE_BITS: u32 = 4;
pub const SNR_BITS: u32 = 14;
/// The clock's and the carrier's.
pub const OFFSET_BITS: u32 = 18;
pub const GAIN_STEP_BITS: u32 = 4;
pub const LANE_BITS: u32 = 3;
pub const STATE_BITS: u32 = 3;

/// Which tap of the channel estimate, and each of its parts.
pub const TAP_INDEX_BITS: u32 = 9;
pub const ESTIMATE_BITS: u32 = 16;
/// A power's logarithm: in a tap, and of the noise in a sample.
pub const LEVEL_BITS: u32 = 12;
pub const NOISE_LEVEL_BITS: u32 = 13;
/// Ticks after tap 0.
pub const POSITION_BITS: u32 = 14;
