//! Gain control and the ADC.

use super::Iq;
use crate::Sample;
use crate::lane::simd::{self, parts, parts_mut};

/// A fixed gain, then rounding, then saturation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adc {
    gain: f32,
    largest: f32,
}

impl Adc {
    /// Gain control keeps the rms of I or Q this many times under full scale.
    const BACKOFF: f64 = 4.0;

    /// `bits` is signed, for each of I and Q, and at most 16.
    pub fn new(bits: u32, gain: f64) -> Self {
        Self { gain: gain as f32, largest: ((1 << (bits.clamp(2, 16) - 1)) - 1) as f32 }
    }

    /// Gain control for a signal whose samples have a mean `power` and whose pulses reach `peak`,
    /// noise aside. Pulses are sparse, so the mean alone would let them clip.
    pub fn for_levels(bits: u32, power: f64, peak: f64) -> Self {
        let span = (Self::BACKOFF * (power / 2.0).sqrt()).max(peak);
        let largest = f64::from(Self::new(bits, 1.0).largest);
        Self::new(bits, if span > 0.0 { largest / span } else { 1.0 })
    }

    /// Gain control on `preamble`. The proof needs it to end before the STS.
    pub fn settle(bits: u32, preamble: &[Iq]) -> Self {
        let mut powers: Vec<_> = preamble.iter().map(Iq::norm_sqr).collect();
        if powers.is_empty() {
            return Self::new(bits, 1.0);
        }
        let mean = powers.iter().copied().map(f64::from).sum::<f64>() / powers.len() as f64;
        // The loudest few samples may clip, so that one spike cannot set the gain.
        let rank = powers.len() - 1 - powers.len() / 2000;
        let peak = powers.select_nth_unstable_by(rank, f32::total_cmp).1.sqrt();
        Self::for_levels(bits, mean, peak.into())
    }

    /// Steps of the output for one unit of the input.
    pub fn gain(&self) -> f64 {
        self.gain.into()
    }

    /// One sample. Ties round to even.
    #[inline(always)]
    pub fn convert(&self, sample: Iq) -> Sample {
        Sample::new(self.convert_part(sample.re), self.convert_part(sample.im))
    }

    #[inline(always)]
    fn convert_part(&self, part: f32) -> i16 {
        // Each choice is one instruction, which `max` and `min` are not. NaN gives the least.
        let (scaled, least) = (part * self.gain, -self.largest - 1.0);
        let raised = if scaled > least { scaled } else { least };
        let limited = if raised < self.largest { raised } else { self.largest };
        // Adding 1.5 x 2^23 rounds ties to even and leaves the integer in the low bits. Unlike a
        // cast, that vectorises.
        (limited + 12_582_912.0).to_bits() as i16
    }

    /// Makes `samples` every sample of `waveform`.
    pub(crate) fn convert_into(self, waveform: &[Iq], samples: &mut Vec<Sample>) {
        samples.resize(waveform.len(), Sample::ZERO);
        let (parts, words) = (parts(waveform), parts_mut(samples));
        simd::up_to_avx512(
            #[inline(always)]
            move || {
                for (word, &part) in words.iter_mut().zip(parts) {
                    *word = self.convert_part(part);
                }
            },
        );
    }

    /// Every sample of `waveform`.
    pub fn convert_all(&self, waveform: &[Iq]) -> Vec<Sample> {
        let mut samples = Vec::new();
        self.convert_into(waveform, &mut samples);
        samples
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::phy::add_noise;

    #[test]
    fn gain_control_leaves_noise_12_db_under_full_scale() {
        let mut noise = vec![Iq::ZERO; 50_000];
        add_noise(&mut noise, 18.0, &mut Xoshiro256PlusPlus::seed_from_u64(1));
        let rms_steps = Adc::settle(8, &noise).gain() * 3.0;
        assert!((rms_steps - 127.0 / 4.0).abs() < 1.0, "{rms_steps}");
    }

    #[test]
    fn the_adc_rounds_and_saturates() {
        let adc = Adc::new(4, 2.0);
        assert_eq!(adc.convert(Iq::new(1.3, -0.2)), Sample::new(3, 0));
        assert_eq!(adc.convert(Iq::new(1e9, -1e9)), Sample::new(7, -8));
    }
}
