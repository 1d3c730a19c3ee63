//! A packet as it leaves the transmitter's ports.

use crate::phy::pulse;
use crate::radio::{RadioParams, host};
use crate::{SAMPLES_PER_BEAT, Sample};

/// A pulse's peak. It leaves 6 dB for a DAC's interpolator and mixer.
const PEAK: f64 = 16384.0;

/// One packet that was sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TxPacket {
    /// The clock on which the first beat of SYNC is on the port.
    pub first_clock: u64,
    /// When a pulse on the RMARKER chip would peak at the antenna.
    pub rmarker_ticks: u64,
    /// The first chip of each beat, to the end of the last segment: -1, 0 or +1. The others are 0.
    pub pulses: Vec<i8>,
}

impl TxPacket {
    /// A packet from what was seen on the ports.
    pub fn new(first_clock: u64, rmarker_ticks: u64, pulses: Vec<i8>) -> Self {
        Self { first_clock, rmarker_ticks, pulses }
    }

    /// Every chip, at 499.2 MHz.
    pub fn chips(&self) -> impl Iterator<Item = i8> {
        self.pulses.iter().flat_map(|&polarity| [polarity, 0, 0, 0])
    }

    /// The DAC's samples, with one more beat for the last pulse to end in.
    pub fn samples(&self) -> Vec<Sample> {
        let shape: [i16; pulse::LENGTH_SAMPLES] =
            std::array::from_fn(|time| (pulse::at(time as f64) * PEAK).round() as i16);
        let mut samples = vec![Sample::ZERO; (self.pulses.len() + 1) * SAMPLES_PER_BEAT];
        for (beat, &polarity) in self.pulses.iter().enumerate() {
            for (sample, level) in samples[beat * SAMPLES_PER_BEAT..].iter_mut().zip(shape) {
                sample.re += i16::from(polarity) * level;
            }
        }
        samples
    }

    /// The same as the words on the port of `radio`'s DAC: I then Q, or real samples of the pulses
    /// times the carrier of an HRP channel, 0 to 15.
    pub fn words(&self, radio: &RadioParams, channel: u32) -> Vec<i16> {
        if !radio.has_real_dac() {
            return self.samples().iter().flat_map(|sample| [sample.re, sample.im]).collect();
        }
        let (oversampling, beat_words) = (radio.dac_oversampling, radio.dac_words() as usize);
        let scaled = |value: f64| (value * PEAK).round() as i32;
        let times =
            (0..2 * radio.dac_words()).map(|word| f64::from(word) / f64::from(oversampling));
        let shape = Vec::from_iter(times.map(pulse::at).map(scaled));
        let mut envelope = vec![0; (self.pulses.len() + 1) * beat_words];
        for (beat, &polarity) in self.pulses.iter().enumerate().filter(|it| *it.1 != 0) {
            for (sum, level) in envelope[beat * beat_words..].iter_mut().zip(&shape) {
                *sum += i32::from(polarity) * level;
            }
        }
        let carrier = host::chip_of_carrier(oversampling, channel);
        let carrier = Vec::from_iter(carrier.iter().map(|turn| scaled(turn.re)));
        let word = |(level, cosine): (&i32, &i32)| ((level * cosine + (1 << 13)) >> 14) as i16;
        envelope.iter().zip(carrier.iter().cycle()).map(word).collect()
    }
}
