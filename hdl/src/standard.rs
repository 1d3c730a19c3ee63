//! What IEEE 802.15.4z fixes, in the gates' units. A beat is one clock's 8 samples.

/// The preamble codes that the radio has. Those from the first short one on have 91 elements.
pub const FIRST_CODE: i64 = 9;
pub const FIRST_SHORT_CODE: i64 = 25;
pub const LAST_CODE: i64 = 32;
/// The elements of a long code and of a short one. Each takes a beat.
pub const LONG_ELEMENTS: i64 = 127;
pub const SHORT_ELEMENTS: i64 = 91;

/// The silence before the STS and after each of its segments, and its logarithm.
pub const GAP_BEATS: u32 = 128;
pub const GAP_BITS: u32 = GAP_BEATS.ilog2();
/// A segment has 2 to this power beats, shifted left by its length code.
pub const SHORTEST_SEGMENT_BITS: u32 = 11;
/// The shortest is as long as 2 to this power gaps.
pub const SEGMENT_GAPS_BITS: u32 = SHORTEST_SEGMENT_BITS - GAP_BITS;
pub const LONGEST_LENGTH_CODE: i64 = 4;
