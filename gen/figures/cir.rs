//! The pulse, and channel estimates from the STS with and without an attacker.

use firstpath_model::link::{Attack, Estimator, Link, ReceiverKind, Strategy};
use firstpath_model::phy::pulse;
use firstpath_model::threshold::Bound;
use firstpath_model::{Complex, SAMPLE_RATE_HZ};
use firstpath_sim::formats::input::Result;

use super::Relation::*;
use super::study::{EARLY_TAP, Study, largest, link_with, steps};
use crate::plot::{Chart, Series};

const NO_NOISE_DB: f64 = 200.0;
const TAP_AXIS: &str = "Tap (samples of 1 ns)";

pub(super) fn pulse(study: &mut Study) -> Result<()> {
    let point = |samples: f64| (samples / SAMPLE_RATE_HZ * 1e9, pulse::at(samples));
    let fine = steps(-2.0, 0.02, 801).map(point);
    let peak = fine.clone().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    study.claim("The pulse peaks after about 2.5 ns (ns)", Within(0.15), 2.5, peak.0);
    let chart = Chart::new("The minimum-phase pulse", "Time (ns)", "Amplitude (peak = 1)")
        .with(Series::line("Pulse", fine))
        .with(Series::dots("Samples", steps(-2.0, 1.0, 17).map(point)));
    study.plot("pulse", chart)
}

/// The paper's setting: the receiver sees the attacker alone, through a gain of `gain_db`.
fn attacked(strategy: Strategy, gain_db: f64) -> Link {
    let (mut link, mut attack) = (Link::default(), Attack::new(strategy));
    (attack.gain_db, attack.overshadow) = (gain_db, true);
    (link.attack, link.taps) = (Some(attack), vec![EARLY_TAP]);
    (link.receiver, link.estimator) = (ReceiverKind::CirThreshold, Estimator::LeastSquares);
    link
}

/// Each tap's real part over many trials.
struct Spread {
    means: Vec<f64>,
    deviations: Vec<f64>,
    trials: u64,
}

impl Spread {
    fn of(study: &Study, link: &Link, trials: u64) -> Result<Self> {
        let estimates =
            study.each_trial(link, trials, |simulator, n| simulator.estimate(NO_NOISE_DB, n))?;
        let moment = |tap: usize, power| {
            estimates.iter().map(|taps| taps[tap].re.powi(power)).sum::<f64>() / trials as f64
        };
        let deviation = |tap| (moment(tap, 2) - moment(tap, 1).powi(2)).sqrt();
        let (means, deviations) =
            (0..estimates[0].len()).map(|tap| (moment(tap, 1), deviation(tap))).unzip();
        Ok(Self { means, deviations, trials })
    }

    fn standard_error(&self, tap: usize) -> f64 {
        self.deviations[tap] / (self.trials as f64).sqrt()
    }

    /// Four standard errors, but never so much that a mean wrong by `effect` would pass.
    fn tolerance(&self, tap: usize, effect: f64) -> f64 {
        (4.0 * self.standard_error(tap)).min(effect.abs() / 2.0)
    }

    /// The taps before the first path. The adaptive attack's later ones would dwarf them.
    fn chart(&self, title: &str) -> Chart {
        let curve = |sigmas: f64| {
            (64..126).map(move |tap| (tap as f64, self.means[tap] + sigmas * self.deviations[tap]))
        };
        Chart::new(title, TAP_AXIS, "Least-squares estimate (pulse peak = 1)")
            .with(Series::line(&format!("Mean of {} trials", self.trials), curve(0.0)))
            .with(Series::reference("Mean +- one deviation", curve(1.0)))
            .with(Series::reference("", curve(-1.0)))
    }
}

pub(super) fn under_attack(study: &mut Study) -> Result<()> {
    let (trials, tap) = (study.trials(1000), EARLY_TAP as usize);
    for history in [1, 15] {
        let spread =
            Spread::of(study, &attacked(Strategy::Adaptive { step: 2, history }, 0.0), trials)?;
        let (expected, sample) = (-f64::from(history + 1) / 2.0, pulse::at(2.0));
        let name =
            format!("Adaptive attack, H = {history}: mean of tap 112 over the pulse's sample");
        let tolerance = spread.tolerance(tap, expected * sample) / sample;
        study.claim(name, Within(tolerance), expected, spread.means[tap] / sample);
        let title =
            format!("Adaptive attack with step 2 and H = {history}: a false peak at tap 112");
        let predicted = Series::dots("Proposition 2", [(tap as f64, expected * sample)]);
        study.plot(&format!("adaptive-h{history}"), spread.chart(&title).with(predicted))?;
    }

    let mut link = attacked(Strategy::Adaptive { step: 2, history: 15 }, 0.0);
    link.estimator = Estimator::Correlation;
    let spread = Spread::of(study, &link, trials)?;
    let name = "Adaptive attack, H = 15: mean of tap 112 by plain correlation";
    let tolerance = spread.tolerance(tap, 8.0 * pulse::at(2.0));
    study.claim(name, Within(tolerance), 0.0, spread.means[tap]);

    let spread = Spread::of(study, &attacked(Strategy::GhostPeak, 20.0), trials)?;
    let scores =
        (0..spread.means.len()).map(|tap| spread.means[tap].abs() / spread.standard_error(tap));
    let name = "Ghost peak: the largest mean of any tap, in standard errors";
    study.claim(name, AtMost, 4.5, largest(scores));
    study.plot("ghost-peak", spread.chart("Ghost peak attack: no peak at a chosen place"))
}

pub(super) fn thresholding(study: &mut Study) -> Result<()> {
    let (rho, trials) = (1e-3, study.trials(4000));
    let mut unsafe_link = attacked(Strategy::Adaptive { step: 2, history: 15 }, 0.0);
    unsafe_link.rho = rho;
    let fooled = study.count(&unsafe_link, 0.0, trials)?;
    let name =
        "Adaptive attack: false acceptance by the unsafe CIR-threshold receiver, at rho = 1e-3";
    study.claim(name, AtLeast, 0.95, fooled.rate);
    let mut secure = link_with(1, Bound::Azuma, rho);
    (secure.attack, secure.taps) = (unsafe_link.attack, vec![EARLY_TAP]);
    let name = "The same packets: false acceptance by Algorithm 2";
    study.claim(name, AtMost, rho, study.count(&secure, 0.0, trials)?.rate);

    let (mut link, snr_db) = (attacked(Strategy::GhostPeak, 30.0), -20.0);
    link.attack.iter_mut().for_each(|attack| attack.overshadow = false);
    let ghost = study.simulator(&link)?.estimate(snr_db, 0);
    link.attack = None;
    let clean = study.simulator(&link)?.estimate(snr_db, 0);
    let sigma = (clean[..120].iter().map(Complex::norm_sqr).sum::<f64>() / 120.0).sqrt();
    let title = "Thresholding the estimate is unsafe: an attack lifts early taps over it";
    let chart = Chart::new(title, TAP_AXIS, "Magnitude (dB over the first path)")
        .with(Series::line("No attack", decibels(&clean)))
        .with(Series::line("Ghost peak at +30 dB", decibels(&ghost)))
        .with(Series::level("Threshold: 3 sigma", 20.0 * (3.0 * sigma).log10()));
    study.plot("cir-threshold", chart)
}

pub(super) fn at_each_snr(study: &mut Study) -> Result<()> {
    let mut link = Link::default();
    (link.receiver, link.estimator) = (ReceiverKind::CirThreshold, Estimator::LeastSquares);
    let title = "The paper's channel, estimated from the STS by least squares";
    let mut chart = Chart::new(title, TAP_AXIS, "Magnitude (dB over the first path)");
    for snr_db in [-30.0, -15.0, 0.0] {
        let estimate = study.simulator(&link)?.estimate(snr_db, 0);
        chart = chart.with(Series::line(&format!("SNR {snr_db} dB"), decibels(&estimate)));
    }
    study.plot("cir-snr", chart)
}

fn decibels(taps: &[Complex<f64>]) -> impl Iterator<Item = (f64, f64)> {
    (64..=192).map(|tap| (tap as f64, (20.0 * taps[tap].norm().log10()).max(-60.0)))
}
