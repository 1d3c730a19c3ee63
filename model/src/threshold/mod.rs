//! Thresholds that bound false acceptance. Every one is rounded up.
//!
//! The `energy` and `azuma` thresholds hold unchanged for a sequential core, however often it tests
//! its sums: each comes from a supermartingale, whose maximum Ville's inequality bounds.
//!
//! ```
//! use firstpath_model::threshold::{Bound, Security};
//!
//! let rho = 2f64.powi(-48);
//! let (pulses, clamp_limit, energy_shift) = (8192, 31, 8);
//! let security = Security::new(rho, Bound::Energy, 1)?;
//! assert_eq!(security.threshold(pulses, clamp_limit, energy_shift)?, 4259);
//! assert_eq!(Security::new(rho, Bound::Binomial, 1)?.threshold(pulses, 1, 0)?, 706);
//! assert!(Security::new(rho, Bound::Binomial, 1)?.threshold(47, 1, 0).is_err());
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod binomial;
mod headroom;
#[cfg(test)]
mod tests;

use std::f64::consts::SQRT_2;
use std::str::FromStr;

pub use headroom::Headroom;

use crate::{CoreParams, Invalid, StsLayout};

/// Far more than the relative error of a logarithm, a product and a root together.
const ROUNDING_MARGIN: f64 = 1.0 + 1e-13;

/// The argument that turns rho into a threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bound {
    /// The Azuma-Hoeffding inequality, for any core without the energy rule.
    Azuma,
    /// The exact tail of a fair coin, for sign cores that are not sequential.
    Binomial,
    /// An exponential supermartingale, for cores with the energy rule.
    Energy,
    /// The normal approximation. It is not a bound, and is for simulation only.
    Gaussian,
}

impl Bound {
    /// Every choice, in the order that help texts list them.
    pub const ALL: &[Self] = &[Self::Azuma, Self::Binomial, Self::Energy, Self::Gaussian];

    /// The name in files and flags.
    pub fn name(self) -> &'static str {
        match self {
            Self::Azuma => "azuma",
            Self::Binomial => "binomial",
            Self::Energy => "energy",
            Self::Gaussian => "gaussian",
        }
    }

    /// The bound that `core` uses when none is named.
    pub fn default_for(core: &CoreParams) -> Self {
        if core.energy_rule { Self::Energy } else { Self::Azuma }
    }

    /// Refuses a bound that does not describe the verdict of `core`.
    pub fn check_fits(self, core: &CoreParams) -> Result<(), Invalid> {
        let refuse = |cause: &str, remedy| Err(Invalid::new("bound", cause, remedy));
        match (self, core.energy_rule) {
            (Self::Energy, true) => Ok(()),
            (Self::Energy, false) => refuse(
                "the `energy` bound needs a core with the energy rule",
                "use `azuma`, or a core with `energy_rule = true` and 2 or more `clamp_bits`",
            ),
            (_, true) => refuse(
                &format!("a core with the energy rule cannot use the `{}` bound", self.name()),
                "use `energy`, or set `energy_rule = false` in `[core]`",
            ),
            (Self::Binomial, _) if !core.is_sign() => Err(needs_sign_core()),
            (Self::Binomial, _) if core.sequential => refuse(
                "the `binomial` bound covers one test of the sums, and a sequential core makes many",
                "use `azuma`, or set `sequential = false` in `[core]`",
            ),
            _ => Ok(()),
        }
    }
}

fn needs_sign_core() -> Invalid {
    Invalid::new(
        "bound",
        "the `binomial` bound holds only for a sign core, whose x is never 0",
        "use 1 for `clamp_bits`, or use `azuma`",
    )
}

impl FromStr for Bound {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let named = Self::ALL.iter().find(|bound| bound.name().eq_ignore_ascii_case(text.trim()));
        named.copied().ok_or_else(|| {
            let remedy = "use azuma, binomial or energy (or gaussian, in simulation only)";
            Invalid::new("bound", format!("there is no bound called {text:?}"), remedy)
        })
    }
}

/// The chance that a standard normal variable exceeds `z`.
pub fn normal_tail(z: f64) -> f64 {
    0.5 * libm::erfc(z / SQRT_2)
}

/// The `z` at which [`normal_tail`] is `probability`.
pub fn normal_tail_inverse(probability: f64) -> f64 {
    SQRT_2 * statrs::function::erf::erfc_inv(2.0 * probability)
}

/// A limit on the chance per packet that any candidate earlier than the first path is accepted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Security {
    rho: f64,
    bound: Bound,
    candidates: u32,
    /// The part of rho that these candidates may use. Other lanes have the rest.
    share: f64,
}

impl Security {
    /// The default rho: 2^-48.
    pub const DEFAULT_RHO: f64 = 1.0 / (1u64 << 48) as f64;

    /// `candidates` counts every tap that is checked against one STS.
    pub fn new(rho: f64, bound: Bound, candidates: u32) -> Result<Self, Invalid> {
        if !(f64::MIN_POSITIVE..1.0).contains(&rho) {
            return Err(Invalid::new(
                "rho",
                format!("`rho` is {rho:?}, which is out of range"),
                "use a probability of at least 2^-1022 and below 1, such as 2^-48 or 1e-6",
            ));
        }
        Invalid::check_range("candidates", candidates, 1..=1 << 20)?;
        Ok(Self { rho, bound, candidates, share: 1.0 })
    }

    /// For a real core, with one candidate a lane. Refuses [`Bound::Gaussian`].
    pub fn for_core(core: &CoreParams, rho: f64, bound: Option<Bound>) -> Result<Self, Invalid> {
        let bound = bound.unwrap_or(Bound::default_for(core));
        if bound == Bound::Gaussian {
            return Err(Invalid::new(
                "bound",
                "`gaussian` is an approximation that an attacker can beat, so no core may use it",
                format!("use `{}`", Bound::default_for(core).name()),
            ));
        }
        bound.check_fits(core)?;
        Self::new(rho, bound, core.lanes)
    }

    /// The same rho, shared among another number of candidates.
    pub fn with_candidates(self, candidates: u32) -> Result<Self, Invalid> {
        Ok(Self { share: self.share, ..Self::new(self.rho, self.bound, candidates)? })
    }

    /// The same candidates with only `share` of what they had.
    pub(crate) fn part(self, share: f64) -> Self {
        Self { share: self.share * share, ..self }
    }

    /// The chance per packet that any early candidate is accepted.
    pub fn rho(&self) -> f64 {
        self.rho
    }

    /// The argument that gives the thresholds.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// C, the candidates that share rho.
    pub fn candidates(&self) -> u32 {
        self.candidates
    }

    /// L = ln(C / rho).
    pub fn log_odds(&self) -> f64 {
        libm::log(self.candidates.into()) - libm::log(self.rho) - libm::log(self.share)
    }

    /// The threshold for `pulses` values of at most `clamp_limit`, which is S. Only
    /// [`Bound::Energy`] reads `energy_shift`. A threshold that no packet could reach is an error.
    pub fn threshold(
        &self,
        pulses: usize,
        clamp_limit: u32,
        energy_shift: u32,
    ) -> Result<u32, Invalid> {
        Invalid::check_range("pulses", pulses, 1..=StsLayout::MAX_PULSES)?;
        Invalid::check_range("clamp_limit", clamp_limit, 1..=127)?;
        Invalid::check_range("energy_shift", energy_shift, 0..=15)?;
        let (n, limit) = (pulses as f64, f64::from(clamp_limit));
        let divisor = f64::from(1 << energy_shift);
        let round_up = |value: f64| (value * ROUNDING_MARGIN).ceil().max(1.0);
        let threshold = match self.bound {
            Bound::Azuma => round_up(limit * (2.0 * n * self.log_odds()).sqrt()),
            Bound::Binomial if clamp_limit != 1 => return Err(needs_sign_core()),
            Bound::Binomial => binomial::tails(pulses as u32, self.candidates)
                .take_while(|&(_, tail)| tail <= self.rho * self.share)
                .last()
                .map_or(f64::INFINITY, |(metric, _)| metric.into()),
            Bound::Energy => round_up(divisor / 2.0 * self.log_odds()),
            Bound::Gaussian => {
                let each = self.rho * self.share / f64::from(self.candidates);
                round_up(limit * n.sqrt() * normal_tail_inverse(each))
            }
        };
        let energy = self.bound == Bound::Energy;
        let best_x = if energy { limit.min((divisor / 2.0).floor()) } else { limit };
        let best_pulse = if energy { best_x - best_x * best_x / divisor } else { best_x };
        if threshold > n * best_pulse {
            let at =
                if energy { format!(" at energy shift {energy_shift}") } else { String::new() };
            let or_shift = if energy { ", another energy shift" } else { "" };
            return Err(Invalid::new(
                "rho",
                format!(
                    "{pulses} pulses cannot reach rho = {:.3e} with the `{}` bound{at}: \
                     even a perfect packet would be refused",
                    self.rho,
                    self.bound.name()
                ),
                format!("use more pulses{or_shift} or a larger rho"),
            ));
        }
        Ok(threshold as u32)
    }

    /// The proven limit on false acceptance at `threshold`. The other arguments are those of
    /// [`Self::threshold`]. For [`Bound::Gaussian`] it is what can be proved, which exceeds rho.
    pub fn achieved(
        &self,
        threshold: u32,
        pulses: usize,
        clamp_limit: u32,
        energy_shift: u32,
    ) -> f64 {
        let (t, candidates) = (f64::from(threshold), f64::from(self.candidates));
        let limit = match self.bound {
            Bound::Azuma | Bound::Gaussian => {
                candidates * libm::exp(-(t / f64::from(clamp_limit)).powi(2) / (2 * pulses) as f64)
            }
            Bound::Binomial => binomial::tails(pulses as u32, self.candidates)
                .take_while(|&(metric, _)| metric >= threshold)
                .last()
                .map_or(0.0, |(_, tail)| tail),
            Bound::Energy => candidates * libm::exp(-libm::ldexp(t, 1 - energy_shift as i32)),
        };
        limit.min(1.0)
    }
}
