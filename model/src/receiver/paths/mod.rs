//! Picks the candidates for the first path from the channel's response.

mod band;
mod response;
mod ringing;
mod rise;

pub(super) use response::Response;

use super::numeric::argmax;
use crate::LaneSettings;
use band::Band;

/// The envelope has this many points a sample.
pub(super) const POINTS: usize = 8;
/// The tap of the earliest candidate.
pub(super) const FIRST_TAP: i64 = 4;
/// How many points before and after the strongest path a candidate may be.
const REACH: i64 = 240 * POINTS as i64;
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

/// The size of the response around time 0. A place counts [`POINTS`] to the sample.
pub(super) struct Envelope<'a> {
    response: &'a Response,
    sizes: Vec<f64>,
    band: Band,
    rate_hz: f64,
    /// The strongest path's place. The lock keeps it near time 0.
    pub strongest: i64,
}

impl<'a> Envelope<'a> {
    /// The place of the first point. It leaves room to look round the earliest candidate.
    const START: i64 = -REACH - 24 * POINTS as i64;

    pub fn new(response: &'a Response, rate_hz: f64) -> Self {
        let size = |point| response.at(point).norm_sqr().sqrt();
        let sizes: Vec<_> = (Self::START..-Self::START).map(size).collect();
        let near = sizes[(-REACH - Self::START) as usize..].iter().take(2 * REACH as usize);
        let strongest = argmax(near.copied()) as i64 - REACH;
        let band = Band::new(response, strongest).within(rate_hz);
        Self { response, sizes, band, rate_hz, strongest }
    }

    /// The place and size of each point.
    pub fn points(&self) -> impl Iterator<Item = (i64, f64)> {
        (Self::START..).zip(self.sizes.iter().copied())
    }

    fn sizes_from(&self, point: i64) -> &[f64] {
        &self.sizes[(point - Self::START) as usize..]
    }

    fn size(&self, point: i64) -> f64 {
        self.sizes_from(point)[0]
    }

    fn noise(&self) -> f64 {
        self.response.channel.tap_noise
    }

    fn is_over_noise(&self, point: i64, margin: f64) -> bool {
        self.size(point).powi(2) > margin * self.noise()
    }

    /// The place of each path's peak, earliest first. The strongest is always among them.
    pub fn candidates(&self) -> Vec<i64> {
        let mut peaks: Vec<i64> = (-REACH..REACH)
            .filter_map(|point| self.peak_from(point))
            .filter(|&peak| (peak - self.strongest).abs() <= REACH)
            .collect();
        self.drop_ringing(&mut peaks);
        peaks.push(self.strongest);
        peaks.sort_unstable();
        peaks.dedup_by(|later, earlier| *later - *earlier < MIN_GAP);
        self.fit_lanes(&mut peaks);
        // A forger can fill the list, so past the first few a place goes to the peaks that stand
        // highest over what comes just before them: the start of each cluster.
        let rank = |(index, &peak): (usize, &i64)| {
            let before = &self.sizes_from(peak - 12 * POINTS as i64)[..19 * POINTS / 2];
            let needed = index < MAX_CANDIDATES / 4 || (peak - self.strongest).abs() < MIN_GAP;
            let lead_in = before.iter().copied().fold(0.0, f64::max) / self.size(peak);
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
        let mut clear = peaks.iter().filter(|&&peak| self.is_over_noise(peak, CLEAR_OVER_NOISE));
        let (first, last) = (clear.next(), clear.next_back());
        let earliest = first.zip(last).map_or(i64::MIN, |(&first, &last)| first.min(last - span));
        peaks.retain(|&peak| peak >= earliest);
        let latest = peaks[0] + span;
        peaks.retain(|&peak| peak <= latest);
    }

    /// The peak that `point` shows: itself, or the top of a shoulder. A path just ahead of a
    /// stronger one has no peak of its own, but the rise still slows there.
    fn peak_from(&self, point: i64) -> Option<i64> {
        let size = |point| self.size(point);
        let rising = |point: i64| size(point + POINTS as i64) > SLOWED_RISE * size(point);
        if rising(point - 1) && !rising(point) && self.is_over_noise(point, SHOULDER_OVER_NOISE) {
            let shoulder = &self.sizes_from(point)[..=POINTS * 5 / 4];
            return Some(point + argmax(shoulder.iter().copied()) as i64);
        }
        (self.is_a_top(point) && self.is_over_noise(point, PEAK_OVER_NOISE)).then_some(point)
    }

    fn is_a_top(&self, point: i64) -> bool {
        self.size(point - 1) <= self.size(point) && self.size(point) > self.size(point + 1)
    }
}
