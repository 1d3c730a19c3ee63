//! How weak a first path each rule detects, in the paper's channel.

use std::f64::consts::FRAC_PI_2;

use firstpath_model::link::{Estimator, Link, ReceiverKind, Simulator};
use firstpath_model::settings::Tuning;
use firstpath_model::threshold::{Bound, Security, normal_tail, normal_tail_inverse};
use firstpath_sim::formats::input::Result;
use firstpath_sim::montecarlo::{Point, fit_sensitivity_db};

use super::Relation::*;
use super::study::{Study, largest, link_with, steps};
use crate::plot::{Chart, Series};
use crate::simulate::{miss_rates, rho_text};

const RHO: f64 = Security::DEFAULT_RHO;
const TRIALS: u64 = 8000;

/// Miss rates near the SNR at which theory gives 99%.
struct Curve {
    tuning: Tuning,
    theory_db: f64,
    points: Vec<Point>,
}

impl Curve {
    fn measure(study: &Study, link: &Link) -> Result<Self> {
        let mut ideal = link.clone();
        ideal.receiver = ReceiverKind::Lane;
        let tuning = *Simulator::new(&ideal)?.tuning().expect("a lane has a tuning");
        let theory_db = tuning.sensitivity_db(0.01).unwrap_or(f64::NAN);
        let point = |offset: f64| {
            let trials = study.trials(if offset < -1.5 { TRIALS / 4 } else { TRIALS });
            study.count(link, (theory_db * 2.0).round() / 2.0 + offset, trials)
        };
        let points = [-4.0, -3.0, -2.0, -1.5, -1.0, -0.5, 0.0, 0.5]
            .map(point)
            .into_iter()
            .collect::<Result<_>>()?;
        Ok(Self { tuning, theory_db, points })
    }

    fn sensitivity_db(&self) -> f64 {
        fit_sensitivity_db(&self.points).unwrap_or(f64::NAN)
    }

    fn theory(&self, miss_rate: impl Fn(f64) -> f64) -> Series {
        let snrs_db = steps(self.points[0].snr_db, 0.05, 101);
        Series::line("", snrs_db.map(|snr_db| (snr_db, miss_rate(snr_db))))
    }

    fn claim_theory(&self, study: &mut Study, label: &str) {
        let tolerance = study.pick(0.2, 0.1);
        let name = format!("{label}: SNR for 99% detection, against theory (dB)");
        study.claim(name, Within(tolerance), self.theory_db, self.sensitivity_db());
    }

    fn add_to(&self, chart: Chart, label: &str) -> Chart {
        chart
            .with(miss_rates(label, &self.points))
            .with(self.theory(|snr_db| self.tuning.miss_rate(snr_db)))
    }
}

fn power(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

fn chart(title: &str) -> Chart {
    Chart::new(&format!("{title} (lines are theory)"), "SNR of the first path (dB)", "Miss rate")
        .log_y(1e-3)
}

fn claim_detection(study: &mut Study, name: &str, link: &Link, snr_db: f64) -> Result<()> {
    let point = study.count(link, snr_db, study.trials(50_000).max(10_000))?;
    study.claim(
        format!("{name}: detection at {snr_db} dB and rho = 2^-48"),
        AtLeast,
        0.99,
        point.rate,
    );
    Ok(())
}

pub(super) fn three_rhos(study: &mut Study) -> Result<()> {
    let (mut chart, mut worst) =
        (chart("The paper's receiver: sign limiter, Gaussian threshold"), 0f64);
    for rho in [1e-6, 2f64.powi(-30), RHO] {
        let curve = Curve::measure(study, &link_with(1, Bound::Gaussian, rho))?;
        let label = format!("rho = {}", rho_text(rho));
        curve.claim_theory(study, &format!("Sign core, gaussian, {label}"));
        chart = curve.add_to(chart, &label);
        let shares = curve.points.iter().map(|p| p.miss_rate() / curve.tuning.miss_bound(p.snr_db));
        worst = largest(shares.chain([worst]));
    }
    study.claim(
        "Proposition 4: the largest miss rate over its bound, on those curves",
        AtMost,
        1.0,
        worst,
    );
    claim_detection(study, "Sign core, binomial", &link_with(1, Bound::Binomial, RHO), -20.0)?;
    study.plot("detection", chart)
}

pub(super) fn residual_interference(study: &mut Study) -> Result<()> {
    let (mut chart, mut clean_db) = (chart("Residual interference, at rho = 1e-6"), f64::NAN);
    for residual_db in [None, Some(10.0), Some(15.0), Some(20.0)] {
        let mut link = link_with(1, Bound::Gaussian, 1e-6);
        link.residual_db = residual_db;
        let curve = Curve::measure(study, &link)?;
        if residual_db.is_none() {
            clean_db = curve.sensitivity_db();
        } else if residual_db == Some(10.0) {
            let name = "Interference 10 dB over the first path costs little (dB)";
            study.claim(name, AtMost, 0.5, curve.sensitivity_db() - clean_db);
        }
        let label =
            residual_db.map_or("All cancelled".into(), |db| format!("{db} dB over the first path"));
        let (edge, pulses) = (f64::from(curve.tuning.threshold()), link.layout.pulses() as f64);
        let echo = residual_db.map_or(0.0, power).sqrt();
        let theory = curve.theory(|snr_db| sign_miss_rate(snr_db, echo, edge, pulses));
        if let (Some(20.0), Some(last)) = (residual_db, curve.points.last()) {
            // The claim above would also hold if interference did nothing at all.
            let expected = sign_miss_rate(last.snr_db, echo, edge, pulses);
            let name =
                format!("Interference 20 dB over it: misses at {} dB, against theory", last.snr_db);
            study.claim(name, Within(study.pick(0.07, 0.03)), expected, last.miss_rate());
        }
        chart = chart.with(miss_rates(&label, &curve.points)).with(theory);
    }
    study.plot("detection-residual", chart)
}

/// A sign limiter under one echo of any phase, `echo` times the first path's amplitude. A strong
/// echo in phase with the path decides the sign itself, so more SNR stops helping.
fn sign_miss_rate(snr_db: f64, echo: f64, threshold: f64, pulses: f64) -> f64 {
    const PHASES: u32 = 64;
    let (path, step) = ((2.0 * power(snr_db)).sqrt(), FRAC_PI_2 / f64::from(PHASES));
    let at_phase = |phase: f64| {
        let echo = path * echo * phase.cos();
        let mean = 1.0 - normal_tail(path + echo) - normal_tail(path - echo);
        normal_tail((pulses * mean - threshold) / (pulses * (1.0 - mean * mean)).sqrt())
    };
    steps(step / 2.0, step, PHASES).map(at_phase).sum::<f64>() / f64::from(PHASES)
}

pub(super) fn each_rule(study: &mut Study) -> Result<()> {
    let energy = link_with(6, Bound::Energy, RHO);
    let mut chart = chart("Sensitivity of each rule at rho = 2^-48");
    let mut found_db = Vec::new();
    for (label, link) in [
        ("Sign core, azuma", link_with(1, Bound::Azuma, RHO)),
        ("Sign core, binomial", link_with(1, Bound::Binomial, RHO)),
        ("Default core, energy", energy.clone()),
    ] {
        let curve = Curve::measure(study, &link)?;
        curve.claim_theory(study, &format!("{label}, rho = 2^-48"));
        chart = curve.add_to(chart, label);
        found_db.push(curve.sensitivity_db());
    }
    let name = "The energy rule's gain over the paper's proven bound (dB)";
    study.claim(name, Within(0.25), 2.0, found_db[0] - found_db[2]);
    let name = "The energy rule's gain over the best sign rule (dB)";
    study.claim(name, Within(study.pick(0.25, 0.1)), 1.6, found_db[1] - found_db[2]);
    claim_detection(study, "Default core, exact estimate", &energy, -21.5)?;

    let mut from_sync = energy.clone();
    from_sync.estimator = Estimator::Sync;
    claim_detection(study, "Default core, estimate from 64 SYNC symbols", &from_sync, -21.2)?;
    chart = chart
        .with(miss_rates("The same, SYNC estimate", &Curve::measure(study, &from_sync)?.points));

    let mut float = energy;
    float.receiver = ReceiverKind::Float { beta: None };
    let loss_db = found_db[2] - Curve::measure(study, &float)?.sensitivity_db();
    study.claim("The default core's loss against floating point (dB)", AtMost, 0.2, loss_db);

    let pulses = float.layout.pulses() as f64;
    let matched =
        |snr_db| normal_tail((2.0 * pulses * power(snr_db)).sqrt() - normal_tail_inverse(RHO));
    let limit = steps(-25.5, 0.05, 100).map(|snr_db| (snr_db, matched(snr_db)));
    study.plot("sensitivity", chart.with(Series::reference("Matched filter, no security", limit)))
}
