//! From a floating-point channel estimate to a lane's integer settings.
//!
//! A [`Tuning`] is worked out once for a core, a packet length and a rho. It then turns each
//! packet's estimate into settings in a microsecond or so.
//!
//! ```
//! use firstpath_model::settings::Tuning;
//! use firstpath_model::threshold::Security;
//! use firstpath_model::{Complex, CoreParams, Prf};
//!
//! let core = CoreParams::default();
//! let tuning = Tuning::new(&core, 8192, &Security::for_core(&core, Security::DEFAULT_RHO, None)?)?;
//!
//! // In ADC steps: a weak path at tap 128 and an echo one pulse later.
//! let mut estimate = vec![Complex::new(0.0, 0.0); 256];
//! estimate[128] = Complex::new(0.6, 0.5);
//! estimate[136] = Complex::new(-21.7, 25.8);
//! let settings = tuning.settings(128, Prf::Hprf, &estimate, 70.0)?;
//! assert_eq!(settings.cancel[0], Complex::new(-87, 103));
//! assert_eq!((settings.threshold, settings.energy_shift), (4259, 8));
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod moments;
#[cfg(test)]
mod tests;

use moments::Moments;

use crate::threshold::{Bound, Security, normal_tail, normal_tail_inverse};
use crate::{Complex, CoreParams, Invalid, LaneSettings, Prf};

/// The threshold, energy shift and level at which a core detects best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    core: CoreParams,
    pulses: usize,
    threshold: u32,
    energy_shift: u32,
    level: f64,
}

impl Tuning {
    /// Picks the energy shift and the level that detect the weakest path in `pulses` pulses.
    pub fn new(core: &CoreParams, pulses: usize, security: &Security) -> Result<Self, Invalid> {
        let shifts = if security.bound() == Bound::Energy { 0..=15 } else { 0..=0 };
        Self::search(core, pulses, security, shifts)
    }

    /// The same with the energy shift given.
    pub fn with_energy_shift(
        core: &CoreParams,
        pulses: usize,
        security: &Security,
        energy_shift: u32,
    ) -> Result<Self, Invalid> {
        Self::search(core, pulses, security, energy_shift..=energy_shift)
    }

    fn search(
        core: &CoreParams,
        pulses: usize,
        security: &Security,
        shifts: std::ops::RangeInclusive<u32>,
    ) -> Result<Self, Invalid> {
        core.validate()?;
        security.bound().check_fits(core)?;
        let limit = core.clamp_limit() as u32;
        let (mut reachable, mut refusal) = (Vec::new(), None);
        for energy_shift in shifts {
            match security.threshold(pulses, limit, energy_shift) {
                Ok(threshold) => reachable.push(Self {
                    core: *core,
                    pulses,
                    threshold,
                    energy_shift,
                    level: 1.0,
                }),
                // The shift that reaches furthest is the one worth naming.
                Err(error) if refusal.is_none() || energy_shift <= core.clamp_bits => {
                    refusal = Some(error)
                }
                Err(_) => {}
            }
        }
        // Tune for a path that an ideal receiver would just detect 99 times in 100.
        let margin = (2.0 * security.log_odds()).sqrt() + normal_tail_inverse(0.01);
        let snr = margin * margin / (2 * pulses) as f64;
        // Sixteen levels an octave, from 1/4 to where nearly every value is clamped.
        let levels =
            (-32..=16 * (core.clamp_bits as i32 + 3)).map(|i| libm::exp2(f64::from(i) / 16.0));
        let scored = levels.flat_map(|level| {
            let moments = Moments::new(core, level, snr);
            reachable.iter().map(move |tuning| (tuning.score(&moments), Self { level, ..*tuning }))
        });
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|best| best.1).ok_or_else(|| refusal.expect("each shift is kept or refused"))
    }

    pub fn threshold(&self) -> u32 {
        self.threshold
    }

    /// k. It is 0 for a core without the energy rule.
    pub fn energy_shift(&self) -> u32 {
        self.energy_shift
    }

    /// The rms that the weight and the shift aim for at the clamp's input.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The settings for `tap`.
    ///
    /// `estimate[n]` is the channel's tap n in ADC steps; taps past its end count as 0.
    /// `noise_power` is that of I and Q together, in ADC steps squared. Paths that the lane cannot
    /// cancel are added to it here. The proof needs both to be fixed before the STS arrives; it
    /// holds however wrong they are.
    pub fn settings(
        &self,
        tap: u32,
        prf: Prf,
        estimate: &[Complex<f64>],
        noise_power: f64,
    ) -> Result<LaneSettings, Invalid> {
        Invalid::check_range("tap", tap, 0..=LaneSettings::MAX_TAP)?;
        let (core, spacing) = (&self.core, prf.spacing_samples());
        let fraction = f64::from(1 << core.cancel_frac_bits);
        let path = estimate.get(tap as usize).copied().unwrap_or_default();
        let mut later = estimate.iter().skip(tap as usize + spacing).step_by(spacing);
        let earlier = estimate.iter().take(tap as usize).skip(tap as usize % spacing);

        let mut unwanted = noise_power;
        let mut cancel = Vec::with_capacity(core.cancel_taps as usize);
        for &echo in later.by_ref().take(core.cancel_taps as usize) {
            let fitted = round_into(echo * fraction, core.cancel_range());
            unwanted +=
                (echo - Complex::new(fitted.re.into(), fitted.im.into()) / fraction).norm_sqr();
            cancel.push(fitted);
        }
        unwanted += later.chain(earlier.step_by(spacing)).map(Complex::norm_sqr).sum::<f64>();
        let rms = fraction * (path.norm_sqr() + unwanted / 2.0).sqrt();
        if !(rms.is_finite() && noise_power >= 0.0) {
            return Err(Invalid::new(
                "estimate",
                "the channel estimate or the noise power is not a usable number",
                "give finite taps and a noise power of 0 or more",
            ));
        }

        let (weight, shift) = self.weight(path, rms);
        let Self { threshold, energy_shift, .. } = *self;
        Ok(LaneSettings { tap, weight, cancel, shift, threshold, energy_shift })
    }

    /// The longest weight along `path`, and its shift, that take a residual of `rms` to the level.
    fn weight(&self, path: Complex<f64>, rms: f64) -> (Complex<i32>, u32) {
        let length = path.norm_sqr().sqrt();
        let direction = if length > 0.0 { path / length } else { Complex::ONE };
        let range = self.core.weight_range();
        let longest = (f64::from(*range.end()) + 0.49) / direction.re.abs().max(direction.im.abs());
        if self.core.is_sign() {
            return (round_into(direction * longest, range), 0);
        }
        let gain = self.level / rms;
        let shift = libm::log2(longest / gain).floor().clamp(0.0, 31.0) as u32;
        let length = libm::ldexp(gain, shift as i32).clamp(0.75, longest);
        (round_into(direction * length, range), shift)
    }

    /// What the verdict charges for each unit of energy.
    pub(crate) fn energy_price(&self) -> f64 {
        if self.core.energy_rule { libm::ldexp(1.0, -(self.energy_shift as i32)) } else { 0.0 }
    }

    /// How far the verdict's sum is expected to pass the threshold, and its variance.
    fn margin(&self, moments: &Moments) -> (f64, f64) {
        let (mean, variance) = moments.of_verdict(self.energy_price());
        let n = self.pulses as f64;
        // A sign core's metric has the parity of N, so the edge lies midway between two values.
        let edge = match self.core.is_sign() {
            true => f64::from(self.threshold + (self.threshold + self.pulses as u32) % 2) - 1.0,
            false => f64::from(self.threshold),
        };
        (n * mean - edge, n * variance)
    }

    fn score(&self, moments: &Moments) -> f64 {
        let (margin, variance) = self.margin(moments);
        margin / variance.max(1e-12).sqrt()
    }

    fn moments_at(&self, snr_db: f64) -> Moments {
        Moments::new(&self.core, self.level, libm::exp10(snr_db / 10.0))
    }

    /// The predicted chance of missing a path in Gaussian noise, given the exact channel and a
    /// fine enough ADC. SNR is the tap's power over that of the complex noise in one sample.
    pub fn miss_rate(&self, snr_db: f64) -> f64 {
        normal_tail(self.score(&self.moments_at(snr_db)))
    }

    /// The paper's Proposition 4: a proven, looser limit on [`Self::miss_rate`]. With the energy
    /// rule it is Hoeffding's inequality on x s - x^2 / 2^k.
    pub fn miss_bound(&self, snr_db: f64) -> f64 {
        let (limit, price) = (f64::from(self.core.clamp_limit()), self.energy_price());
        let best = limit.min(0.5 / price);
        let range = (best - price * best * best) + (limit + price * limit * limit);
        let margin = self.margin(&self.moments_at(snr_db)).0.max(0.0);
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
}

fn round_into(value: Complex<f64>, range: std::ops::RangeInclusive<i32>) -> Complex<i32> {
    // A cast truncates and saturates, so adding a half rounds without a library call.
    let part = |x: f64| ((x + 0.5f64.copysign(x)) as i32).clamp(*range.start(), *range.end());
    Complex::new(part(value.re), part(value.im))
}
