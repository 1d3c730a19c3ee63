//! Runs the proofs of some properties, on every core of the machine.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::Result;
use firstpath_sim::tools::tool::Tool;
use firstpath_sim::tools::yosys;
use rayon::prelude::*;

use super::catalog::{ASSUMPTIONS, UNPROVED, UNPROVED_OF_A_CORE};
use super::choice::{chosen, jobs};
use super::engine::job::Files;
use super::engine::proof::Suite;
use super::engine::subject::Subject;
use super::engine::verdict::{Status, Verdict};
use super::findings::{Finding, Findings};
use super::radio::suite::RADIO;
use super::suite::CORE;

/// What to prove. The default is every property, on freshly generated Verilog.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Prove the Verilog in this folder as it stands.
    pub rtl: Option<PathBuf>,
    /// Only these of [`property_names`](super::property_names), if any are given.
    pub properties: Vec<String>,
    /// Also run each proof on a copy with one known fault, which it must refute.
    pub planted_faults: bool,
}

/// Proves the core of `config`, and tells `progress` how many of how many runs have ended.
///
/// A property that fails is a finding. An error is bad input or a tool that is missing or broken.
pub fn run(
    config: &Config,
    options: &Options,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Findings> {
    let core = config.core();
    let properties = chosen(core, &options.properties)?;
    yosys::find()?;
    Tool::ABC.find()?;
    let jobs = jobs(&properties, core, options.planted_faults);
    let subject = |suite: &Suite| {
        let is_needed = jobs.iter().any(|job| job.proof.suite == suite);
        is_needed.then(|| Subject::read(config, suite, options.rtl.as_deref())).transpose()
    };
    let (axi, radio) = rayon::join(|| subject(CORE), || subject(RADIO));
    let subjects = [axi?, radio?];

    let ended = AtomicUsize::new(0);
    progress(0, jobs.len());
    // The slowest start first, so that no core is left with one of them at the end.
    let runs = (jobs.iter().rev().par_bridge())
        .map(|job| {
            let subject = subjects[usize::from(job.proof.suite == RADIO)].as_ref();
            let Subject { rtl, obstacle, .. } = subject.expect("each job's Verilog was read");
            match obstacle {
                Some(obstacle) => Ok((job.untried(obstacle.clone()), Files::new())),
                None => job.run(rtl, core),
            }
        })
        .inspect(|_| progress(ended.fetch_add(1, Ordering::Relaxed) + 1, jobs.len()))
        .collect::<Result<Vec<_>>>()?;

    let (mut verdicts, files): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
    verdicts.sort_by_key(|verdict| verdict.lane);
    let mut files = files.concat();
    files.sort();
    let properties: Vec<_> = properties.iter().map(|it| Finding::of(it, core, &verdicts)).collect();
    let caught = |verdict: &Verdict| verdict.status == Status::Refuted;
    let ok = properties.iter().all(|it| it.proved && it.planted.iter().all(caught));
    let unproved = if core.radio.is_some() { UNPROVED } else { &UNPROVED[..UNPROVED_OF_A_CORE] };
    Ok(Findings { ok, assumptions: ASSUMPTIONS, unproved, properties, files })
}
