//! Picks the candidates for the first path from the channel's response.

use super::channel::Channel;
use super::numeric::{C64, argmax, pulse_spectrum};
use crate::SAMPLE_RATE_HZ;
use crate::phy::windowed_sinc;

/// The envelope has this many points a sample.
pub(super) const POINTS: usize = 8;
/// How far before and after the strongest path a candidate may be.
const REACH_SAMPLES: usize = 240;
/// The most candidates in a packet. 32 cost 0.4 dB more than one at rho = 2^-48.
pub(super) const MAX_CANDIDATES: usize = 32;

/// Power over the noise in one tap. A false candidate costs little, as the STS refuses it.
const PEAK_OVER_NOISE: f64 = 10.0;
const SHOULDER_OVER_NOISE: f64 = 16.0;
/// A pulse's rise slows to this ratio in a sample shortly before its peak, whatever its size.
const SLOWED_RISE: f64 = 1.5;

/// `count` taps from `start` on, which counts [`POINTS`] to the sample.
pub(super) fn taps_from(channel: &Channel, start: i64, count: usize) -> Vec<C64> {
    const HALF_WIDTH: i64 = 8;
    let (whole, part) = (start.div_euclid(POINTS as i64), start.rem_euclid(POINTS as i64));
    let around = || -HALF_WIDTH..=HALF_WIDTH;
    let weight = |n| windowed_sinc(n as f64 - part as f64 / POINTS as f64, HALF_WIDTH as f64);
    let weights: Vec<_> = around().map(weight).collect();
    let taps: Vec<_> =
        (-HALF_WIDTH..count as i64 + HALF_WIDTH).map(|n| channel.tap(whole + n)).collect();
    let dot = |taps: &[C64]| taps.iter().zip(&weights).map(|(tap, weight)| tap * weight).sum();
    taps.windows(weights.len()).map(dot).collect()
}

/// The size of the response around time 0.
pub(super) struct Envelope {
    sizes: Vec<f64>,
    noise: f64,
    /// Entry d: how large a ripple can be, d points ahead of the pulse that causes it.
    ripple: Vec<f64>,
}

impl Envelope {
    /// The place of the first point.
    const START: i64 = -(((REACH_SAMPLES + 24) * POINTS) as i64);

    pub fn new(channel: &Channel, rate_hz: f64) -> Self {
        let samples = 2 * Self::START.unsigned_abs() as usize / POINTS;
        let phases: Vec<_> = (0..POINTS as i64)
            .map(|part| taps_from(channel, Self::START + part, samples))
            .collect();
        let sizes = (0..samples * POINTS).map(|i| phases[i % POINTS][i / POINTS].norm_sqr().sqrt());

        // A strong pulse's own ripples carry the STS too, so the lanes would accept them. Close in
        // are the sidelobes of a symmetric pulse. Further out is the ringing of the recorder's
        // filter, which grows with how much of the pulse's band that filter cuts off.
        let ringing = 0.15 + 1.2 * pulse_spectrum(0.45 * rate_hz / SAMPLE_RATE_HZ);
        let ripple = (0..REACH_SAMPLES * POINTS).map(|points| {
            let samples = points as f64 / POINTS as f64;
            (2.9 / samples.powi(3)).max(ringing / samples).clamp(0.003, 0.22 + ringing / 4.0)
        });
        Self { sizes: sizes.collect(), noise: channel.tap_noise, ripple: ripple.collect() }
    }

    /// The place and size of each point.
    pub fn points(&self) -> impl Iterator<Item = (i64, f64)> {
        (Self::START..).zip(self.sizes.iter().copied())
    }

    /// The strongest path's place, in [`POINTS`] to the sample. The lock keeps it near time 0.
    pub fn strongest(&self) -> i64 {
        let edge = 24 * POINTS;
        Self::START
            + (edge + argmax(self.sizes[edge..self.sizes.len() - edge].iter().copied())) as i64
    }

    /// The place of each path's peak, earliest first. The strongest is always among them.
    pub fn candidates(&self) -> Vec<i64> {
        let strongest = self.strongest();
        let reach = (REACH_SAMPLES * POINTS) as i64;
        let mut peaks: Vec<i64> = (24 * POINTS..self.sizes.len() - 24 * POINTS)
            .filter_map(|point| self.peak_from(point))
            .filter(|&peak| self.clears_ripple(peak))
            .map(|peak| Self::START + peak as i64)
            .filter(|peak| (peak - strongest).abs() <= reach)
            .chain([strongest])
            .collect();
        peaks.sort_unstable();
        peaks.dedup_by(|later, earlier| *later - *earlier < POINTS as i64 * 3 / 2);
        let last_needed = peaks.partition_point(|&peak| peak <= strongest) - 1;
        if last_needed >= MAX_CANDIDATES {
            peaks[MAX_CANDIDATES - 1] = peaks[last_needed];
        }
        peaks.truncate(MAX_CANDIDATES);
        peaks
    }

    /// The peak that `point` shows: itself, or the top of a shoulder. A path just ahead of a
    /// stronger one has no peak of its own, but the rise still slows there.
    fn peak_from(&self, point: usize) -> Option<usize> {
        let size = &self.sizes;
        let over_noise = |margin: f64| size[point].powi(2) > margin * self.noise;
        let rising = |point: usize| size[point + POINTS] > SLOWED_RISE * size[point];
        if rising(point - 1) && !rising(point) && over_noise(SHOULDER_OVER_NOISE) {
            return Some(point + argmax(size[point..=point + POINTS * 5 / 4].iter().copied()));
        }
        let top = size[point - 1] <= size[point] && size[point] > size[point + 1];
        (top && over_noise(PEAK_OVER_NOISE)).then_some(point)
    }

    fn clears_ripple(&self, peak: usize) -> bool {
        let later = self.sizes[peak..].iter().zip(&self.ripple);
        later.map(|(size, ripple)| size * ripple).all(|ripple| ripple < self.sizes[peak])
    }
}
