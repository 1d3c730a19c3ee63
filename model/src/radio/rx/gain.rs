//! Chooses the digital gain from the largest sample in one symbol.

use super::Beat;
use super::pipe::Pipe;

/// The gain puts the largest I or Q under 2^6, which leaves 8 bits room for rotation and jamming.
pub(super) const PEAK_BITS: u32 = 6;

/// A peak of this many bits, or fewer, gets the most gain. Each bit more is one step less.
pub(super) fn quietest_bits(adc_bits: u32) -> u32 {
    adc_bits.saturating_sub(9).max(2)
}

/// The `gain` block.
pub struct Gain {
    adc_bits: u32,
    sizes: Pipe<i32, 2>,
    seen: i32,
    step: u32,
}

impl Gain {
    /// At the most gain.
    pub fn new(adc_bits: u32) -> Self {
        Self { adc_bits, sizes: Pipe::default(), seen: 0, step: 0 }
    }

    /// The halvings from the most gain. It follows the peak while `measuring`, and then holds.
    pub fn clock(&mut self, centred: &Beat, measuring: bool) -> u32 {
        let step = self.step;
        // An OR of magnitudes has the top bit of the largest.
        let size = self.sizes.shift(centred.iter().fold(0, |size, x| size | x ^ x >> 31));
        if measuring {
            let bits = i32::BITS - self.seen.leading_zeros();
            self.step = bits.saturating_sub(quietest_bits(self.adc_bits));
        }
        self.seen = if measuring { self.seen | size } else { 0 };
        step
    }
}
