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
mod predict;
#[cfg(test)]
mod tests;
mod words;

use std::ops::RangeInclusive;

use moments::Moments;
pub use predict::Crossing;

use crate::threshold::{Bound, Security, normal_tail_inverse};
use crate::{Complex, CoreParams, Invalid, LaneSettings, Prf};

/// A sequential core has an aim for each of this many doublings of the SNR.
const OCTAVES: usize = 12;
/// The first of them starts this far over the weakest SNR that can be detected.
const FIRST_OCTAVE: f64 = 4.0;
/// Each suits a path this much weaker than its octave, as an estimate may flatter a path.
const CAUTION: f64 = 0.7;

/// A threshold, the energy shift that it was worked out for, and a level to go with them.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Aim {
    threshold: u32,
    energy_shift: u32,
    level: f64,
}

/// The threshold, energy shift and level at which a core detects best.
///
/// For a sequential core it also holds those at which each stronger path is accepted soonest, and
/// [`Self::settings`] picks among them by the path's SNR. Every one keeps to the same rho.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    core: CoreParams,
    pulses: usize,
    /// The SNR that an ideal receiver would just detect 99 times in 100.
    weakest_snr: f64,
    weakest: Aim,
    stronger: Option<[Aim; OCTAVES]>,
}

impl Tuning {
    /// Picks the energy shift and the level that detect the weakest path in `pulses` pulses.
    pub fn new(core: &CoreParams, pulses: usize, security: &Security) -> Result<Self, Invalid> {
        let aims = reachable(core, pulses, security, every_shift(security))?;
        let tuning = Self::among(core, pulses, security, &aims);
        let soonest = |octave| tuning.soonest(&aims, octave);
        Ok(Self { stronger: core.sequential.then(|| std::array::from_fn(soonest)), ..tuning })
    }

    /// The same with the energy shift given, for every SNR.
    pub fn with_energy_shift(
        core: &CoreParams,
        pulses: usize,
        security: &Security,
        energy_shift: u32,
    ) -> Result<Self, Invalid> {
        let aims = reachable(core, pulses, security, energy_shift..=energy_shift)?;
        Ok(Self::among(core, pulses, security, &aims))
    }

    /// The same with the weakest path's settings for every SNR. A strong path then takes longer
    /// to be accepted, but survives far more interference than SYNC showed.
    pub fn for_weakest(
        core: &CoreParams,
        pulses: usize,
        security: &Security,
    ) -> Result<Self, Invalid> {
        let aims = reachable(core, pulses, security, every_shift(security))?;
        Ok(Self::among(core, pulses, security, &aims))
    }

    fn among(core: &CoreParams, pulses: usize, security: &Security, aims: &[Aim]) -> Self {
        let margin = (2.0 * security.log_odds()).sqrt() + normal_tail_inverse(0.01);
        let snr = margin * margin / (2 * pulses) as f64;
        // Sixteen levels an octave, from 1/4 to where nearly every value is clamped.
        let levels =
            (-32..=16 * (core.clamp_bits as i32 + 3)).map(|i| libm::exp2(f64::from(i) / 16.0));
        let weakest =
            best(core, aims, levels, snr, |aim, moments| aim.score(core, pulses, moments));
        Self { core: *core, pulses, weakest_snr: snr, weakest, stronger: None }
    }

    /// The aim whose sums climb fastest to its threshold, for the paths of `octave`.
    fn soonest(&self, aims: &[Aim], octave: usize) -> Aim {
        let snr = libm::ldexp(CAUTION * FIRST_OCTAVE * self.weakest_snr, octave as i32);
        let limit = f64::from(self.core.clamp_limit());
        let levels = (-8..=8).map(|i| limit * libm::exp2(f64::from(i) / 4.0));
        best(&self.core, aims, levels, snr, |aim, moments| aim.pace(&self.core, moments))
    }

    fn aim(&self, snr: f64) -> Aim {
        let octaves = snr / (FIRST_OCTAVE * self.weakest_snr);
        match &self.stronger {
            Some(aims) if octaves >= 1.0 => {
                aims[((octaves as u64).ilog2() as usize).min(OCTAVES - 1)]
            }
            _ => self.weakest,
        }
    }

    /// The threshold for the weakest path.
    pub fn threshold(&self) -> u32 {
        self.weakest.threshold
    }

    /// k for the weakest path. It is 0 for a core without the energy rule.
    pub fn energy_shift(&self) -> u32 {
        self.weakest.energy_shift
    }

    /// The rms that the weight and the shift aim for at the clamp's input, for the weakest path.
    pub fn level(&self) -> f64 {
        self.weakest.level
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
        let (index, spacing) = (tap as usize, prf.spacing_samples());
        let path = estimate.get(index).copied().unwrap_or_default();
        let later = estimate.iter().copied().skip(index + spacing).step_by(spacing);
        let earlier = estimate.iter().take(index).skip(index % spacing).step_by(spacing);
        let unwanted = noise_power + earlier.map(Complex::norm_sqr).sum::<f64>();
        if noise_power < 0.0 {
            return Err(unusable());
        }
        Ok(LaneSettings { tap, ..self.settings_at_tap_0(path, later, unwanted)? })
    }

    /// For a lane that reads `path`, the `later` taps a pulse apart, and `unwanted` power besides.
    pub(crate) fn settings_at_tap_0(
        &self,
        path: Complex<f64>,
        mut later: impl Iterator<Item = Complex<f64>>,
        mut unwanted: f64,
    ) -> Result<LaneSettings, Invalid> {
        let core = &self.core;
        let mut cancel = Vec::with_capacity(core.cancel_taps as usize);
        for echo in later.by_ref().take(core.cancel_taps as usize) {
            if !echo.is_finite() {
                return Err(unusable());
            }
            let (word, left) = words::cancel_tap(core, echo);
            cancel.push(word);
            unwanted += left;
        }
        unwanted += later.map(|echo| echo.norm_sqr()).sum::<f64>();
        let fraction = f64::from(1 << core.cancel_frac_bits);
        let rms = fraction * (path.norm_sqr() + unwanted / 2.0).sqrt();
        if !rms.is_finite() {
            return Err(unusable());
        }

        let Aim { threshold, energy_shift, level } = self.aim(path.norm_sqr() / unwanted);
        let (weight, shift) = words::weight(core, path, level / rms);
        Ok(LaneSettings { tap: 0, weight, cancel, shift, threshold, energy_shift })
    }
}

fn unusable() -> Invalid {
    Invalid::new(
        "estimate",
        "the channel estimate or the noise power is not a usable number",
        "give finite taps and a noise power of 0 or more",
    )
}

fn every_shift(security: &Security) -> RangeInclusive<u32> {
    if security.bound() == Bound::Energy { 0..=15 } else { 0..=0 }
}

/// An aim for each of `shifts` whose threshold a packet could reach. There is at least one.
fn reachable(
    core: &CoreParams,
    pulses: usize,
    security: &Security,
    shifts: RangeInclusive<u32>,
) -> Result<Vec<Aim>, Invalid> {
    core.validate()?;
    security.bound().check_fits(core)?;
    let (mut aims, mut refusal) = (Vec::new(), None);
    for energy_shift in shifts {
        match security.threshold(pulses, core.clamp_limit() as u32, energy_shift) {
            Ok(threshold) => aims.push(Aim { threshold, energy_shift, level: 1.0 }),
            // The shift that reaches furthest is the one worth naming.
            Err(error) if refusal.is_none() || energy_shift <= core.clamp_bits => {
                refusal = Some(error)
            }
            Err(_) => {}
        }
    }
    refusal.filter(|_| aims.is_empty()).map_or(Ok(aims), Err)
}

/// The one of `aims`, at the one of `levels`, with the most `merit` on a path of `snr`.
fn best(
    core: &CoreParams,
    aims: &[Aim],
    levels: impl Iterator<Item = f64>,
    snr: f64,
    merit: impl Fn(&Aim, &Moments) -> f64,
) -> Aim {
    let scored = levels.flat_map(|level| {
        let (moments, merit) = (Moments::new(core, level, snr), &merit);
        aims.iter().map(move |aim| (merit(aim, &moments), Aim { level, ..*aim }))
    });
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).expect("there is an aim and a level").1
}
