//! Clopper-Pearson confidence intervals.

use statrs::function::factorial::ln_binomial;

/// The exact two-sided interval for a rate, given `hits` in `trials`.
///
/// ```
/// let [low, high] = firstpath_sim::montecarlo::exact_interval(0, 100, 0.95);
/// assert_eq!(format!("{low} to {high:.4}"), "0 to 0.0362");
/// ```
pub fn exact_interval(hits: u64, trials: u64, confidence: f64) -> [f64; 2] {
    let (hits, tail) = (hits.min(trials), (1.0 - confidence) / 2.0);
    [lower_end(hits, trials, tail), 1.0 - lower_end(trials - hits, trials, tail)]
}

/// The rate at which `hits` or more have the chance `tail`.
fn lower_end(hits: u64, trials: u64, tail: f64) -> f64 {
    if hits == 0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, hits as f64 / trials as f64);
    for _ in 0..64 {
        let middle = (low + high) / 2.0;
        *if middle < 1.0 && at_least(hits, trials, middle) < tail { &mut low } else { &mut high } =
            middle;
    }
    low
}

/// Summed term by term, as statrs's incomplete beta function stops early for large counts.
fn at_least(hits: u64, trials: u64, rate: f64) -> f64 {
    let log = hits as f64 * rate.ln() + (trials - hits) as f64 * (-rate).ln_1p();
    let (mut term, mut sum) = ((ln_binomial(trials, hits) + log).exp(), 0.0);
    for k in hits..=trials {
        sum += term;
        term *= (trials - k) as f64 / (k + 1) as f64 * rate / (1.0 - rate);
        if term <= sum * 1e-12 {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_closed_forms() {
        let close = |found: [f64; 2], expected: [f64; 2], tolerance: f64| {
            assert!((0..2).all(|end| (found[end] - expected[end]).abs() <= tolerance), "{found:?}");
        };
        close(exact_interval(0, 0, 0.95), [0.0, 1.0], 0.0);
        close(exact_interval(10, 10, 0.95), [0.025f64.powf(0.1), 1.0], 1e-12);
        close(exact_interval(1, 2, 0.95), [1.0 - 0.975f64.sqrt(), 0.975f64.sqrt()], 1e-12);
        // The Poisson limit for 10 events, and the normal limit.
        close(exact_interval(10, 1_000_000_000, 0.95), [4.7954e-9, 18.3904e-9], 1e-12);
        let half = 1.959_964 * 0.5 / 1e4;
        close(exact_interval(50_000_000, 100_000_000, 0.95), [0.5 - half, 0.5 + half], 2e-8);
    }
}
