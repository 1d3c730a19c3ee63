//! Takes the converter's DC offset out.

use super::Beat;
use super::pipe::{Pipe, wrap};

/// The offset is the sum of what was left at one sample a chip, over 2^9. Its time constant is 1 us.
const OFFSET_SHIFT: u32 = 9;

/// The `input` block.
pub struct Input {
    adc_bits: u32,
    raw: Option<Beat>,
    centred: Option<Beat>,
    totals: Pipe<[i32; 2], 2>,
    offsets: [i32; 2],
}

impl Input {
    /// With no offset.
    pub fn new(adc_bits: u32) -> Self {
        let offsets = [1 << (OFFSET_SHIFT - 1); 2];
        Self { adc_bits, raw: None, centred: None, totals: Pipe::default(), offsets }
    }

    /// The beat of 2 clocks ago, less the offset. None is a lost beat.
    pub fn clock(&mut self, beat: Option<Beat>) -> Option<Beat> {
        let (centred, bits) = (self.centred, self.adc_bits + 1);
        let offsets = self.offsets.map(|sum| sum >> OFFSET_SHIFT);
        self.centred = std::mem::replace(&mut self.raw, beat)
            .map(|raw| std::array::from_fn(|i| wrap(raw[i] - offsets[i % 2], bits)));
        let total = |part| centred.map_or(0, |beat| beat.iter().skip(part).step_by(4).sum());
        let totals = self.totals.shift([total(0), total(1)]);
        for (sum, total) in self.offsets.iter_mut().zip(totals) {
            *sum = wrap(*sum + total, bits + OFFSET_SHIFT);
        }
        centred
    }
}
