//! Co-simulation of the whole receiver, on seeded random recordings.

use std::time::Instant;

use firstpath_hdl::Top;
use firstpath_model::CoreParams;
use firstpath_sim::cosim::rx::{self, Recording};
use firstpath_sim::cosim::{Engine, Hardware, stated_radio};
use firstpath_sim::formats::config::Config;
use rayon::prelude::*;

use super::{Check, Options, Run, is_model};
use crate::progress::Counter;
use crate::table::table;
use crate::{Error, Result};

pub use rx::Kind as RecordingKind;

/// Which recordings to give the receiver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recordings {
    /// Every kind by default.
    pub kinds: Vec<RecordingKind>,
    /// Each kind is drawn with each of these. Only 1 by default.
    pub seeds: Vec<u64>,
}

impl Default for Recordings {
    fn default() -> Self {
        Self { kinds: RecordingKind::ALL.into(), seeds: vec![1] }
    }
}

impl Check {
    /// Runs `NAME_rx` beside its bit-true model. With no `config`, it is the one in `options.rtl`,
    /// or else the default radio. With no engine, it runs on the fastest that is installed.
    pub fn of_receiver(
        config: Option<&Config>,
        options: &Options,
        recordings: &Recordings,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Self> {
        let engines = engines(options)?;
        let core = match (config, &options.rtl) {
            (Some(config), _) => crate::design::emit(config, Top::Rx).map(|_| *config.core())?,
            (None, Some(folder)) => stated_radio(folder, "_rx")?,
            (None, None) => CoreParams::for_radio(),
        };
        let hardware = match &options.rtl {
            Some(folder) => Hardware::read(folder, &core, Top::Rx)?,
            None => Hardware::emit(config.unwrap_or(&Config::default()).name(), &core, Top::Rx)?,
        };
        engines.iter().try_for_each(|engine| engine.find_tools())?;

        let mut jobs = Vec::new();
        for (&seed, &engine) in
            recordings.seeds.iter().flat_map(|it| std::iter::repeat(it).zip(&engines))
        {
            jobs.extend(recordings.kinds.iter().map(|&kind| (kind, seed, engine)));
        }
        if jobs.is_empty() {
            return Err(Error::new("there is no recording to run", "name a kind and a seed"));
        }
        let counter = Counter::new(jobs.len(), progress);
        let results = jobs.par_iter().with_max_len(1).map(|&(kind, seed, engine)| {
            run_one(&core, &hardware, kind, seed, engine).inspect(|_| counter.step())
        });
        let (results, mut notes): (Vec<Run>, Vec<_>) = results.collect::<Result<_>>()?;
        notes.sort();
        notes.dedup();
        let notes = notes.into_iter().flatten().collect();
        Ok(Self { ok: results.iter().all(|run| run.ok), results, notes })
    }
}

fn engines(options: &Options) -> Result<Vec<Engine>> {
    for (asked, flag, remedy) in [
        (options.vcd.is_some(), "--vcd", "a mismatch names the block, its wire and the clock"),
        (options.faults, "--faults", "the recordings have gaps, stops and illegal settings"),
    ] {
        if asked {
            let cause = format!("`{flag}` is for vectors, and the top `rx` runs recordings");
            return Err(Error::new(cause, format!("leave it out: {remedy}")));
        }
    }
    if let Some(model) = options.engines.iter().find(|&&engine| is_model(engine)) {
        let cause =
            format!("the engine `{}` is no hardware to compare with the model", model.name());
        return Err(Error::new(cause, "use verilator, icarus, rust-hdl or netlist"));
    }
    let fallback = if options.rtl.is_some() { Engine::Icarus } else { Engine::RustHdl };
    let installed =
        [Engine::Verilator, Engine::Icarus].into_iter().find(|it| it.find_tools().is_ok());
    Ok(match options.engines.is_empty() {
        true => vec![installed.unwrap_or(fallback)],
        false => options.engines.clone(),
    })
}

/// With a note if some blocks could not be seen.
fn run_one(
    core: &CoreParams,
    hardware: &Hardware,
    kind: RecordingKind,
    seed: u64,
    engine: Engine,
) -> Result<(Run, Option<String>)> {
    let started = Instant::now();
    let verdict = rx::check(&Recording::seeded(core, kind, seed)?, hardware, engine)?;
    let note = (!verdict.hidden_blocks.is_empty()).then(|| {
        format!(
            "On {}, these blocks have no wires to look at, so a fault in one is laid to a later \
             block: {}.",
            engine.name(),
            verdict.hidden_blocks.join(", ")
        )
    });
    let run = Run {
        vector: format!("{}, seed {seed}", kind.name()),
        engine: engine.name(),
        top: Top::Rx.name(),
        ok: verdict.difference.is_none(),
        cases: vec![kind.name()],
        lanes: Vec::new(),
        causes: Some(verdict.causes.iter().map(|cause| cause.name()).collect()),
        block: verdict.difference.as_ref().map(|it| it.block),
        clocks: Some(verdict.clocks as usize),
        settings_clocks: None,
        latency_clocks: verdict.latency_clocks.map(|clocks| clocks as usize),
        mismatch: None,
        failures: verdict.difference.iter().map(ToString::to_string).collect(),
        vcd: None,
        seconds: started.elapsed().as_secs_f64(),
    };
    Ok((run, note))
}

pub(super) fn results_table(runs: &[Run]) -> String {
    let rows = runs.iter().map(|run| {
        let causes = run.causes.as_ref().filter(|causes| !causes.is_empty());
        vec![
            run.vector.clone(),
            run.engine.into(),
            run.clocks.unwrap_or(0).to_string(),
            causes.map_or("none".into(), |causes| causes.join(", ")),
            run.block.map_or("ok".into(), |block| format!("FAILED in {block}")),
        ]
    });
    table(&["Recording", "Engine", "Clocks", "Results", "Check"], rows)
}
