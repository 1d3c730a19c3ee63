//! Follows the sender's chips. One crystal makes them and the carrier, so its offset gives theirs.

use fixed::types::I14F18;

use super::pipe::Pipe;
use super::units::{ClockOffset, Position, Turns};
use crate::{SAMPLE_RATE_HZ, SAMPLES_PER_BEAT, phy};

/// Where reading starts for a lock on a beat's first chip: half way along the resampler's memory.
const START_SAMPLES: i32 = 126;

/// The `drift` block.
pub struct Drift {
    /// The carrier's period.
    clocks_per_turn: I14F18,
    offsets: Pipe<ClockOffset, 2>,
    position: Position,
}

/// What [`Drift`] shows on one clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// The sender's.
    pub clock_offset: ClockOffset,
    /// Where the resampler reads.
    pub position: Position,
}

impl Timing {
    /// Too little room is left for an STS.
    pub fn is_far(self) -> bool {
        !(64..192).contains(&self.position.to_num::<i32>())
    }

    /// The resampler's memory is nearly used up.
    pub fn is_out(self) -> bool {
        !(32..224).contains(&self.position.to_num::<i32>())
    }
}

impl Drift {
    /// For an HRP channel, 0 to 15.
    pub fn new(channel: u32) -> Self {
let carrier_hz = phy::carrier_hz(channel % 16).expect("a channel");
let period = I14F18::from_num(SAMPLE_RATE_HZ / SAMPLES_PER_BEAT as f64 / carrier_hz);
// Channel 0's is one too many for the gates' 16 bits.
let clocks_per_turn = period.min(I14F18::from_bits(0xffff));
Self { clocks_per_turn, offsets: Pipe::default(), position: Position::from_num(START_SAMPLES) }
}

/// Unless `locked`, the position goes back to the start for `chip`.
pub fn clock(&mut self, locked: bool, chip: i32, frequency: Turns) -> Timing {
let offset = ClockOffset::from_num(frequency.wide_mul(self.clocks_per_turn));
let timing = Timing { clock_offset: self.offsets.shift(offset), position: self.position };
let gained = Position::from_num(timing.clock_offset * SAMPLES_PER_BEAT as i32);
self.position = match locked {
true => self.position.wrapping_sub(gained) & Position::MAX,
false => Position::from_num(START_SAMPLES + 2 * chip),
};
timing
}
}
