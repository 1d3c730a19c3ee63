//! The front end's number formats. A register holds a value's bits, and a conversion rounds down.

use fixed::types::{I4F28, I6F26, I8F24, I9F23, I26F6, I38F26};

use crate::radio::TICKS_PER_CLOCK;

/// How much faster the sender's clock is than ours, as a share of ours.
pub type ClockOffset = I6F26;
/// A phase in turns, or a carrier offset in turns a clock.
pub type Turns = I8F24;
/// A carrier offset as the loop keeps it.
pub type FineTurns = I4F28;
/// A place in the resampler's memory, in samples from its oldest.
pub type Position = I9F23;
/// A [`ClockOffset`] with room to be multiplied by a time.
pub(super) type WideOffset = I38F26;

/// The whole ticks in a number of samples.
pub(super) fn ticks(samples: Position) -> i32 {
    I26F6::from_num(samples).to_bits()
}

/// What a clock with this offset gains in `clocks`.
pub(super) fn gained_ticks(offset: WideOffset, clocks: u32) -> i64 {
    (offset * i64::from(clocks) * TICKS_PER_CLOCK as i64).to_num()
}
