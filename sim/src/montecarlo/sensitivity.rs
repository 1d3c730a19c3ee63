//! The SNR for 99% detection.

use firstpath_model::link::{Link, Simulator};
use firstpath_model::threshold::{Bound, normal_tail_inverse};
use firstpath_model::{CoreParams, Invalid};

use super::{Point, count};

const MISS_RATE: f64 = 0.01;

/// Where a detection curve reaches 99%, if at least two of its points lie on the slope near there.
///
/// The normal quantile of the miss rate is close to linear in the amplitude, so this is a weighted
/// straight-line fit, and uses every such point.
pub fn fit_sensitivity_db(points: &[Point]) -> Option<f64> {
    let on_slope = points.iter().filter(|p| p.trials - p.accepted >= 3 && p.miss_rate() < 0.3);
    let samples: Vec<_> = on_slope
        .map(|point| {
            let (miss, z) = (point.miss_rate(), normal_tail_inverse(point.miss_rate()));
            let weight = point.trials as f64 * (-z * z).exp() / (miss * (1.0 - miss));
            (10f64.powf(point.snr_db / 20.0), z, weight)
        })
        .collect();
    let total: f64 = samples.iter().map(|sample| sample.2).sum();
    let mean = |f: &dyn Fn(f64, f64) -> f64| {
        samples.iter().map(|&(x, z, weight)| weight * f(x, z)).sum::<f64>() / total
    };
    let (mean_x, mean_z) = (mean(&|x, _| x), mean(&|_, z| z));
    let slope = mean(&|x, z| (x - mean_x) * (z - mean_z)) / mean(&|x, _| (x - mean_x).powi(2));
    let snr_db = 20.0 * (mean_x + (normal_tail_inverse(MISS_RATE) - mean_z) / slope).log10();
    (samples.len() >= 2 && slope > 0.0 && snr_db.is_finite()).then_some(snr_db)
}

/// The SNR at which `core`, bit for bit, detects 99% in the paper's channel given the exact
/// estimate, or `None` if none up to 20 dB does. A sign core uses the binomial bound.
///
/// It runs `trials` at each of a few SNRs. With 2,000 the result is good to about 0.05 dB.
pub fn sensitivity_db(core: &CoreParams, rho: f64, trials: u64) -> Result<Option<f64>, Invalid> {
    const GLANCE_TRIALS: u64 = 64;
    Invalid::check_range("trials", trials, 100..=100_000_000)?;
    let mut link = Link::default();
    (link.core, link.rho, link.bound) = (*core, rho, core.is_sign().then_some(Bound::Binomial));
    let simulator = Simulator::new(&link)?;
    let Some(best_db) = simulator.tuning().and_then(|tuning| tuning.sensitivity_db(MISS_RATE))
    else {
        return Ok(None);
    };

    let (mut snr_db, mut points) = (best_db - 0.9, Vec::new());
    while snr_db <= 20.0 {
        if count(&simulator, snr_db, 0..GLANCE_TRIALS, drop).miss_rate() < 0.3 {
            let point = count(&simulator, snr_db, 0..trials, drop);
            let passed = point.miss_rate() < MISS_RATE;
            points.push(point);
            if passed {
                let fitted = fit_sensitivity_db(&points[points.len().saturating_sub(4)..]);
                return Ok(Some(fitted.unwrap_or(snr_db).min(snr_db + 0.3)));
            }
        }
        // A core with an error floor would otherwise take every small step up to the limit.
        snr_db += 0.3 * (1 + points.len() / 6).pow(2) as f64;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_core_is_near_its_prediction_and_one_with_no_canceller_is_far_worse() {
        let mut core = CoreParams::default();
        let found = sensitivity_db(&core, 2f64.powi(-48), 2000).unwrap().unwrap();
        assert!((found + 21.68).abs() < 0.15, "{found}");
        core.cancel_taps = 0;
        assert_eq!(sensitivity_db(&core, 2f64.powi(-48), 200), Ok(None));
    }
}
