//! The widths of the receiver's settings and results.

use crate::prelude::*;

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

/// The channel estimate's taps, which of them, each of its parts, and that part's bits under a
/// sample's least.
pub const ESTIMATE_TAPS: u32 = 288;
pub const TAP_INDEX_BITS: u32 = 9;
pub const ESTIMATE_BITS: u32 = 16;
pub const ESTIMATE_FRACTION_BITS: u32 = 7;
/// A power's logarithm: in a tap, and of the noise in a sample.
pub const LEVEL_BITS: u32 = 12;
pub const NOISE_LEVEL_BITS: u32 = 13;
/// Ticks after tap 0.
pub const POSITION_BITS: u32 = 14;

/// Signed: when a lane reads, in ticks after tap 0.
pub const READ_BITS: u32 = POSITION_BITS + 2;
/// The length of an STS, in gaps.
pub const SPAN_BITS: u32 = PULSES_BITS - GAP_BITS;

/// I or Q of a sample before the front end. The down-converter adds a bit.
pub fn front_bits(core: &CoreParams) -> u32 {
    let radio = core.radio.unwrap_or_default();
    radio.adc_bits + u32::from(radio.has_real_adc())
}

/// I or Q of a sample after the front end, and how many of them a beat has.
pub const STREAM_BITS: u32 = 8;
pub const BEAT_PARTS: u32 = PARTS * BEAT_SAMPLES;
/// Which element of the code, which is also a row of the fold.
pub const ELEMENT_BITS: u32 = 7;
pub const CODE_ELEMENTS: u32 = LONG_ELEMENTS as u32;
/// An element is two flags: it is 0, and it is -1.
pub const ELEMENT_FLAGS: u32 = 2;
/// The symbols in the fold, a sum of as many samples, and what the estimate drops and keeps of that.
pub const SYMBOLS_BITS: u32 = 7;
pub const FOLD_BITS: u32 = STREAM_BITS + SYMBOLS_BITS - 1;
pub const DROPPED_BITS: u32 = 5;
pub const ROW_BITS: u32 = FOLD_BITS - DROPPED_BITS;
/// A sum of one row for each of a code's pulses.
pub const CORRELATION_BITS: u32 = ROW_BITS + ELEMENT_BITS;
/// No part of a tap, or of a point between two, comes near full scale, so this holds its power.
pub const POWER_BITS: u32 = 2 * ESTIMATE_BITS - 1;
/// A place in the estimate, at two points a tap.
pub const POINT_BITS: u32 = 9;

/// One beat of the front end's output.
pub fn stream<R: Role + Clone>() -> Bus<R> {
    signed(STREAM_BITS).bus(BEAT_PARTS)
}

/// The paths that are chosen: one for each lane, of which the last is the strongest. A single lane
/// takes the earliest, and the strongest is then only reported.
pub fn paths(core: &CoreParams) -> u32 {
    core.lanes.max(2)
}

/// A path's levels: at the 3 points before its peak, at the peak, and at the next.
pub const PEAK_LEVELS: u32 = 5;

/// Which of the paths.
pub fn choice_bits(core: &CoreParams) -> u32 {
    bits_for(u64::from(paths(core) - 1))
}
