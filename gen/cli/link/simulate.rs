//! `firstpath simulate` and `firstpath merge`.

use std::path::{Path, PathBuf};

use firstpath_model::Invalid;
use firstpath_model::link::Link;
use firstpath_sim::input::Error;
use firstpath_sim::montecarlo::{self, Point, Report, Scenario, Shard};
use firstpath_sim::output::Pending;
use serde_json::json;

use super::{Threads, number, rate_text, rho_text, whole};
use crate::ui::{self, Outcome, Ui};
use firstpath::plot::{Chart, Series};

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
    let report = args.threads.run(|| Report::run(&scenario, shard, |done| bar.inc(done)))?;
    drop(bar);
    finish(&report, pending, ui)
}

pub fn merge(args: &MergeArgs, ui: &Ui) -> miette::Result<Outcome> {
    finish(&Report::merge(&args.shards)?, args.files.open(&args.shards)?, ui)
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
    report: &Report,
    [mut csv, mut plot]: [Option<Pending>; 2],
    ui: &Ui,
) -> miette::Result<Outcome> {
    // First, so that a full disk does not cost the counts.
    ui.result(report, || text(report))?;
    if let Some(csv) = &mut csv {
        csv.append(report.to_csv().as_bytes())?;
    }
    if let Some(plot) = &mut plot {
        plot.append(chart(report).svg()?.as_bytes())?;
    }
    Pending::commit_all(csv.into_iter().chain(plot).collect())?;
    Ok(Outcome::Passed)
}

fn text(report: &Report) -> String {
    let taps: Vec<_> = report.taps.iter().map(u32::to_string).collect();
    let mut facts = vec![
        format!("receiver {}", report.receiver),
        format!("tap {}", taps.join(" or ")),
        format!("rho {}", rho_text(report.rho)),
    ];
    facts.extend(report.bound.as_ref().map(|bound| format!("bound {bound}")));
    facts.extend(report.threshold.map(|threshold| format!("threshold {threshold}")));
    facts.extend((report.shard != Shard::WHOLE).then(|| format!("shard {}", report.shard)));

    let header = [
        "SNR (dB)",
        "Trials",
        "Accepted",
        "Rate",
        "95% interval",
        "First accepted",
        "First refused",
    ];
    let rows = report.points.iter().map(|point| {
        // Near 1, enough places to show a single miss.
        let places = (point.trials.max(1).ilog10() as usize).max(4);
        let rate =
            |rate: f64| if rate > 0.99 { format!("{rate:.places$}") } else { rate_text(rate) };
        let trial = |number: Option<u64>| number.map_or(String::new(), |number| number.to_string());
        vec![
            point.snr_db.to_string(),
            point.trials.to_string(),
            point.accepted.to_string(),
            rate(point.rate),
            point.interval.map(rate).join(" to "),
            trial(point.first_accepted),
            trial(point.first_refused),
        ]
    });
    let mut lines = vec![format!("{}: {}", report.scenario, facts.join(", "))];
    lines.extend(report.unsafe_because.as_ref().map(|reason| format!("UNSAFE: {reason}.")));
    let early = "Every tap is earlier than the first path, so each acceptance is a false one.";
    lines.extend(report.early.then(|| early.into()));
    let lines: Vec<_> = lines.iter().map(|line| line.replace(char::is_control, " ")).collect();
    format!("{}\n\n{}", lines.join("\n"), ui::table(&header, rows))
}

/// Each point's miss rate, with its interval.
pub(super) fn miss_rates(label: &str, points: &[Point]) -> Series {
    let miss = |p: &Point| (p.snr_db, p.miss_rate(), [1.0 - p.interval[1], 1.0 - p.interval[0]]);
    Series::bars(label, points.iter().map(miss))
}

fn chart(report: &Report) -> Chart {
    let unsafe_note = if report.unsafe_because.is_some() { " (unsafe receiver)" } else { "" };
    let title = format!("{}{unsafe_note}", report.scenario);
    let floor = 0.5 / report.points.iter().map(|point| point.trials).fold(10, u64::max) as f64;
    let chart = |y_label| Chart::new(&title, "SNR (dB)", y_label).log_y(floor);
    let label = "Counted, 95% interval";
    if !report.early {
        return chart("Miss rate").with(miss_rates(label, &report.points));
    }
    let rates = report.points.iter().map(|point| (point.snr_db, point.rate, point.interval));
    let chart = chart("False acceptance rate").with(Series::bars(label, rates));
    let limit = format!("rho = {}", rho_text(report.rho));
    if report.rho >= floor { chart.with(Series::level(&limit, report.rho)) } else { chart }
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
        .map(|(tap, verdict)| json!({ "tap": tap, "accept": verdict.accept, "statistic": verdict.statistic }))
        .collect();
    let accepted = result.accepted();
    let json = json!({ "trial": trial, "snr_db": snr_db, "accepted": accepted, "taps": taps, "files": paths });
    ui.result(&json, || {
        let verdict = if accepted { "accepted" } else { "refused" };
        format!("Trial {trial} at {snr_db} dB was {verdict}. Wrote:\n  {}", paths.join("\n  "))
    })?;
    Ok(Outcome::Passed)
}
