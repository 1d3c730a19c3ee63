//! Proves that the Verilog does what a plain reference does, at any depth, with Yosys and ABC.
//!
//! ```no_run
//! use firstpath::prove::{self, Options};
//! use firstpath_sim::formats::config::Config;
//!
//! let mut options = Options::default();
//! options.properties = vec!["cipher".into()];
//! let findings = prove::run(&Config::default(), &options, |_done, _total| {})?;
//! assert!(findings.ok);
//! # Ok::<(), firstpath_sim::formats::input::Error>(())
//! ```

mod aig;
mod catalog;
mod fault;
mod flow;
mod formal;
mod graph;
mod harness;
mod models;
mod proofs;
mod radio;
mod rtl;
mod screen;
mod simulate;
mod source;
mod structure;
mod subject;
mod template;
#[cfg(test)]
mod tests;
mod text;
mod verdict;
mod waveform;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use firstpath_model::CoreParams;
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::tools::tool::Tool;
use firstpath_sim::tools::yosys;
use rayon::prelude::*;
use serde::Serialize;

use self::catalog::{ASSUMPTIONS, Needs, PROPERTIES, Property, UNPROVED, UNPROVED_OF_A_CORE};
#[doc(hidden)]
pub use self::screen::Screen;
use self::subject::Subject;
pub use self::verdict::{Cover, Status, Verdict};
use self::verdict::{Files, Job};

/// What to prove. The default is every property, on freshly generated Verilog.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Prove the Verilog in this folder as it stands.
    pub rtl: Option<PathBuf>,
    /// Only these of [`property_names`], if any are given.
    pub properties: Vec<String>,
    /// Also run each proof on a copy with one known fault, which it must refute.
    pub planted_faults: bool,
}

/// The outcome of [`run`]. It serialises to the JSON of `firstpath prove`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Findings {
    /// Every property is proved, and every planted fault refuted.
    pub ok: bool,
    /// What every proof takes for granted.
    pub assumptions: &'static [&'static str],
    /// What no proof shows.
    pub unproved: &'static [&'static str],
    /// Each property that was asked for.
    pub properties: Vec<Finding>,
    /// The evidence: the Verilog, harness, scripts and any waveform of each run, by relative path.
    #[serde(skip)]
    pub files: Vec<(String, Vec<u8>)>,
}

/// One property.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// One of [`property_names`].
    pub name: &'static str,
    /// What it says.
    pub statement: &'static str,
    /// Whether all of `proofs` are proved.
    pub proved: bool,
    /// The worst among `proofs`.
    pub status: Status,
    /// The proofs that it rests on. Several properties may share one.
    pub proofs: Vec<Verdict>,
    /// The same proofs, each on a copy with a planted fault.
    pub planted: Vec<Verdict>,
}

/// Every property's name. `sequential` and `secure_bus` apply to the cores that have that option, and
/// those from `horizon` on to a configuration with `[radio]`.
pub fn property_names() -> impl Iterator<Item = &'static str> {
    PROPERTIES.iter().map(|property| property.name)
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
    let subject = |is_radio: bool| {
        let is_needed = jobs.iter().any(|job| job.proof.is_radio() == is_radio);
        is_needed.then(|| Subject::read(config, is_radio, options.rtl.as_deref())).transpose()
    };
    let (axi, radio) = rayon::join(|| subject(false), || subject(true));
    let subjects = [axi?, radio?];

    let ended = AtomicUsize::new(0);
    progress(0, jobs.len());
    // The slowest start first, so that no core is left with one of them at the end.
    let runs = (jobs.iter().rev().par_bridge())
        .map(|job| {
            let subject = subjects[usize::from(job.proof.is_radio())].as_ref();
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

fn chosen(core: &CoreParams, names: &[String]) -> Result<Vec<&'static Property>> {
    for name in names {
        match PROPERTIES.iter().find(|it| it.name.eq_ignore_ascii_case(name)) {
            Some(property) if property.applies_to(core) => {}
            Some(Property { name, needs: Needs::Radio, .. }) => {
                let remedy = "add a line `[radio]` to the configuration, or leave the property out";
                return Err(Error::new(format!("only a `[radio]` has `{name}` to prove"), remedy));
            }
            Some(Property { name, .. }) => {
                let remedy = format!("set `{name} = true` in `[core]`, or leave the property out");
                return Err(Error::new(format!("this core has no `{name}` to prove"), remedy));
            }
            None => {
                let names: Vec<_> = property_names().collect();
                let remedy = format!("choose from {}", names.join(", "));
                return Err(Error::new(format!("there is no property {name:?}"), remedy));
            }
        }
    }
    let is_chosen = |property: &&Property| match names {
        [] => property.applies_to(core),
        _ => names.iter().any(|name| name.eq_ignore_ascii_case(property.name)),
    };
    Ok(PROPERTIES.iter().filter(is_chosen).collect())
}

/// Each proof that the properties need, once for each lane. The quickest come first.
fn jobs(properties: &[&Property], core: &CoreParams, planted_faults: bool) -> Vec<Job> {
    let needed: Vec<_> =
        properties.iter().flat_map(|it| it.proofs_for(core)).map(|it| it.name).collect();
    let mut jobs = Vec::new();
    for &proof in radio::ALL.iter().chain(proofs::ALL).filter(|proof| needed.contains(&proof.name))
    {
        let lanes = if proof.for_each_lane { core.lanes } else { 1 };
        jobs.extend(planted_faults.then_some(Job { proof, lane: 0, plant: true }));
        jobs.extend((0..lanes).map(|lane| Job { proof, lane, plant: false }));
    }
    jobs
}

impl Finding {
    fn of(property: &Property, core: &CoreParams, verdicts: &[Verdict]) -> Self {
        let own = (property.proofs_for(core))
            .flat_map(|proof| verdicts.iter().filter(|verdict| verdict.name == proof.name));
        let (planted, proofs): (Vec<_>, Vec<_>) =
            own.cloned().partition(|it| it.planted_fault.is_some());
        let status = proofs.iter().map(|it| it.status).max().unwrap_or(Status::Bounded);
        let Property { name, statement, .. } = *property;
        Self { name, statement, proved: status == Status::Proved, status, proofs, planted }
    }
}
