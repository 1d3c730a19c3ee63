//! The `sweep` command: LUTs against sensitivity, over a grid of cores.

mod grid;

use std::path::PathBuf;

use firstpath_sim::config::Config;
use firstpath_sim::input::{self, Error, Result};
use firstpath_sim::montecarlo;
use firstpath_sim::yosys::{self, Resources};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::design::{self, ConfigArg, TopArg};
use crate::ui::{self, Outcome, Ui};
use firstpath::plot::{Chart, Series};
use grid::{Axis, Variant};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// A [core] key and its values, such as clamp_bits=1,4,6 or cancel_taps=0..8. Repeat for a grid
    #[arg(long, value_name = "KEY=VALUES", default_value = "clamp_bits=1,3,4,6")]
    vary: Vec<String>,
    /// The link budget: name the smallest core that detects 99% at this SNR, or exit with 1
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    snr_db: Option<f64>,
    /// The chance of a false accept in a packet
    #[arg(long, default_value = "2^-48")]
    rho: String,
    /// Monte Carlo trials for each core
    #[arg(long, default_value_t = 4000, value_parser = clap::value_parser!(u64).range(200..=1_000_000))]
    trials: u64,
    /// The top whose LUTs are counted
    #[arg(long, value_enum, ignore_case = true, default_value = "core")]
    top: TopArg,
    /// The folder for sweep.svg, sweep.csv and each core's configuration
    #[arg(long, value_name = "DIR", default_value = "sweep")]
    out: PathBuf,
}

#[derive(Serialize)]
struct Point {
    /// The varied keys' values, in the order of the flags.
    #[serde(skip)]
    values: Vec<String>,
    #[serde(skip)]
    config: Config,
    /// The file of its configuration, in the output folder.
    file: String,
    core: serde_json::Value,
    #[serde(flatten)]
    resources: Resources,
    logic_delay_ns: f64,
    /// The SNR for 99% detection. None if no SNR gives that.
    sensitivity_db: Option<f64>,
    /// No other core is both as small and as sensitive.
    pareto: bool,
}

fn decibels(text: &str) -> Result<f64, &'static str> {
    let value = input::number(text.to_lowercase().trim_end_matches("db"));
    value.filter(|db| db.abs() <= 100.0).ok_or("use a number from -100 to 100, such as -21.5")
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let base = args.config.read()?;
    let rho = input::rho(&args.rho).map_err(Error::from)?;
    let axes: Vec<Axis> = args.vary.iter().map(|text| Axis::parse(text)).collect::<Result<_>>()?;
    let keys: Vec<&str> = axes.iter().map(|axis| axis.key).collect();
    let variants = grid::variants(base.core(), &axes)?;
    yosys::find()?;

    let progress = ui::progress(variants.len() as u64, "Simulating and synthesising");
    let measured = variants
        .into_par_iter()
        .with_max_len(1)
        .map(|variant| Point::measure(args, &base, variant, rho).inspect(|_| progress.inc(1)));
    let mut points: Vec<Point> = measured.collect::<Result<_>>()?;
    drop(progress);
    mark_pareto(&mut points);
    let meets = |point: &&Point| point.sensitivity_db.is_some_and(|db| Some(db) <= args.snr_db);
    let smallest = points.iter().find(meets);

    let mut files = vec![
        ("sweep.svg".to_owned(), chart(args, &keys, &points).svg()?),
        ("sweep.csv".to_owned(), csv(&keys, &points)),
    ];
    files.extend(points.iter().map(|point| (point.file.clone(), point.config.to_toml())));
    ui::replace_folder(&args.out, "sweep", &files)?;

    let ok = args.snr_db.is_none() || smallest.is_some();
    let json = json!({ "ok": ok, "rho": rho, "trials": args.trials, "points": points, "smallest": smallest });
    ui.result(&json, || text(args, &keys, &points, smallest))?;
    Ok(Outcome::of(ok))
}

impl Point {
    fn measure(args: &Args, base: &Config, variant: Variant, rho: f64) -> Result<Self> {
        let Variant { core, values } = variant;
        let config = base.with_core(core)?;
        let sensitivity_db = montecarlo::sensitivity_db(&core, rho, args.trials)?;
        let synthesis = design::synthesise(&design::emit(&config, args.top.into())?)?;
        let toml = input::core_toml(&core);
        let entries = toml.lines().filter_map(|line| line.split_once(" = "));
        Ok(Self {
            file: format!("cores/{}.toml", values.join("-")),
            core: entries
                .map(|(key, value)| (key, value.parse::<serde_json::Value>().ok()))
                .collect(),
            values,
            config,
            resources: synthesis.total,
            logic_delay_ns: synthesis.logic_delay_ns,
            sensitivity_db,
            pareto: false,
        })
    }

    /// The varied values, then LUT, FF, DSP, logic delay and sensitivity.
    fn cells(&self) -> Vec<String> {
        let Resources { lut, ff, dsp, .. } = self.resources;
        let sensitivity = self.sensitivity_db.map_or(String::new(), |db| format!("{db:.2}"));
        let measured = [format!("{:.2}", self.logic_delay_ns), sensitivity];
        [&self.values[..], &[lut, ff, dsp].map(|count| count.to_string()), &measured].concat()
    }
}

/// Sorts by LUTs, and marks each core that is more sensitive than all before it.
fn mark_pareto(points: &mut [Point]) {
    let db = |point: &Point| point.sensitivity_db.unwrap_or(f64::INFINITY);
    points.sort_by(|a, b| a.resources.lut.cmp(&b.resources.lut).then(db(a).total_cmp(&db(b))));
    let mut best_db = f64::INFINITY;
    for point in points {
        point.pareto = db(point) < best_db;
        best_db = best_db.min(db(point));
    }
}

fn chart(args: &Args, keys: &[&str], points: &[Point]) -> Chart {
    /// Rows of the legend that are left for cores.
    const NAMED: usize = 11;
    let place = |point: &Point| Some((point.sensitivity_db?, f64::from(point.resources.lut)));
    let (best, others): (Vec<&Point>, Vec<_>) = points.iter().partition(|point| point.pareto);
    let title = format!("Cores by {}", keys.join(", "));
    let x_label = format!("SNR for 99% detection at rho = {} (dB)", args.rho);
    let mut chart = Chart::new(&title, &x_label, "LUTs (Yosys, 7 series)")
        .with(Series::line("Best for their size", best.iter().copied().filter_map(place)))
        .with(Series::dots("", best.iter().copied().filter_map(place)));
    // Largest first, so that the legend runs down the page as the dots do.
    for point in best.iter().take(NAMED).rev() {
        let name = format!("{}: {} LUTs", point.values.join(", "), point.resources.lut);
        chart = chart.with(Series::dots(&name, place(point)));
    }
    let others: Vec<_> = others.into_iter().filter_map(place).collect();
    if !others.is_empty() {
        chart = chart.with(Series::dots("Other cores", others));
    }
    if let (Some(db), Some(least), Some(most)) = (args.snr_db, points.first(), points.last()) {
        let ends = [least, most].map(|point| (db, f64::from(point.resources.lut)));
        chart = chart.with(Series::reference("Link budget", ends));
    }
    chart
}

/// No cell needs quoting: each is a key of `[core]`, a number, or true or false.
fn csv(keys: &[&str], points: &[Point]) -> String {
    let header = format!("{},lut,ff,dsp,logic_delay_ns,sensitivity_db,pareto\n", keys.join(","));
    let rows = points.iter().map(|point| format!("{},{}\n", point.cells().join(","), point.pareto));
    header + &rows.collect::<String>()
}

fn text(args: &Args, keys: &[&str], points: &[Point], smallest: Option<&Point>) -> String {
    let header = [keys, &["LUT", "FF", "DSP", "Logic (ns)", "99% at SNR (dB)", ""]].concat();
    let rows = points.iter().map(|point| {
        let remark = match point.sensitivity_db {
            None => "never detects",
            Some(_) if point.pareto => "best for its size",
            Some(_) => "",
        };
        [point.cells(), vec![remark.into()]].concat()
    });
    let choice = match (args.snr_db, smallest) {
        (None, _) => String::new(),
        (Some(db), None) => format!("No core here detects 99% at {db} dB.\n"),
        (Some(db), Some(point)) => format!(
            "The smallest core for {db} dB has {} LUTs: {}\n",
            point.resources.lut,
            args.out.join(&point.file).display()
        ),
    };
    let plot = args.out.join("sweep.svg");
    format!(
        "{}\n\n{choice}The plot is {}.\nThe channel's echoes are within 24 samples. A \
         longer channel needs more cancel taps: check it with `firstpath simulate`.",
        ui::table(&header, rows),
        plot.display()
    )
}
