//! How a tuned lane is expected to do in Gaussian noise.

use super::moments::Moments;
use super::{Aim, Tuning};
use crate::threshold::normal_tail;
use crate::{CoreParams, Invalid};

impl Aim {
    /// What the verdict charges for each unit of energy.
    fn energy_price(&self, core: &CoreParams) -> f64 {
        if core.energy_rule { libm::ldexp(1.0, -(self.energy_shift as i32)) } else { 0.0 }
    }

    /// How far the verdict's sum is expected to pass the threshold, and its variance.
    fn margin(&self, core: &CoreParams, pulses: usize, moments: &Moments) -> (f64, f64) {
        let (mean, variance) = moments.of_verdict(self.energy_price(core));
        let n = pulses as f64;
        // A sign core's metric has the parity of N, so the edge lies midway between two values.
        let edge = match core.is_sign() {
            true => f64::from(self.threshold + (self.threshold + pulses as u32) % 2) - 1.0,
            false => f64::from(self.threshold),
        };
        (n * mean - edge, n * variance)
    }

    /// The same in deviations.
    pub(super) fn score(&self, core: &CoreParams, pulses: usize, moments: &Moments) -> f64 {
        let (margin, variance) = self.margin(core, pulses, moments);
        margin / variance.max(1e-12).sqrt()
    }

    /// The share of the threshold that one pulse is expected to add.
    pub(super) fn pace(&self, core: &CoreParams, moments: &Moments) -> f64 {
        moments.of_verdict(self.energy_price(core)).0 / f64::from(self.threshold)
    }
}

impl Tuning {
    fn at(&self, snr_db: f64) -> (Aim, Moments) {
        let snr = libm::exp10(snr_db / 10.0);
        let aim = self.aim(snr);
        (aim, Moments::new(&self.core, aim.level, snr))
    }

    /// The predicted chance of missing a path in Gaussian noise, given the exact channel and a
    /// fine enough ADC. SNR is the tap's power over that of the complex noise in one sample.
    /// It counts the last test alone, so a sequential core misses a little less often.
    pub fn miss_rate(&self, snr_db: f64) -> f64 {
        let (aim, moments) = self.at(snr_db);
        normal_tail(aim.score(&self.core, self.pulses, &moments))
    }

    /// The paper's Proposition 4: a proven, looser limit on [`Self::miss_rate`]. With the energy
    /// rule it is Hoeffding's inequality on x s - x^2 / 2^k.
    pub fn miss_bound(&self, snr_db: f64) -> f64 {
        let (aim, moments) = self.at(snr_db);
        let (limit, price) = (f64::from(self.core.clamp_limit()), aim.energy_price(&self.core));
        let best = limit.min(0.5 / price);
        let range = (best - price * best * best) + (limit + price * limit * limit);
        let margin = aim.margin(&self.core, self.pulses, &moments).0.max(0.0);
        libm::exp(-2.0 * (margin / range).powi(2) / self.pulses as f64)
    }

    /// The SNR at which [`Self::miss_rate`] falls to `miss_rate`, if any up to 40 dB does.
    pub fn sensitivity_db(&self, miss_rate: f64) -> Option<f64> {
        let (mut low, mut high) = (-70.0, 40.0);
        if self.miss_rate(high) > miss_rate {
            return None;
        }
        while high - low > 1e-4 {
            let middle = (low + high) / 2.0;
            *if self.miss_rate(middle) > miss_rate { &mut low } else { &mut high } = middle;
        }
        Some(high)
    }

    /// What a lane on a path of `snr_db` is told, and when it is expected to accept.
    pub fn crossing(&self, snr_db: f64) -> Result<Crossing, Invalid> {
        Invalid::check_range("snr_db", snr_db, -200.0..=200.0)?;
        let (aim, moments) = self.at(snr_db);
        let needed = aim.pace(&self.core, &moments).recip();
        let pulses = (0.0..=self.pulses as f64).contains(&needed).then(|| {
            let interval = CoreParams::TEST_INTERVAL_PULSES as usize;
            let tested = (needed.ceil() as usize).next_multiple_of(interval);
            if self.core.sequential { tested.min(self.pulses) } else { self.pulses }
        });
        let Aim { threshold, energy_shift, level } = aim;
        Ok(Crossing { threshold, energy_shift, level, pulses })
    }
}

/// The settings for one SNR, from [`Tuning::crossing`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The lane's threshold.
    pub threshold: u32,
    /// k. It is 0 for a core without the energy rule.
    pub energy_shift: u32,
    /// The rms at the clamp's input.
    pub level: f64,
    /// The pulses summed at the first test that the mean sums pass. None if they pass none.
    pub pulses: Option<usize>,
}
