//! Co-simulation of many vectors, and its results as text and JUnit XML.
//!
//! ```
//! use firstpath::check::{Check, Options};
//! use firstpath_hdl::Top;
//!
//! let mut options = Options::default();
//! options.top = Top::Axi;
//! let check = Check::run(&["tests/vectors/bprf-counter-wrap.toml"], &options, |_, _| {})?;
//! assert!(check.ok, "{}", check.text());
//! # Ok::<(), firstpath::Error>(())
//! ```

mod junit;
mod receiver;
mod run;

pub use receiver::{RecordingKind, Recordings};
pub use run::Run;

use std::path::{Path, PathBuf};
use std::time::Instant;

use firstpath_hdl::Top;
use firstpath_sim::cosim::{self, Engine, Hardware};
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::output;
use firstpath_sim::formats::vector::{Case, Vector};
use rayon::prelude::*;

use crate::progress::Counter;
use crate::table::table;
use crate::{Error, Result};

/// What to run the vectors on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// If there is none, rust-hdl, or Icarus with `rtl`.
    pub engines: Vec<Engine>,
    /// The core by default.
    pub top: Top,
    /// A folder of Verilog to check as it stands, in place of generated Verilog.
    pub rtl: Option<PathBuf>,
    /// Whether every vector runs every fault case, and not only those that it names.
    pub faults: bool,
    /// Where to write the waveform. Several runs each get a file, named after this one.
    pub vcd: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self { engines: Vec::new(), top: Top::Core, rtl: None, faults: false, vcd: None }
    }
}

/// Every vector on every engine.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether every run passed.
    pub ok: bool,
    /// By vector, and then by engine.
    pub results: Vec<Run>,
    /// What some of the runs did not check.
    pub notes: Vec<String>,
}

impl Check {
    /// Runs in parallel, and tells `progress` the runs done and their total. A wrong result is no
    /// error. Bad input and missing tools are, and come to light before the first run.
    pub fn run(
        vectors: &[impl AsRef<Path>],
        options: &Options,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Self> {
        let engines = options.engines()?;
        let paths: Vec<&Path> = vectors.iter().map(AsRef::as_ref).collect();
        if paths.is_empty() {
            return Err(Error::new("there is no vector to run", "name one or more"));
        }
        let subjects: Vec<(Vector, Hardware)> =
            paths.iter().map(|path| options.subject(path)).collect::<Result<_>>()?;
        engines.iter().try_for_each(|engine| engine.find_tools())?;

        let jobs: Vec<(usize, Engine)> = (0..subjects.len())
            .flat_map(|index| engines.iter().map(move |&engine| (index, engine)))
            .collect();
        let counter = Counter::new(jobs.len(), progress);
        let results = jobs.par_iter().with_max_len(1).map(|&(index, engine)| {
            let (vector, hardware) = &subjects[index];
            let vcd = options.vcd_path(index, engine, jobs.len());
            run_one(paths[index], vector, hardware, options.top, engine, vcd)
                .inspect(|_| counter.step())
        });
        let results: Vec<Run> = results.collect::<Result<_>>()?;

        let has_cases = subjects.iter().any(|(vector, _)| !vector.cases.is_empty());
        let notes = [
            (options.top != Top::Core && engines.iter().copied().any(is_model))
                .then_some("The engines `model` and `cycle` run the plain core, with no buses."),
            (has_cases && engines.contains(&Engine::Model))
                .then_some("The engine `model` has no clocks, so it runs no fault case."),
        ];
        let notes = notes.into_iter().flatten().map(String::from).collect();
        Ok(Self { ok: results.iter().all(|run| run.ok), results, notes })
    }

    fn lanes_table(&self) -> String {
        let shown = |value: Option<String>| value.unwrap_or_else(|| "-".into());
        let rows = self.results.iter().flat_map(|run| {
            run.lanes.iter().enumerate().map(|(index, lane)| {
                vec![
                    run.vector.clone(),
                    run.engine.into(),
                    index.to_string(),
                    shown(lane.metric.map(|metric| metric.to_string())),
                    shown(lane.energy.map(|energy| energy.to_string())),
                    shown(verdict(lane)),
                    if run.ok { "ok" } else { "FAILED" }.into(),
                ]
            })
        });
        let header = ["Vector", "Engine", "Lane", "Metric", "Energy", "Verdict", "Check"];
        table(&header, rows)
    }

    /// A table with a row for each lane of each run, or for each recording, and then the failures.
    pub fn text(&self) -> String {
        let mut text = match self.results.iter().any(|run| run.causes.is_some()) {
            true => receiver::results_table(&self.results),
            false => self.lanes_table(),
        } + "\n\n";
        for run in &self.results {
            if run.ok && run.causes.is_none() && !run.cases.is_empty() {
                text += &format!(
                    "{} on {}: the fault case{} {} came first, and ended as the model's did. The \
                     table has the whole packet that followed.\n",
                    run.vector,
                    run.engine,
                    if run.cases.len() > 1 { "s" } else { "" },
                    run.cases.join(", ")
                );
            }
            for failure in &run.failures {
                text += &format!("{} on {}: {failure}\n", run.vector, run.engine);
            }
            if let Some(path) = &run.vcd {
                text += &format!("Wrote {path}\n");
            }
        }
        let passed = self.results.iter().filter(|run| run.ok).count();
        text + &format!("{passed} of {} runs passed.", self.results.len())
    }

    /// JUnit XML, with a test case for each run.
    pub fn junit(&self) -> String {
        junit::xml(&self.results)
    }
}

/// None for X.
pub(crate) fn verdict(lane: &cosim::LaneReport) -> Option<String> {
    Some(match (lane.accept?, lane.accept_pulses) {
        (true, Some(pulses)) => format!("accept at pulse {pulses}"),
        (true, None) => "accept".into(),
        (false, _) => "reject".into(),
    })
}

fn run_one(
    path: &Path,
    vector: &Vector,
    hardware: &Hardware,
    top: Top,
    engine: Engine,
    vcd_path: Option<PathBuf>,
) -> Result<Run> {
    let started = Instant::now();
    let report =
        cosim::check(vector, hardware, engine).map_err(|error| cannot_run(path, &error))?;
    let mut vcd = None;
    if let Some(path) = vcd_path
        && let Some(text) = report.vcd()
    {
        output::write_file(&path, text)?;
        vcd = Some(path.display().to_string());
    }
    let cases = vector.cases.iter().filter(|_| engine != Engine::Model);
    Ok(Run {
        vector: path.display().to_string(),
        engine: engine.name(),
        top: if is_model(engine) { Top::Core } else { top }.name(),
        ok: report.ok(),
        cases: cases.map(|case| case.name()).collect(),
        lanes: report.lanes,
        causes: None,
        block: None,
        clocks: report.clocks,
        settings_clocks: report.settings_clocks,
        latency_clocks: report.latency_clocks,
        mismatch: report.mismatch,
        failures: report.failures,
        vcd,
        seconds: started.elapsed().as_secs_f64(),
    })
}

fn cannot_run(vector: &Path, error: &Error) -> Error {
    Error::new(format!("cannot run {}: {error}", vector.display()), error.remedy())
}

fn is_model(engine: Engine) -> bool {
    matches!(engine, Engine::Model | Engine::Cycle)
}

impl Options {
    fn engines(&self) -> Result<Vec<Engine>> {
        let default = if self.rtl.is_some() { Engine::Icarus } else { Engine::RustHdl };
        let engines = if self.engines.is_empty() { vec![default] } else { self.engines.clone() };
        for (asked, flag, what) in
            [(self.vcd.is_some(), "--vcd", "waveform"), (self.faults, "--faults", "fault case")]
        {
            if asked && engines == [Engine::Model] {
                let cause = format!("the engine `model` has no clocks, so it has no {what}");
                let remedy = format!("with `{flag}`, use `cycle` or a hardware engine");
                return Err(Error::new(cause, remedy));
            }
        }
        Ok(engines)
    }

    fn subject(&self, path: &Path) -> Result<(Vector, Hardware)> {
        let mut vector = Vector::read(path)?;
        if self.faults {
            vector.cases = Case::ALL.into();
        }
        let hardware = match &self.rtl {
            None => Hardware::emit(Config::default().name(), &vector.core, self.top),
            Some(folder) => Hardware::read(folder, &vector.core, self.top),
        };
        let hardware = hardware.and_then(|it| it.check_takes_vectors().map(|()| it));
        Ok((vector, hardware.map_err(|error| cannot_run(path, &error))?))
    }

    /// Of several runs, each is told apart by its vector's place in the list and its engine.
    fn vcd_path(&self, vector: usize, engine: Engine, runs: usize) -> Option<PathBuf> {
        let path = self.vcd.as_ref()?;
        Some(match runs {
            1 => path.clone(),
            _ => path.with_extension(format!("{}.{}.vcd", vector + 1, engine.name())),
        })
    }
}
