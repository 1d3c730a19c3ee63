//! `firstpath figures`: the paper's experiments, and ours on the energy rule.

mod cir;
mod clocks;
mod detection;
mod security;

use std::path::PathBuf;

use firstpath_model::link::{Link, Simulator};
use firstpath_model::threshold::Bound;
use firstpath_sim::input::Error;
use firstpath_sim::montecarlo::{self, Point};
use miette::Result;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use super::Threads;
use crate::ui::{self, Outcome, Ui};
use firstpath::plot::Chart;

#[derive(clap::Args)]
pub struct Args {
    /// The folder for the plots and claims.md
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run a tenth of the trials, with tolerances to match
    #[arg(long)]
    quick: bool,
    #[command(flatten)]
    threads: Threads,
}

const EXPERIMENTS: [fn(&mut Study) -> Result<()>; 11] = [
    cir::pulse,
    cir::under_attack,
    cir::thresholding,
    cir::at_each_snr,
    security::early_metric,
    security::false_acceptance,
    detection::three_rhos,
    detection::residual_interference,
    detection::each_rule,
    clocks::slow_clock,
    clocks::ranging_error,
];

pub fn run(args: &Args, ui: &Ui) -> Result<Outcome> {
    let mut study = Study { quick: args.quick, claims: Vec::new(), files: Vec::new() };
    let bar = ui::progress(EXPERIMENTS.len() as u64, "Experiments");
    let all = || EXPERIMENTS.iter().try_for_each(|run| run(&mut study).map(|()| bar.inc(1)));
    args.threads.run(all)??;
    drop(bar);

    let Study { claims, mut files, .. } = study;
    let table =
        ui::table(&["Claim", "Expected", "Measured", "Holds"], claims.iter().map(Claim::row));
    files.push(("claims.md".into(), format!("{table}\n")));
    ui::replace_folder(&args.out, "figures", &files)?;
    let held = claims.iter().filter(|claim| claim.holds).count();
    let names: Vec<_> = files.iter().map(|file| &file.0).collect();
    ui.result(&json!({ "ok": held == claims.len(), "claims": claims, "files": names }), || {
        let (all, folder) = (claims.len(), args.out.display());
        format!("{table}\n\n{held} of {all} claims hold. The plots are in {folder}.")
    })?;
    Ok(Outcome::of(held == claims.len()))
}

/// How a measured value must stand to the expected one.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "relation", content = "tolerance", rename_all = "snake_case")]
enum Relation {
    Within(f64),
    AtLeast,
    AtMost,
}

#[derive(Serialize)]
struct Claim {
    name: String,
    expected: f64,
    measured: f64,
    #[serde(flatten)]
    relation: Relation,
    holds: bool,
}

impl Claim {
    fn new(name: String, relation: Relation, expected: f64, measured: f64) -> Self {
        let holds = match relation {
            Relation::Within(tolerance) => (measured - expected).abs() <= tolerance,
            Relation::AtLeast => measured >= expected,
            Relation::AtMost => measured <= expected,
        };
        Self { name, expected, measured, relation, holds }
    }

    fn row(&self) -> Vec<String> {
        let figures = |value: f64, digits: usize| {
            format!("{value:.0$e}", digits - 1).parse().unwrap_or(value).to_string()
        };
        let expected = figures(self.expected, 4);
        let expected = match self.relation {
            Relation::Within(tolerance) => format!("{expected} +- {}", figures(tolerance, 2)),
            Relation::AtLeast => format!("{expected} or more"),
            Relation::AtMost => format!("{expected} or less"),
        };
        let holds = if self.holds { "yes" } else { "NO" };
        vec![self.name.clone(), expected, figures(self.measured, 4), holds.into()]
    }
}

/// What the experiments have found so far.
struct Study {
    quick: bool,
    claims: Vec<Claim>,
    files: Vec<(String, String)>,
}

impl Study {
    fn trials(&self, full: u64) -> u64 {
        if self.quick { full / 10 } else { full }
    }

    fn claim(&mut self, name: impl Into<String>, relation: Relation, expected: f64, measured: f64) {
        self.claims.push(Claim::new(name.into(), relation, expected, measured));
    }

    fn plot(&mut self, name: &str, chart: Chart) -> Result<()> {
        self.files.push((format!("{name}.svg"), chart.svg()?));
        Ok(())
    }
}

/// The paper's link, with a core of `clamp_bits` that decides by `bound`.
fn link_with(clamp_bits: u32, bound: Bound, rho: f64) -> Link {
    let mut link = Link::default();
    (link.core.clamp_bits, link.core.energy_rule) = (clamp_bits, bound == Bound::Energy);
    (link.bound, link.rho) = (Some(bound), rho);
    link
}

fn simulator(link: &Link) -> Result<Simulator> {
    Ok(Simulator::new(link).map_err(Error::from)?)
}

fn count(link: &Link, snr_db: f64, trials: u64) -> Result<Point> {
    Ok(montecarlo::count(&simulator(link)?, snr_db, 0..trials, drop))
}

/// What `measure` gives for each trial, in order.
fn each_trial<T: Send>(
    link: &Link,
    trials: u64,
    measure: impl Fn(&mut Simulator, u64) -> T + Sync + Send,
) -> Result<Vec<T>> {
    let simulator = simulator(link)?;
    Ok((0..trials).into_par_iter().map_init(|| simulator.clone(), measure).collect())
}

/// `count` evenly spaced values from `first` on.
fn steps(first: f64, step: f64, count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |n| first + step * f64::from(n))
}

#[cfg(test)]
mod tests {
    use super::Relation::*;
    use super::*;

    #[test]
    fn a_claim_fails_on_the_wrong_side_or_with_no_measurement() {
        for (relation, good, bad) in
            [(Within(0.1), 0.95, 1.2), (AtLeast, 1.0, 0.9), (AtMost, 1.0, 1.1)]
        {
            let holds = |measured| Claim::new(String::new(), relation, 1.0, measured).holds;
            assert_eq!([good, bad, f64::NAN].map(holds), [true, false, false]);
        }
    }
}
