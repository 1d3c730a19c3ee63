//! The band that a recording holds, read from the signal. The sample rate is only a limit:
//! a filter may be narrower, or the recording may have been resampled.

use std::f64::consts::{PI, TAU};

use super::{POINTS, Response};
use crate::SAMPLE_RATE_HZ;
use crate::receiver::numeric::{C64, argmax, pulse_spectrum, quantile, spectrum_at};

/// The length of each transform, in samples.
const WINDOW: i64 = 64;
/// The pulse's spectrum ends this many bins either side of 0.
const EDGE_BINS: i64 = WINDOW * 3 / 8;
/// The pulse's gain is read within this many bins of 0, most of which any usable band holds.
const MIDDLE_BINS: usize = 10;
/// No band is taken to end nearer to 0 than this many bins.
const LEAST_BINS: i64 = 2;
/// A bin is in the band if it has this much of the pulse's amplitude. Multipath fades it too.
const PRESENT: f64 = 0.25;

/// Edges in cycles a sample. A recorder tuned beside the channel makes them unequal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    low: f64,
    high: f64,
}

impl Band {
    /// From the paths around `strongest`. Several windows, so that their fades fill each other in.
    pub fn new(response: &Response, strongest: i64) -> Self {
        let hann = |n: i64| (PI * n as f64 / WINDOW as f64).sin().powi(2);
        let windows = [-2, -1, 0, 1].map(|halves| -> Vec<C64> {
            let taps = response.taps_from(strongest + halves * WINDOW / 2 * POINTS as i64);
            (0..WINDOW).zip(taps).map(|(n, tap)| tap * hann(n)).collect()
        });
        let noise = response.channel.tap_noise * 0.375 * WINDOW as f64;
        let cycles = |bin: i64| bin as f64 / WINDOW as f64;
        // Each bin's amplitude and the pulse's there, from 0 outwards.
        let sides = [-1, 1].map(|sign| -> Vec<(f64, f64)> {
            let bin = |cycles: f64| {
                let powers =
                    windows.iter().map(|taps| spectrum_at(taps, cycles).norm_sqr() - noise);
                (powers.sum::<f64>().max(0.0).sqrt(), pulse_spectrum(cycles))
            };
            (0..=EDGE_BINS).map(|index| bin(cycles(sign * index))).collect()
        });

        // The median, as evenly spaced echoes pile their power into a few bins.
        let middle = sides.iter().flat_map(|side| &side[..=MIDDLE_BINS]);
        let gain = quantile(middle.map(|(seen, pulse)| seen / pulse), 0.5);

        let [low, high] = sides.map(|side| {
            let surplus = side.iter().scan(0.0, |sum, (seen, pulse)| {
                *sum += (seen - PRESENT * gain * pulse) * pulse;
                Some(*sum)
            });
            cycles((argmax(surplus) as i64).max(LEAST_BINS))
        });
        Self { low: -low, high }
    }

    /// What a recording at `rate_hz` could hold of this band. Anything further out is an image.
    pub fn within(self, rate_hz: f64) -> Self {
        let nyquist = 0.5 * rate_hz / SAMPLE_RATE_HZ;
        Self { low: self.low.max(-nyquist), high: self.high.min(nyquist) }
    }

    /// The pulse's spectrum just inside the edges, as a share of its middle: 0.1 if the band is
    /// whole, and 0.7 if it is 500 MHz wide. Ringing grows in step with it.
    pub fn edge_height(&self) -> f64 {
        let inside = |edge: f64| pulse_spectrum(edge.abs() - 1.0 / WINDOW as f64);
        (inside(self.low) + inside(self.high)) / 2.0
    }

    /// The response at `point` without the tones at the band's edges, of which ringing is made: its
    /// mean over one of their periods. A lone path keeps about its size. The period lies mostly
    /// before `point`, away from any stronger path.
    pub fn middle(&self, response: &Response, point: i64) -> C64 {
        let period = (2.0 * POINTS as f64 / (self.high - self.low + 1.0 / WINDOW as f64)) as i64;
        let radians = -TAU * (self.low + self.high) / 2.0 / POINTS as f64;
        let last = period * 7 / 20;
        let turned = |k: i64| response.at(point + k) * C64::cis(radians * k as f64);
        (last + 1 - period..=last).map(turned).sum::<C64>() * 2.0 / period as f64
    }
}
