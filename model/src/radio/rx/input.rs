//! Takes the converter's DC offset out.

use super::Beat;
use super::pipe::{Pipe, wrap};

/// The offset is the sum of what was left at one sample a chip, over 2^9. Its time constant is 1 us.
const OFFSET_SHIFT: u32 = 9;

/// The `input` block. After a down-converter, each part of the beat has an offset of its own.
pub struct Input {
    adc_bits: u32,
    raw: Option<Beat>,
    centred: Option<Beat>,
    totals: Pipe<[i32; 2], 2>,
    is_interleaved: bool,
    offsets: Beat,
}

impl Input {
    /// With no offset.
    pub fn new(adc_bits: u32, is_interleaved: bool) -> Self {
        let offsets = [1 << (OFFSET_SHIFT - 1); 16];
        Self { adc_bits, raw: None, centred: None, totals: Pipe::default(), is_interleaved, offsets }
    }

    /// The beat of 2 clocks ago, less the offset. None is a lost beat.
    pub fn clock(&mut self, beat: Option<Beat>) -> Option<Beat> {
        let (centred, bits) = (self.centred, self.adc_bits + 1);
        let offsets = self.offsets.map(|sum| sum >> OFFSET_SHIFT);
        self.centred = std::mem::replace(&mut self.raw, beat)
            .map(|raw| std::array::from_fn(|i| wrap(raw[i] - offsets[i], bits)));
        let total = |part| centred.map_or(0, |beat| beat.iter().skip(part).step_by(4).sum());
        let totals = self.totals.shift([total(0), total(1)]);
        let left = match self.is_interleaved {
            true => centred.unwrap_or_default(),
            false => std::array::from_fn(|i| totals[i % 2]),
        };
        for (sum, left) in self.offsets.iter_mut().zip(left) {
            *sum = wrap(*sum + left, bits + OFFSET_SHIFT);
        }
        centred
    }
}
