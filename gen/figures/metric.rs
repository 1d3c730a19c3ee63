//! The metric of a tap before the first path, under each attack.

use firstpath_model::link::{Estimator, Strategy};
use firstpath_model::threshold::{Bound, Security, normal_tail};
use firstpath_sim::formats::input::Result;

use super::Relation::*;
use super::study::{BAD_LUCK, EARLY_TAP, Study, attacks, largest, link_with, steps};
use crate::plot::{Chart, Series};

/// One tap's metrics, in order of size.
struct Metrics(Vec<f64>);

impl Metrics {
    /// The Kolmogorov-Smirnov distance from the standard normal.
    fn distance(&self) -> f64 {
        let n = self.0.len() as f64;
        let gap =
            |(rank, &t): (usize, &f64)| ((rank as f64 + 0.5) / n - normal_tail(-t)).abs() + 0.5 / n;
        largest(self.0.iter().enumerate().map(gap))
    }

    fn cdf(&self, label: &str) -> Series {
        let share = |t| self.0.partition_point(|&metric| metric <= t) as f64 / self.0.len() as f64;
        Series::line(label, steps(-4.0, 0.1, 81).map(|t| (t, share(t))))
    }
}

pub(super) fn early_metric(study: &mut Study) -> Result<()> {
    const TAPS: [u32; 3] = [EARLY_TAP, 104, 120];
    const SNRS_DB: [f64; 4] = [-30.0, -10.0, 10.0, 30.0];
    let trials = study.pick(500, 2000);
    let mut link = link_with(1, Bound::Binomial, Security::DEFAULT_RHO);
    (link.core.lanes, link.taps, link.estimator) = (3, TAPS.into(), Estimator::Exact);
    let chart = |title: &str| {
        Chart::new(title, "Metric T (standard deviations)", "Share of trials at or below T")
    };
    let normal =
        || Series::reference("Standard normal", steps(-4.0, 0.1, 81).map(|t| (t, normal_tail(-t))));
    // The Dvoretzky-Kiefer-Wolfowitz limit over all the cases, and half a step of the metric.
    let cases = (TAPS.len() * SNRS_DB.len()) as f64;
    let lattice = 0.4 / (link.layout.pulses() as f64).sqrt();
    let limit = ((2.0 * cases / BAD_LUCK).ln() / (2 * trials) as f64).sqrt() + lattice;

    let mut every_attack = chart("Sign core: the metric of tap 112 under each attack, at -10 dB");
    let attacks = attacks().map(|(name, attack)| (name, Some(attack)));
    for (name, attack) in [("No attack", None)].into_iter().chain(attacks) {
        (link.attack, link.seed) = (attack, link.seed + 1);
        let mut found = Vec::new();
        for snr_db in SNRS_DB {
            let results =
                study.each_trial(&link, trials, |simulator, n| simulator.trial(snr_db, n))?;
            found.push([0, 1, 2].map(|lane| {
                let mut metrics: Vec<_> =
                    results.iter().map(|trial| trial.verdicts[lane].statistic).collect();
                metrics.sort_by(f64::total_cmp);
                Metrics(metrics)
            }));
        }
        let worst = largest(found.iter().flatten().map(Metrics::distance));
        let claim = format!("{name}: early metrics' largest distance from the standard normal");
        study.claim(claim, AtMost, limit, worst);

        match attack.map(|attack| attack.strategy) {
            None => {
                let curves = SNRS_DB
                    .iter()
                    .zip(&found)
                    .map(|(snr, taps)| taps[0].cdf(&format!("SNR {snr} dB")));
                let chart = chart("Sign core: the metric of tap 112 with no attack");
                study.plot("metric-no-attack", curves.fold(chart, Chart::with).with(normal()))?;
                continue;
            }
            Some(Strategy::Adaptive { .. } | Strategy::GhostPeak) => {
                let curves = TAPS
                    .iter()
                    .zip(&found[1])
                    .map(|(tap, metrics)| metrics.cdf(&format!("Tap {tap}")));
                let name = name.to_lowercase();
                let chart =
                    chart(&format!("Sign core: the metrics of early taps under the {name} attack"));
                let file = format!("metric-{}", name.replace(' ', "-"));
                study.plot(&file, curves.fold(chart, Chart::with).with(normal()))?;
            }
            _ => {}
        }
        every_attack = every_attack.with(found[1][0].cdf(name));
    }
    study.plot("metric-attacks", every_attack.with(normal()))
}

#[cfg(test)]
mod tests {
    use firstpath_model::threshold::normal_tail_inverse;

    use super::*;

    #[test]
    fn the_distance_sees_a_biased_metric() {
        let quantiles = || steps(0.0005, 0.001, 1000).map(|share| -normal_tail_inverse(share));
        assert!(Metrics(quantiles().collect()).distance() < 0.001);
        assert!(Metrics(quantiles().map(|t| t + 0.25).collect()).distance() > 0.09);
    }
}
