//! From samples to one real number a chip, in which a pulse's energy comes as early as it can.
//!
//! A filter matched to the channel gathers every path, but spreads each pulse both ways in time. A
//! prediction filter, run backwards, then moves the earlier half to the later side, where the trellis
//! can cancel it. Together they are the forward half of a decision-feedback equaliser.

use std::ops::RangeInclusive;

use crate::lane::simd;
use crate::phy::Iq;
use crate::receiver::channel::Channel;
use crate::receiver::numeric::narrow;
use crate::receiver::resample::{Grid, Span};

/// The paths that are used, in samples from the strongest.
const DELAYS: RangeInclusive<i64> = -248..=320;
/// The prediction filter's order, in chips.
const ORDER: usize = 288;
/// A tap is used if it and its two neighbours have this much power over one tap's noise.
const OVER_NOISE: f64 = 12.0;
/// A tap or a coefficient this far under the largest changes no decision.
const NEGLIGIBLE: f64 = 0.01;
/// The channel of a real radio is known no better than this, however little noise there is.
const BEST_SNR: f64 = 100.0;

pub(super) struct Equaliser {
    /// Each delay, earliest first, and its weight. A lone pulse gives 1.
    taps: Vec<(i64, Iq)>,
    whitener: Vec<f32>,
    /// What a pulse adds to its own chip and to later ones, after both filters.
    pub response: Vec<f32>,
    /// A pulse's energy, over all paths, against the noise.
    pub pulse_snr: f64,
}

impl Equaliser {
    pub fn new(channel: &Channel) -> Self {
        let power = |delay| channel.tap(delay).norm_sqr();
        let peak = DELAYS.map(power).fold(f64::MIN_POSITIVE, f64::max);
        let least =
            (OVER_NOISE * channel.tap_noise).clamp(0.0, peak).max(NEGLIGIBLE.powi(2) * peak);
        let used = |&delay: &i64| (delay - 1..=delay + 1).map(power).sum::<f64>() >= least;
        let delays: Vec<_> = DELAYS.filter(used).collect();
        let energy: f64 = delays.iter().copied().map(power).sum();
        let pulse_snr = energy / channel.sample_noise.max(1e-9 * energy);

        let mut covariance = [0.0; 2 * ORDER + 1];
        for (index, &a) in delays.iter().enumerate() {
            for &b in delays[index..].iter().filter(|&b| (b - a) % 2 == 0) {
                covariance[(b - a) as usize / 2] +=
                    (channel.tap(a).conj() * channel.tap(b)).re / energy;
            }
        }
        covariance[0] += pulse_snr.min(BEST_SNR).recip();
        let whitener = predictor(&covariance[..=ORDER]);
        let at_lag = |lag| whitener.iter().zip(&covariance[lag..]).map(|(a, r)| a * r).sum();
        let response: Vec<f64> = (0..=ORDER).map(at_lag).collect();
        let weight = |&delay: &i64| (delay, narrow(channel.tap(delay).conj() / energy));
        let taps = delays.iter().map(weight).collect();
        Self { taps, whitener: trimmed(&whitener), response: trimmed(&response), pulse_snr }
    }

    /// How many chips past its own [`Self::whiten`] reads for each.
    pub fn lead_chips(&self) -> usize {
        self.whitener.len()
    }

    /// How many samples past a chip the two filters read for it.
    pub fn look_ahead_samples(&self) -> usize {
        2 * self.lead_chips() + self.taps.last().map_or(0, |tap| tap.0.max(0) as usize)
    }

    /// The matched filter's output for `chips` from time `first` on. It takes the signal to be 0 from
    /// time `end` on, and turns it by `turn`.
    pub fn matched(
        &self,
        (span, grid): (Span, &Grid),
        [first, end]: [usize; 2],
        chips: usize,
        turn: Iq,
    ) -> Vec<Iq> {
        let earliest = self.taps.first().map_or(0, |tap| tap.0);
        let reach = self.taps.last().map_or(0, |tap| tap.0 - earliest) as usize / 2;
        let halves = [0, 1].map(|parity| {
            let start = first as i64 + earliest + parity;
            let known = ((end as i64 - start).max(0) as usize).div_ceil(2).min(chips + reach);
            let mut half = Vec::from_iter(grid.read(span, start as f64, 2, known));
            half.resize(chips + reach, Iq::ZERO);
            half
        });
        let mut sums = vec![Iq::ZERO; chips];
        simd::widest(
            #[inline(always)]
            || {
                for &(delay, weight) in &self.taps {
                    let (offset, weight) = ((delay - earliest) as usize, weight * turn);
                    let samples = &halves[offset % 2][offset / 2..];
                    sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample * weight);
                }
            },
        );
        sums
    }

    /// The first `chips` of `matched`, whitened. Pulses are real, so the rest of it is only noise.
    pub fn whiten(&self, matched: &[Iq], chips: usize) -> Vec<f32> {
        let real: Vec<_> = matched.iter().map(|value| value.re).collect();
        let mut sums = vec![0.0; chips];
        for (lag, &weight) in self.whitener.iter().enumerate() {
            sums.iter_mut().zip(&real[lag..]).for_each(|(sum, value)| *sum += value * weight);
        }
        sums
    }
}

/// The filter that leaves the least of a signal with this `covariance`, by Levinson's recursion.
fn predictor(covariance: &[f64]) -> Vec<f64> {
    let (mut filter, mut error) = (vec![1.0], covariance[0]);
    for order in 1..covariance.len() {
        let lags = covariance[..=order].iter().rev();
        let reflection = -filter.iter().zip(lags).map(|(a, r)| a * r).sum::<f64>() / error;
        filter.push(0.0);
        let pairs = filter.iter().zip(filter.iter().rev());
        filter = pairs.map(|(a, mirrored)| a + reflection * mirrored).collect();
        error *= 1.0 - reflection * reflection;
    }
    filter
}

/// Without its negligible end. The first coefficient is the largest, or near it.
fn trimmed(filter: &[f64]) -> Vec<f32> {
    let last = filter.iter().rposition(|it| it.abs() > NEGLIGIBLE * filter[0]).unwrap_or(0);
    filter[..=last].iter().map(|&it| it as f32).collect()
}
