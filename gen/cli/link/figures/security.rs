//! What attackers achieve on a tap before the first path.

use firstpath_model::link::{Attack, Channel, Estimator, Path, Strategy};
use firstpath_model::threshold::{Bound, Security, normal_tail};
use firstpath_model::{Prf, StsLayout};
use firstpath_sim::input::Error;
use firstpath_sim::montecarlo::exact_interval;
use miette::Result;

use super::Relation::*;
use super::cir::EARLY_TAP;
use super::{Study, count, each_trial, link_with, steps};
use crate::link::rho_text;
use firstpath::plot::{Chart, Series};

/// The chance that a claim on a sound receiver fails by bad luck.
const BAD_LUCK: f64 = 1e-3;

fn attacks() -> [(&'static str, Attack); 6] {
    [
        ("Adaptive", Strategy::Adaptive { step: 2, history: 15 }),
        ("Ghost peak", Strategy::GhostPeak),
        ("Cicada", Strategy::Cicada { period: 4 }),
        ("Forged SYNC", Strategy::ForgedSync),
        ("Slow clock", Strategy::SlowClock { clock_ppm: 80.0 }),
        ("Silent", Strategy::Silent),
    ]
    .map(|(name, strategy)| {
        let mut attack = Attack::new(strategy);
        attack.forge_sync = true;
        attack.overshadow = matches!(strategy, Strategy::SlowClock { .. });
        (name, attack)
    })
}

/// One tap's metrics, in order of size.
struct Metrics(Vec<f64>);

impl Metrics {
    /// The Kolmogorov-Smirnov distance from the standard normal.
    fn distance(&self) -> f64 {
        let n = self.0.len() as f64;
        let gap =
            |(rank, &t): (usize, &f64)| ((rank as f64 + 0.5) / n - normal_tail(-t)).abs() + 0.5 / n;
        self.0.iter().enumerate().map(gap).fold(0.0, f64::max)
    }

    fn cdf(&self, label: &str) -> Series {
        let share = |t| self.0.partition_point(|&metric| metric <= t) as f64 / self.0.len() as f64;
        Series::line(label, steps(-4.0, 0.1, 81).map(|t| (t, share(t))))
    }
}

pub(super) fn early_metric(study: &mut Study) -> Result<()> {
    const TAPS: [u32; 3] = [EARLY_TAP, 104, 120];
    const SNRS_DB: [f64; 4] = [-30.0, -10.0, 10.0, 30.0];
    let trials = study.trials(2000);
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
            let results = each_trial(&link, trials, |simulator, n| simulator.trial(snr_db, n))?;
            found.push([0, 1, 2].map(|lane| {
                let mut metrics: Vec<_> =
                    results.iter().map(|trial| trial.verdicts[lane].statistic).collect();
                metrics.sort_by(f64::total_cmp);
                Metrics(metrics)
            }));
        }
        let worst = found.iter().flatten().map(Metrics::distance).fold(0.0, f64::max);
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

/// The shortest packet has 1,024 pulses, which makes rare events cheap to count.
pub(super) fn false_acceptance(study: &mut Study) -> Result<()> {
    let rules = [
        ("Sign core, binomial", 1, Bound::Binomial),
        ("6-bit clamp, azuma", 6, Bound::Azuma),
        ("6-bit clamp, energy", 6, Bound::Energy),
        ("6-bit clamp, gaussian", 6, Bound::Gaussian),
    ];
    for (rho, trials) in [(1e-2, study.trials(20_000)), (1e-3, study.trials(50_000))] {
        let title = format!("False acceptance at rho = {}, with 95% intervals", rho_text(rho));
        let names = attacks().map(|attack| attack.0).into();
        let mut chart = Chart::new(&title, "Attack", "Rate over rho").categories(names);
        for (place, (label, clamp_bits, bound)) in steps(-0.24, 0.16, 4).zip(rules) {
            let mut link = link_with(clamp_bits, bound, rho);
            link.layout = StsLayout::new(Prf::Bprf, 16, 1).map_err(Error::from)?;
            (link.channel, link.taps) =
                (Channel::Paths(vec![Path::new(126.0, 0.0)]), vec![EARLY_TAP]);
            let mut points = Vec::new();
            for (_, mut attack) in attacks() {
                // Loud enough that silence reads as exactly 0.
                attack.gain_db = 60.0;
                (link.attack, link.seed) = (Some(attack), link.seed + 1);
                points.push(count(&link, 20.0, trials)?);
            }
            if bound == Bound::Gaussian {
                // A tenth of the trials could not tell 1.9 rho from rho.
                let silent = count(&link, 20.0, (200.0 / rho) as u64)?;
                let name = format!(
                    "The silent attacker beats the Gaussian threshold at {rho:e}: rate over rho"
                );
                let ends = exact_interval(silent.accepted, silent.trials, 1.0 - BAD_LUCK);
                study.claim(name, Within((ends[1] - ends[0]) / 2.0 / rho), 1.9, silent.rate / rho);
                points.pop();
                points.push(silent);
            } else {
                let worst = points.iter().map(|point| point.accepted).max().unwrap_or(0);
                let name =
                    format!("{label}, rho = {rho:e}: most wins by any attack in {trials} trials");
                study.claim(
                    name,
                    AtMost,
                    most_wins(rho, trials, points.len()) as f64,
                    worst as f64,
                );
            }
            let bars = steps(place, 1.0, 6).zip(&points);
            chart = chart.with(Series::bars(
                label,
                bars.map(|(x, p)| (x, p.rate / rho, p.interval.map(|end| end / rho))),
            ));
        }
        study.plot(&format!("false-acceptance-{rho:e}"), chart.with(Series::level("rho", 1.0)))?;
    }
    Ok(())
}

/// The largest count that a rate of exactly `rho` could give in any of `attacks` runs.
fn most_wins(rho: f64, trials: u64, attacks: usize) -> u64 {
    let confidence = 1.0 - 2.0 * BAD_LUCK / attacks as f64;
    (0..trials)
        .take_while(|&wins| exact_interval(wins, trials, confidence)[0] <= rho)
        .last()
        .unwrap_or(0)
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

    #[test]
    fn the_limit_on_wins_would_catch_the_gaussian_threshold() {
        assert!((200..270).contains(&most_wins(1e-2, 20_000, 6)));
        assert!((50..85).contains(&most_wins(1e-3, 50_000, 6)));
    }
}
