//! Follows the sender's chips. One crystal makes them and the carrier, so its offset gives theirs.

use super::pipe::Pipe;
use crate::phy;

/// A clock offset of 2^-26 moves a beat's 8 samples by 2^-23 of one.
pub(super) const FRACTION_BITS: u32 = 23;
/// Where reading starts for a lock on a beat's first chip: half way along the resampler's memory.
pub(super) const START_SAMPLES: i32 = 126;

/// The `drift` block.
pub struct Drift {
    /// 2^16 over the carrier's multiple of the chip rate.
    per_carrier: i64,
    offsets: Pipe<i32, 2>,
    position: i32,
}

/// What [`Drift`] shows on one clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// The sender's clock offset, in 2^-26. Fast is positive.
    pub clock_offset: i32,
    /// Where the resampler reads, in 2^-23 samples from its oldest.
    pub position: i32,
}

impl Timing {
    fn samples(self) -> i32 {
        self.position >> FRACTION_BITS
    }

    /// Too little room is left for an STS.
    pub fn is_far(self) -> bool {
        !(64..192).contains(&self.samples())
    }

    /// The resampler's memory is nearly used up.
    pub fn is_out(self) -> bool {
        !(32..224).contains(&self.samples())
    }
}

impl Drift {
    /// For an HRP channel, 0 to 15.
    pub fn new(channel: u32) -> Self {
        let multiple = phy::carrier_hz(channel % 16).expect("a channel") / 499.2e6;
        let per_carrier = (65536.0 / multiple).round().min(65535.0) as i64;
        Self { per_carrier, offsets: Pipe::default(), position: START_SAMPLES << FRACTION_BITS }
    }

    /// Unless `locked`, the position goes back to the start for `chip`.
    pub fn clock(&mut self, locked: bool, chip: i32, frequency: i32) -> Timing {
        let offset = (i64::from(frequency) * self.per_carrier) >> 16;
        let timing =
            Timing { clock_offset: self.offsets.shift(offset as i32), position: self.position };
        self.position = match locked {
            true => self.position.wrapping_sub(timing.clock_offset) & i32::MAX,
            false => (START_SAMPLES + 2 * chip) << FRACTION_BITS,
        };
        timing
    }
}
