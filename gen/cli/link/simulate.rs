//! `firstpath simulate` and `firstpath merge`.

use std::path::{Path, PathBuf};

use firstpath::simulate::{self, Scenario, ScenarioReport, Shard};
use firstpath_model::Invalid;
use firstpath_model::link::Link;
use firstpath_sim::formats::input::Error;
use firstpath_sim::formats::output::Pending;
use firstpath_sim::montecarlo;
use serde_json::json;

use super::{Threads, number, whole};
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// The scenario's TOML file
    scenario: PathBuf,
    #[command(flatten)]
    threads: Threads,
    /// Trials at each SNR, in place of the scenario's
    #[arg(long, value_name = "N", value_parser = whole)]
    trials: Option<u64>,
    /// Run part I of N, counted from 0 or from 1; `merge` joins the parts' JSON
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    #[command(flatten)]
    files: Files,
    /// Run only this trial, and save it as a vector for `cosim` and a capture for `receive`
    #[arg(long, value_name = "TRIAL", value_parser = whole, requires = "out")]
    #[arg(conflicts_with_all = ["shard", "trials", "csv", "plot"])]
    save_trial: Option<u64>,
    /// The saved trial's SNR [default: the scenario's first]
    #[arg(long, value_name = "DB", value_parser = number, allow_hyphen_values = true, requires = "save_trial")]
    snr_db: Option<f64>,
    /// The folder for the saved trial
    #[arg(long, value_name = "DIR", requires = "save_trial")]
    out: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct MergeArgs {
    /// What `simulate --shard I/N --json` printed, for every I
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    files: Files,
}

#[derive(clap::Args)]
struct Files {
    /// Also write the table as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also draw the rates as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

fn shard(text: &str) -> Result<Shard, String> {
    text.parse().map_err(|invalid: Invalid| format!("{}; {}", invalid.cause, invalid.remedy))
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let mut scenario = Scenario::read(&args.scenario)?;
    if let (Some(trial), Some(out)) = (args.save_trial, &args.out) {
        return save(&scenario, args.snr_db.unwrap_or(scenario.snrs_db()[0]), trial, out, ui);
    }
    if let Some(trials) = args.trials {
        scenario = scenario.with_trials(trials).map_err(Error::from)?;
    }
    let pending = args.files.open(scenario.files())?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let trials = shard.range(scenario.trials());
    let bar =
        ui::progress((trials.end - trials.start) * scenario.snrs_db().len() as u64, "Simulating");
    let report =
        args.threads.run(|| ScenarioReport::run(&scenario, shard, |done| bar.inc(done)))?;
    drop(bar);
    finish(&report, pending, ui)
}

pub fn merge(args: &MergeArgs, ui: &Ui) -> miette::Result<Outcome> {
    finish(&ScenarioReport::merge(&args.shards)?, args.files.open(&args.shards)?, ui)
}

impl Files {
    /// Opens the CSV file and the plot, so that a bad path is found before a long run.
    fn open(&self, inputs: &[PathBuf]) -> Result<[Option<Pending>; 2], Error> {
        let outputs: Vec<PathBuf> = self.csv.iter().chain(&self.plot).cloned().collect();
        ui::check_distinct(inputs, &outputs)?;
        let open = |path: &Option<PathBuf>| path.as_deref().map(Pending::create).transpose();
        Ok([open(&self.csv)?, open(&self.plot)?])
    }
}

fn finish(
    report: &ScenarioReport,
    [mut csv, mut plot]: [Option<Pending>; 2],
    ui: &Ui,
) -> miette::Result<Outcome> {
    // First, so that a full disk does not cost the counts.
    ui.result(report, || simulate::table(report))?;
    if let Some(csv) = &mut csv {
        csv.append(report.to_csv().as_bytes())?;
    }
    if let Some(plot) = &mut plot {
        plot.append(simulate::plot(report)?.as_bytes())?;
    }
    Pending::commit_all(csv.into_iter().chain(plot).collect())?;
    Ok(Outcome::Passed)
}

fn save(
    scenario: &Scenario,
    snr_db: f64,
    trial: u64,
    out: &Path,
    ui: &Ui,
) -> miette::Result<Outcome> {
    Invalid::check_range("snr_db", snr_db, Link::SNR_RANGE_DB).map_err(Error::from)?;
    let (result, files) = montecarlo::trial_files(scenario, snr_db, trial)?;
    ui::replace_folder(out, "trial", &files)?;
    let paths: Vec<_> =
        files.iter().map(|(name, _)| out.join(name).display().to_string()).collect();
    let verdicts = scenario.simulator().link().taps.iter().zip(&result.verdicts);
    let taps: Vec<_> = verdicts
        .map(|(tap, verdict)| json!({ "tap": tap, "accept": verdict.accept, "statistic": verdict.statistic, "accept_pulses": verdict.accept_pulses }))
        .collect();
    let accepted = result.accepted();
    let stamp = result.reception.and_then(|reception| reception.stamp());
    let json = json!({
        "trial": trial,
        "snr_db": snr_db,
        "accepted": accepted,
        "taps": taps,
        "advance_ns": stamp.map(|stamp| stamp.advance_ns),
        "headroom_ns": stamp.map(|stamp| stamp.headroom_ns),
        "files": paths,
    });
    ui.result(&json, || {
        let verdict = if accepted { "accepted" } else { "refused" };
        format!("Trial {trial} at {snr_db} dB was {verdict}. Wrote:\n  {}", paths.join("\n  "))
    })?;
    Ok(Outcome::Passed)
}
