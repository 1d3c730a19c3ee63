//! A quick answer for many designs that each differ from a proved one in a single module.

use std::collections::BTreeSet;

use firstpath_hdl::Module;
use firstpath_model::CoreParams;
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::Result;
use rayon::prelude::*;

use super::choice::{chosen, jobs};
use super::engine::formal::Workspace;
use super::engine::harness::Harness;
use super::engine::job::Job;
use super::engine::proof::{Method, Suite};
use super::engine::rtl::Rtl;
use super::engine::structure;
use super::engine::subject::Subject;
use super::radio::suite::RADIO;
use super::suite::CORE;

/// Runs the proofs of [`run`](super::run()) with no search for a counterexample, and only those that a
/// change can reach.
pub struct Screen {
    core: CoreParams,
    suite: &'static Suite,
    subject: Subject,
    /// Each proof, and the modules that have logic in its circuit.
    jobs: Vec<(Job, BTreeSet<String>)>,
}

impl Screen {
    /// For the core of `config`, which must be one that is proved.
    pub fn new(config: &Config) -> Result<Self> {
        Self::of(config, CORE)
    }

    /// For the tops of its `[radio]`.
    pub fn for_radio(config: &Config) -> Result<Self> {
        Self::of(config, RADIO)
    }

    fn of(config: &Config, suite: &'static Suite) -> Result<Self> {
        let (core, subject) = (*config.core(), Subject::read(config, suite, None)?);
        let jobs = jobs(&chosen(&core, &[])?, &core, false).into_par_iter();
        let jobs = (jobs.filter(|job| job.proof.suite == suite))
            .map(|job| held_modules(&job, &subject.rtl, &core).map(|modules| (job, modules)))
            .collect::<Result<_>>()?;
        Ok(Self { core, suite, subject, jobs })
    }

    /// The modules that the proofs read, as they are generated.
    pub fn modules(&self) -> Vec<&Module> {
        let (used, mut seen) = (self.subject.rtl.used_modules(), BTreeSet::new());
        let modules = self.subject.tops.iter().flat_map(|top| &top.1.modules);
        modules.filter(|it| used.contains(&it.name) && seen.insert(&it.name)).collect()
    }

    /// Whether Yosys reads the design when `module` has this text, and the proofs can be tried on it.
    pub fn is_legal(&self, module: &str, text: &str) -> bool {
        let is_plain = |rtl| structure::obstacle(self.suite, &rtl, &self.subject.tops).is_none();
        self.with(module, text).is_ok_and(is_plain)
    }

    fn with(&self, module: &str, text: &str) -> Result<Rtl> {
        let files = self.modules().into_iter();
        let files: Vec<&str> =
            files.map(|it| if it.name == module { text } else { &it.text }).collect();
        self.subject.rtl.with_module(module, &files)
    }

    /// The first proof that no longer holds when `module` has this text. Those named in `likely`
    /// are tried first.
    pub fn catch(&self, module: &str, text: &str, likely: &[&str]) -> Result<Option<&'static str>> {
        let rtl = self.with(module, text)?;
        let mut jobs: Vec<_> = self.jobs.iter().filter(|it| it.1.contains(module)).collect();
        let rank = |job: &Job| likely.iter().position(|name| *name == job.proof.name);
        jobs.sort_by_key(|(job, _)| rank(job).unwrap_or(likely.len()));
        for (job, _) in jobs {
            if !job.holds(&rtl, &self.core)? {
                return Ok(Some(job.proof.name));
            }
        }
        Ok(None)
    }
}

fn held_modules(job: &Job, rtl: &Rtl, core: &CoreParams) -> Result<BTreeSet<String>> {
    if let Method::Paths(_) = job.proof.method {
        return Ok(Rtl { tops: vec![job.proof.module], ..rtl.clone() }.used_modules());
    }
    let harness = Harness::new(job.proof, rtl, core, job.lane)
        .expect("generated Verilog has every signal that a claim names");
    let instances = Workspace::new(job.proof, rtl, &harness)?.instances()?;
    let modules = instances.iter().filter_map(|path| rtl.module_at(job.proof.module, path));
    Ok(modules.filter(|name| !harness.models.contains(&format!("module {name} ("))).collect())
}
