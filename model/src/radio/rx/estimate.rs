//! The channel: the fold, correlated with the code and scaled to the size of one pulse.

use super::code::Code;
use super::fold::{DROPPED_BITS, Fold};
use super::level::{OCTAVE, level, power};

/// Taps, one sample apart.
pub const TAPS: usize = 288;
/// A tap keeps this many bits under a sample's least.
pub(super) const FRACTION_BITS: u32 = 7;
/// Dividing by the pulses is multiplying by a number with this many bits of fraction.
const SCALE_BITS: u32 = 22;
/// The noise is that of the quietest block of this many taps.
const BLOCK_TAPS: usize = 32;
/// The quietest of 9 blocks is this far under their mean.
const NOISE_BIAS: i32 = OCTAVE / 2;
/// A packet has a tap this far over the noise. Another code's SYNC has none.
const PACKET_MARGIN: i32 = 9 * OCTAVE / 2;

/// The `estimate` block's result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Estimate {
    /// I and Q, of 16 bits.
    pub taps: Vec<[i32; 2]>,
    /// The level of the strongest tap.
    pub peak_level: i32,
    /// The level of the noise in one tap.
    pub tap_noise_level: i32,
    /// The level of the noise in one sample, on the taps' scale.
    pub noise_level: i32,
}

impl Estimate {
    /// From a finished fold.
    pub fn new(fold: &Fold, code: &Code) -> Self {
        let pulses = code.pulses * fold.symbols.max(1);
        let scale = i64::from(((1 << SCALE_BITS) + pulses / 2) / pulses);
        let rows: Vec<_> = fold.sums.iter().map(|row| row.map(|sum| sum >> DROPPED_BITS)).collect();
        let mut taps = Vec::with_capacity(TAPS);
        for lag in 0..TAPS / 8 {
            let mut sums = [0; 16];
            for (row, element) in rows[lag..].iter().chain(&rows).zip(&code.elements) {
                sums.iter_mut().zip(row).for_each(|(sum, part)| *sum += element * part);
            }
            taps.extend(sums.map(|sum| ((i64::from(sum) * scale) >> (SCALE_BITS - DROPPED_BITS - FRACTION_BITS)) as i32).as_chunks().0);
        }

        let blocks = taps.chunks(BLOCK_TAPS).map(|block| block.iter().copied().map(power).sum());
        let quietest = level(blocks.min().unwrap_or(0_i64) / BLOCK_TAPS as i64);
        let tap_noise_level = quietest + NOISE_BIAS;
        let averaged = (f64::from(OCTAVE) * libm::log2(pulses.into())).round() as i32;
        Self {
            peak_level: level(taps.iter().copied().map(power).max().unwrap_or(0)),
            tap_noise_level,
            noise_level: tap_noise_level + averaged,
            taps,
        }
    }

    /// Whether there is a path at all.
    pub fn is_packet(&self) -> bool {
        self.peak_level >= self.tap_noise_level + PACKET_MARGIN
    }

    /// What a lane must expect in each sample: the noise, or what cancelling leaves of the peak.
    pub fn interference_level(&self) -> i32 {
        self.noise_level.max(self.peak_level - 7 * OCTAVE)
    }
}
