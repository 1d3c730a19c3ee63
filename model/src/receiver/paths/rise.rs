//! How long before its peak SYNC shows a pulse. It serves only to warn: anyone can forge it.

use super::{CLEAR_OVER_NOISE, Envelope, POINTS};
use crate::SAMPLE_RATE_HZ;
use crate::phy::pulse;

const SAMPLE: i64 = POINTS as i64;
/// A pulse shows where it has this share of its peak. Resampling alone leaves up to half as much.
const VISIBLE: f64 = 0.03;
/// The nulls between the lobes of ringing are shorter than this.
const LONGEST_NULL: i64 = 2 * SAMPLE;

impl Envelope<'_> {
    /// The rise of the first clear one of `peaks` or of the strongest, if it is plainly more than
    /// `declared_ns`.
    pub fn longer_rise_ns(&self, peaks: &[i64], declared_ns: f64) -> Option<f64> {
        let first = peaks.iter().find(|&&peak| self.is_over_noise(peak, CLEAR_OVER_NOISE));
        let rises = first.into_iter().chain([&self.strongest]).filter_map(|&peak| {
            let start = self.start_of(peak);
            let tails = start - pulse::LENGTH_SAMPLES as i64 * SAMPLE..peak;
            let alone = !peaks.iter().any(|other| tails.contains(other));
            // Paths too close to tell apart also lengthen a rise, by up to a few samples. Only two
            // alike, and very close, seem to cut the band, and none make a pulse symmetric.
            let doubt_ns = match self.band.edge_height() > 0.3 {
                // With so few samples, resampling smears the pulse by up to this.
                _ if self.rate_hz < 650e6 => 2.5,
                _ if self.is_symmetric(peak) => 0.4,
                true => 1.1,
                false => 4.0,
            };
            let rise_ns = (peak - start) as f64 / POINTS as f64 / SAMPLE_RATE_HZ * 1e9;
            (alone && rise_ns > 1.1 * declared_ns + doubt_ns).then_some(rise_ns)
        });
        rises.reduce(f64::max)
    }

    fn start_of(&self, peak: i64) -> i64 {
        let least = (VISIBLE * self.size(peak)).max(4.0 * self.noise().sqrt());
        let mut start = peak;
        for point in (Self::START..peak).rev().filter(|&point| self.size(point) > least) {
            if start - point > LONGEST_NULL {
                break;
            }
            start = point;
        }
        start
    }

    fn is_symmetric(&self, peak: i64) -> bool {
        let differs = |k| (self.response.at(peak - k) - self.response.at(peak + k)).norm();
        (0..=5 * SAMPLE).all(|k| differs(k) < 0.15 * self.size(peak))
    }
}
