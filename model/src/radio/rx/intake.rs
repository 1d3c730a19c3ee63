//! What lies between the converter and the front end: nothing, or the down-converter.

use std::collections::VecDeque;
use std::f64::consts::PI;

use super::Beat;
use super::pipe::wrap;
use crate::radio::{RadioParams, TICKS_PER_SAMPLE};
use crate::{SAMPLES_PER_BEAT, phy};

const FRACTION_BITS: u32 = 10;

/// The bits of I or Q that the front end is given.
pub fn front_bits(radio: &RadioParams) -> u32 {
    radio.adc_bits + u32::from(radio.has_real_adc())
}

/// From the converter's port to the front end.
pub fn latency_clocks(radio: &RadioParams) -> u32 {
    [0, 3, 4, 4, 5][radio.adc_oversampling as usize - 1]
}

/// How far past its own time a sample of the front end reads, rounded up.
pub fn look_ahead_ticks(radio: &RadioParams) -> u32 {
    TICKS_PER_SAMPLE as u32 - TICKS_PER_SAMPLE as u32 / radio.adc_oversampling
}

/// The `converter` block, and for real samples the `down_converter` block.
pub struct Intake {
    radio: RadioParams,
    /// A triangle times the carrier's conjugate: for a chip's first sample, and for its second.
    taps: [Vec<[i32; 2]>; 2],
    /// The last beat's words and then this one's, as far as they came with no loss.
    words: Vec<i32>,
    beats: VecDeque<Option<Beat>>,
}

impl Intake {
    /// For an HRP channel, 0 to 15.
    pub fn new(radio: &RadioParams, channel: u32) -> Self {
        let cycles = f64::from(phy::cycles_per_chip(channel % 16).expect("a channel"));
        let width = radio.adc_oversampling as i32;
        let tap = |centre: i32, after: i32| {
            // Half of a real signal is in its mirror image, hence the 2.
            let size = f64::from((2 * (width - after.abs())) << FRACTION_BITS) / f64::from(width * width);
            let angle = -PI * cycles * f64::from(centre + after) / f64::from(width);
            [libm::cos(angle), libm::sin(angle)].map(|part| (size * part).round() as i32)
        };
        let taps = [0, width].map(|centre| (1 - width..width).map(|after| tap(centre, after)).collect());
        let beats = vec![None; latency_clocks(radio) as usize].into();
        Self { radio: *radio, taps, words: Vec::new(), beats }
    }

    /// The front end's beat on this clock, given the port's 16-bit words. None is a lost beat, and
    /// so is any other number of words than the port has.
    pub fn clock(&mut self, words: Option<&[i16]>) -> Option<Beat> {
        let words = words.filter(|words| words.len() == self.radio.adc_words() as usize);
        let dropped_bits = i16::BITS - self.radio.adc_bits;
        let value = move |word: &i16| i32::from(*word) >> dropped_bits;
        if !self.radio.has_real_adc() {
            return words.map(|words| std::array::from_fn(|i| value(&words[i])));
        }
        let kept = words.map_or(0, <[i16]>::len).min(self.words.len());
        self.words.drain(..self.words.len() - kept);
        self.words.extend(words.into_iter().flatten().map(value));
        let beat = (kept > 0).then(|| self.filter());
        self.beats.push_back(beat);
        self.beats.pop_front().flatten()
    }

    fn filter(&self) -> Beat {
        let (width, bits) = (self.radio.adc_oversampling as usize, front_bits(&self.radio));
        std::array::from_fn(|i| {
            let (sample, part) = (i / 2, i % 2);
            let words = &self.words[(SAMPLES_PER_BEAT + sample - 1) * width + 1..];
            let sum: i32 = self.taps[sample % 2].iter().zip(words).map(|(tap, word)| tap[part] * word).sum();
            wrap(sum >> FRACTION_BITS, bits)
        })
    }
}
