//! Picks the candidates for the first path from the channel's response.

use super::channel::Channel;
use super::numeric::{C64, argmax, pulse_spectrum};
use crate::phy::windowed_sinc;
use crate::{LaneSettings, SAMPLE_RATE_HZ};

/// The envelope has this many points a sample.
pub(super) const POINTS: usize = 8;
/// The tap of the earliest candidate.
pub(super) const FIRST_TAP: i64 = 4;
/// How far before and after the strongest path a candidate may be.
const REACH_SAMPLES: usize = 240;
/// Peaks nearer than this many points are one path.
const MIN_GAP: i64 = POINTS as i64 * 3 / 2;
/// The most candidates in a packet. Each takes a share of rho, and so a little sensitivity.
pub(super) const MAX_CANDIDATES: usize = 32;

/// Power over the noise in one tap. A false candidate costs little, as the STS refuses it.
const PEAK_OVER_NOISE: f64 = 10.0;
const SHOULDER_OVER_NOISE: f64 = 16.0;
const CLEAR_OVER_NOISE: f64 = 25.0;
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
        let ringing = 0.2 + 0.6 * pulse_spectrum(0.45 * rate_hz / SAMPLE_RATE_HZ);
        let ripple = (0..REACH_SAMPLES * POINTS).map(|points| {
            let samples = points as f64 / POINTS as f64;
            (2.9 / samples.powi(3)).max(ringing / samples).clamp(0.003, 0.2 + ringing / 4.0)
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
        peaks.dedup_by(|later, earlier| *later - *earlier < MIN_GAP);
        self.fit_lanes(&mut peaks);
        // A forger can fill the list, so past the first few a place goes to the peaks that stand
        // highest over what comes just before them: the start of each cluster.
        let rank = |(index, &peak): (usize, &i64)| {
            let point = (peak - Self::START) as usize;
            let before = &self.sizes[point - 12 * POINTS..point - 5 * POINTS / 2];
            let needed = index < MAX_CANDIDATES / 4 || (peak - strongest).abs() < MIN_GAP;
            let lead_in = before.iter().copied().fold(0.0, f64::max) / self.sizes[point];
            (if needed { -1.0 } else { lead_in }, peak)
        };
        let mut ranked: Vec<_> = peaks.iter().enumerate().map(rank).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut peaks: Vec<_> = ranked.iter().take(MAX_CANDIDATES).map(|peak| peak.1).collect();
        peaks.sort_unstable();
        peaks
    }

    /// Keeps the `peaks` that one packet's taps can reach: the earliest, unless they may be noise
    /// and would shut out a clear path.
    fn fit_lanes(&self, peaks: &mut Vec<i64>) {
        let span = (i64::from(LaneSettings::MAX_TAP) - FIRST_TAP) * POINTS as i64;
        let size = |peak: i64| self.sizes[(peak - Self::START) as usize];
        let clear = |peak: &&i64| size(**peak).powi(2) > CLEAR_OVER_NOISE * self.noise;
        let mut clear_peaks = peaks.iter().filter(clear);
        let (first, last) = (clear_peaks.next(), clear_peaks.next_back());
        let earliest = first.zip(last).map_or(i64::MIN, |(&first, &last)| first.min(last - span));
        peaks.retain(|&peak| peak >= earliest);
        let latest = peaks[0] + span;
        peaks.retain(|&peak| peak <= latest);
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
