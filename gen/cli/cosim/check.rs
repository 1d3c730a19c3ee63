//! The `cosim` command.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::builder::PossibleValuesParser;
use firstpath_hdl::Top;
use firstpath_sim::config::Config;
use firstpath_sim::cosim::{self, Engine, Hardware, LaneReport, Mismatch};
use firstpath_sim::input::{Error, Result};
use firstpath_sim::output;
use firstpath_sim::vector::Vector;
use rayon::prelude::*;
use serde_json::json;

use super::junit;
use crate::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// Vector files
    #[arg(required = true, value_name = "VECTOR")]
    vectors: Vec<PathBuf>,
    /// Engines, separated by commas [default: rust-hdl, or icarus with --rtl]
    #[arg(long, value_delimiter = ',', value_parser = engine_names())]
    engine: Vec<String>,
    /// The top to drive
    #[arg(long, value_parser = ["core", "axi"], default_value = "core")]
    top: String,
    /// Check the Verilog in this folder as it stands, instead of generating it
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Write the ports' waveform. Several runs each get a file, named after this one
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

/// One vector on one engine, as the JSON shows it.
#[derive(serde::Serialize)]
pub(super) struct Run {
    pub vector: String,
    pub engine: &'static str,
    pub top: String,
    pub ok: bool,
    lanes: Vec<LaneReport>,
    clocks: Option<usize>,
    settings_clocks: Option<usize>,
    latency_clocks: Option<usize>,
    mismatch: Option<Mismatch>,
    pub failures: Vec<String>,
    vcd: Option<String>,
    #[serde(skip)]
    pub seconds: f64,
}

fn engine_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Engine::ALL.iter().map(|engine| engine.name()).chain(["all"]))
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    // Bad input and missing tools come to light before the first slow run.
    let engines = args.engines()?;
    let outputs: Vec<PathBuf> = args.junit.iter().chain(&args.vcd).cloned().collect();
    ui::check_distinct(&args.vectors, &outputs)?;
    let subjects: Vec<(Vector, Hardware)> =
        args.vectors.iter().map(|path| args.subject(path)).collect::<Result<_>>()?;
    engines.iter().try_for_each(|engine| engine.find_tools())?;

    if args.top == "axi" && engines.iter().copied().any(is_model) {
        ui::note("The engines `model` and `cycle` have no buses, so they run the plain core.");
    }

    let jobs: Vec<(usize, Engine)> = (0..subjects.len())
        .flat_map(|index| engines.iter().map(move |&engine| (index, engine)))
        .collect();
    let progress = ui::progress(jobs.len() as u64, "Co-simulating");
    let runs = jobs.par_iter().with_max_len(1).map(|&(index, engine)| {
        let ((vector, hardware), started) = (&subjects[index], Instant::now());
        let report = cosim::check(vector, hardware, engine)
            .map_err(|error| cannot_run(&args.vectors[index], &error))?;
        let mut vcd = None;
        if let Some(path) = args.vcd_path(index, engine, jobs.len())
            && let Some(text) = report.vcd()
        {
            output::write_file(&path, text)?;
            vcd = Some(path.display().to_string());
        }
        progress.inc(1);
        Ok(Run {
            vector: args.vectors[index].display().to_string(),
            engine: engine.name(),
            top: if is_model(engine) { "core".into() } else { args.top.clone() },
            ok: report.ok(),
            lanes: report.lanes,
            clocks: report.clocks,
            settings_clocks: report.settings_clocks,
            latency_clocks: report.latency_clocks,
            mismatch: report.mismatch,
            failures: report.failures,
            vcd,
            seconds: started.elapsed().as_secs_f64(),
        })
    });
    let runs: Vec<Run> = runs.collect::<Result<_>>()?;
    drop(progress);

    if let Some(path) = &args.junit {
        output::write_file(path, junit::xml(&runs))?;
    }
    let ok = runs.iter().all(|run| run.ok);
    ui.result(&json!({ "ok": ok, "results": runs }), || summary(&runs))?;
    Ok(Outcome::of(ok))
}

fn cannot_run(vector: &Path, error: &Error) -> Error {
    Error::new(format!("cannot run {}: {error}", vector.display()), error.remedy())
}

fn is_model(engine: Engine) -> bool {
    matches!(engine, Engine::Model | Engine::Cycle)
}

impl Args {
    fn engines(&self) -> Result<Vec<Engine>> {
        let named = |name: &str| self.engine.iter().any(|given| given == name);
        let applies = |engine: Engine| self.rtl.is_none() || engine.reads_verilog();
        let default = if self.rtl.is_some() { Engine::Icarus } else { Engine::RustHdl };
        let chosen = |&engine: &Engine| {
            named(engine.name())
                || (named("all") && applies(engine))
                || (self.engine.is_empty() && engine == default)
        };
        let engines: Vec<Engine> = Engine::ALL.iter().copied().filter(chosen).collect();
        if self.vcd.is_some() && engines == [Engine::Model] {
            let cause = "the engine `model` has no clocks, so it has no waveform";
            return Err(Error::new(cause, "with `--vcd`, use `cycle` or a hardware engine"));
        }
        Ok(engines)
    }

    fn subject(&self, path: &Path) -> Result<(Vector, Hardware)> {
        let vector = Vector::read(path)?;
        let top = if self.top == "axi" { Top::Axi } else { Top::Core };
        let hardware = match &self.rtl {
            None => Hardware::emit(Config::default().name(), &vector.core, top)?,
            Some(folder) => Hardware::read(folder, &vector.core, top)
                .map_err(|error| cannot_run(path, &error))?,
        };
        Ok((vector, hardware))
    }

    /// Of several runs, each is told apart by its vector's place on the command line and its engine.
    fn vcd_path(&self, vector: usize, engine: Engine, runs: usize) -> Option<PathBuf> {
        let path = self.vcd.as_ref()?;
        Some(match runs {
            1 => path.clone(),
            _ => path.with_extension(format!("{}.{}.vcd", vector + 1, engine.name())),
        })
    }
}

fn summary(runs: &[Run]) -> String {
    let shown = |value: Option<String>| value.unwrap_or_else(|| "-".into());
    let rows = runs.iter().flat_map(|run| {
        run.lanes.iter().enumerate().map(|(index, lane)| {
            vec![
                run.vector.clone(),
                run.engine.into(),
                index.to_string(),
                shown(lane.metric.map(|metric| metric.to_string())),
                shown(lane.energy.map(|energy| energy.to_string())),
                shown(lane.accept.map(|accept| if accept { "accept" } else { "reject" }.into())),
                if run.ok { "ok" } else { "FAILED" }.into(),
            ]
        })
    });
    let header = ["Vector", "Engine", "Lane", "Metric", "Energy", "Verdict", "Check"];
    let mut text = ui::table(&header, rows) + "\n\n";
    for run in runs {
        for failure in &run.failures {
            text += &format!("{} on {}: {failure}\n", run.vector, run.engine);
        }
        if let Some(path) = &run.vcd {
            text += &format!("Wrote {path}\n");
        }
    }
    let passed = runs.iter().filter(|run| run.ok).count();
    text + &format!("{passed} of {} runs passed.", runs.len())
}
