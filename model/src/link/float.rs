//! The paper's Algorithm 2 in floating point, with no ADC and every later tap cancelled.

use std::f64::consts::TAU;

use super::Verdict;
use super::attack::Stakes;
use super::estimate::{Estimate, narrow};
use crate::lane::filter::SignFilter;
use crate::phy::Iq;
use crate::sts::Signs;
use crate::threshold::{Bound, Security, normal_tail, normal_tail_inverse};
use crate::{Complex, CoreParams, Invalid, StsLayout};

/// The verdict is `metric - energy_price * energy >= threshold`, for an x of at most 1.
#[derive(Clone, Copy)]
pub(super) struct FloatLane {
    beta: f64,
    energy_price: f64,
    threshold: f64,
    sequential: bool,
}

impl FloatLane {
    pub(super) fn new(
        beta: Option<f64>,
        security: &Security,
        pulses: usize,
        sequential: bool,
    ) -> Result<Self, Invalid> {
        let bound = security.bound();
        let beta = beta.unwrap_or(if bound == Bound::Energy { 0.25 } else { f64::INFINITY });
        Invalid::check_range("beta", beta, 1e-3..=f64::INFINITY)?;
        let (n, log_odds) = (pulses as f64, security.log_odds());
        let (energy_price, threshold) = match bound {
            Bound::Azuma => (0.0, (2.0 * n * log_odds).sqrt()),
            Bound::Gaussian => (
                0.0,
                n.sqrt() * normal_tail_inverse(security.rho() / f64::from(security.candidates())),
            ),
            Bound::Binomial if sequential => {
                let cause = "the `binomial` bound does not hold for a sequential verdict";
                return Err(Invalid::new("bound", cause, "use `azuma`, or `sequential = false`"));
            }
            Bound::Binomial if beta.is_finite() => {
                let cause = "the `binomial` bound holds only for the sign limiter";
                return Err(Invalid::new("beta", cause, "use `beta = \"inf\"`, or another bound"));
            }
            Bound::Binomial => (0.0, security.threshold(pulses, 1, 0)?.into()),
            Bound::Energy => {
                let a = (2.0 * log_odds / (n * clamped_power(beta))).sqrt();
                (a / 2.0, log_odds / a)
            }
        };
        let best_x = if beta.is_finite() { (0.5 / energy_price).min(1.0) } else { 1.0 };
        if threshold > n * best_x * (1.0 - energy_price * best_x) {
            let cause = format!("{pulses} pulses cannot reach rho = {:.3e}", security.rho());
            return Err(Invalid::new("rho", cause, "use more pulses or a larger rho"));
        }
        Ok(Self { beta, energy_price, threshold, sequential })
    }

    /// The weight that gives a product of unit rms.
    fn weight(estimate: &Estimate, tap: usize) -> Complex<f64> {
        let path = estimate.taps.get(tap).copied().unwrap_or_default();
        let direction = if path.norm() > 0.0 { path / path.norm() } else { Complex::ONE };
        direction / (path.norm_sqr() + estimate.noise_power / 2.0).sqrt().max(1e-12)
    }

    fn saturate(&self, product: f32) -> f32 {
        match self.beta.is_finite() {
            true => (product * self.beta.min(1e30) as f32).clamp(-1.0, 1.0),
            false => f32::from(i8::from(product >= 0.0) * 2 - 1),
        }
    }

    pub(super) fn stakes(&self, estimate: &Estimate, tap: usize, sample: Complex<f64>) -> Stakes {
        let x = self.saturate((Self::weight(estimate, tap).conj() * sample).re as f32).into();
        Stakes { bet: 1.0, x, energy_price: self.energy_price, threshold: self.threshold }
    }

    pub(super) fn run(
        &self,
        layout: &StsLayout,
        (estimate, tap): (&Estimate, usize),
        (signs, polarities): (&Signs, &[i8]),
        row: &[Iq],
    ) -> Verdict {
        let (spacing, pulses) = (layout.prf().spacing_samples(), layout.pulses_per_segment());
        let weight = narrow(Self::weight(estimate, tap));
        let along = |y: Iq| weight.re * y.re + weight.im * y.im;
        let later = estimate.taps.iter().skip(tap + spacing).step_by(spacing);
        let taps: Vec<_> = [0.0].into_iter().chain(later.map(|&g| along(narrow(g)))).collect();
        let (filter, mut echoes) = (SignFilter::new(&taps), vec![0.0; pulses]);

        let (mut metric, mut energy, mut summed, mut accept_pulses) = (0.0, 0.0, 0u32, 0);
        let passes =
            |metric: f64, energy: f64| metric - self.energy_price * energy >= self.threshold;
        let rows = row.chunks(row.len() / layout.segments() as usize);
        for ((signs, polarities), row) in
            signs.chunks(pulses).zip(polarities.chunks(pulses)).zip(rows)
        {
            filter.apply(signs, 0, &mut echoes);
            for ((&y, echo), &s) in row[tap / spacing..].iter().zip(&echoes).zip(polarities) {
                let x = f64::from(self.saturate(along(y) - echo));
                metric += x * f64::from(s);
                energy += x * x;
                summed += 1;
                let due =
                    self.sequential && summed.is_multiple_of(CoreParams::TEST_INTERVAL_PULSES);
                if due && accept_pulses == 0 && passes(metric, energy) {
                    accept_pulses = summed;
                }
            }
        }
        let accept = accept_pulses > 0 || passes(metric, energy);
        Verdict { accept, statistic: metric / f64::from(summed).sqrt(), accept_pulses }
    }
}

/// The mean square of a Gaussian of deviation `beta`, clamped to -1..=1.
fn clamped_power(beta: f64) -> f64 {
    if beta > 1e3 {
        return 1.0;
    }
    let edge = beta.recip();
    let (outside, density) = (2.0 * normal_tail(edge), libm::exp(-edge * edge / 2.0) / TAU.sqrt());
    outside + beta * beta * (1.0 - outside - 2.0 * edge * density)
}
