//! A quick answer for many designs that each differ from a proved one in a single module.

use std::collections::BTreeSet;

use firstpath_hdl::Design;
use firstpath_model::CoreParams;
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::Result;

use super::formal::{Induction, Workspace};
use super::harness::Harness;
use super::rtl::Rtl;
use super::subject::Subject;
use super::verdict::Job;
use super::{chosen, jobs, structure};

/// Runs the inductions of [`run`](super::run) alone, and only those that a change can reach.
pub struct Screen {
    core: CoreParams,
    tops: Vec<(&'static str, Design)>,
    rtl: Rtl,
    /// Each proof, and the modules that have logic in its circuit.
    jobs: Vec<(Job, BTreeSet<String>)>,
}

impl Screen {
    /// For the core of `config`, which must be one that is proved.
    pub fn new(config: &Config) -> Result<Self> {
        let (core, Subject { tops, rtl, .. }) =
            (*config.core(), Subject::read(config, false, None)?);
        let with_modules = |job: Job| {
            let harness = Harness::new(job.proof, &rtl, &core, job.lane)
                .expect("generated Verilog has every signal that a claim names");
            let instances = Workspace::new(job.proof, &rtl, &harness)?.instances()?;
            let modules = instances.iter().filter_map(|path| rtl.module_at(job.proof.module, path));
            let modules = modules.collect();
            Ok((job, modules))
        };
        let jobs = jobs(&chosen(&core, &[])?, &core, false).into_iter();
        let jobs = jobs.filter(|job| !job.proof.is_radio()).map(with_modules);
        let jobs = jobs.collect::<Result<_>>()?;
        Ok(Self { core, tops, rtl, jobs })
    }

    /// Whether Yosys reads the design when `module` has this text, and the proofs can be tried on it.
    pub fn is_legal(&self, module: &str, text: &str) -> bool {
        self.with(module, text).is_ok_and(|rtl| structure::obstacle(&rtl, &self.tops).is_none())
    }

    fn with(&self, module: &str, text: &str) -> Result<Rtl> {
        let files = self.tops[0].1.modules.iter();
        let files: Vec<&str> =
            files.map(|it| if it.name == module { text } else { &it.text }).collect();
        Rtl::new(&self.rtl.prefix, &self.rtl.tops, &files)
    }

    /// The first proof that no longer holds when `module` has this text. Those named in `likely`
    /// are tried first.
    pub fn catch(&self, module: &str, text: &str, likely: &[&str]) -> Result<Option<&'static str>> {
        let rtl = self.with(module, text)?;
        let mut jobs: Vec<_> = self.jobs.iter().filter(|it| it.1.contains(module)).collect();
        let rank = |job: &Job| likely.iter().position(|name| *name == job.proof.name);
        jobs.sort_by_key(|(job, _)| rank(job).unwrap_or(likely.len()));
        for (job, _) in jobs {
            let Ok(harness) = Harness::new(job.proof, &rtl, &self.core, job.lane) else {
                return Ok(Some(job.proof.name));
            };
            let workspace = Workspace::new(job.proof, &rtl, &harness)?;
            workspace.circuit()?;
            if let Induction::Fails(_) = workspace.induct()? {
                return Ok(Some(job.proof.name));
            }
        }
        Ok(None)
    }
}
