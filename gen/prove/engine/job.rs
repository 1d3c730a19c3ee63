//! Runs one proof on one lane.

use std::time::Instant;

use firstpath_model::CoreParams;
use firstpath_sim::formats::input::{Error, Result};

use super::flow::{self, Flow};
use super::formal::{self, Induction, Search, Workspace};
use super::graph::Graph;
use super::harness::Harness;
use super::proof::{Method, Proof};
use super::rtl::{self, Rtl};
use super::simulate::Stimulus;
use super::verdict::{Cover, Status, Verdict};
use super::waveform;

/// The harness, scripts and any waveform of each run, by their paths in the output folder.
pub type Files = Vec<(String, Vec<u8>)>;

/// One proof on one lane. With `plant`, it runs on a copy of the design that has its fault.
pub struct Job {
    pub proof: &'static Proof,
    pub lane: u32,
    pub plant: bool,
}

impl Job {
    pub fn run(&self, rtl: &Rtl, core: &CoreParams) -> Result<(Verdict, Files)> {
        let began = Instant::now();
        let planted = self.plant.then(|| self.proof.fault.plant(rtl)).transpose()?;
        let (mut verdict, files) = match (&self.proof.method, planted) {
            (Method::Paths(claims), Some(planted)) => {
                self.follow(&rtl.with_text(planted.text)?, &claims(core))
            }
            (Method::Paths(claims), None) => self.follow(rtl, &claims(core)),
            (_, planted) => self.solve(planted.as_ref().unwrap_or(rtl), core)?,
        };
        verdict.seconds = began.elapsed().as_secs_f64();
        Ok((verdict, files))
    }

    /// Whether the proof goes through. It looks for no counterexample, and runs no random traffic.
    pub fn holds(&self, rtl: &Rtl, core: &CoreParams) -> Result<bool> {
        if let Method::Paths(claims) = self.proof.method {
            return Ok(self.follow(rtl, &claims(core)).0.status == Status::Proved);
        }
        let Ok(harness) = Harness::new(self.proof, rtl, core, self.lane) else { return Ok(false) };
        let workspace = Workspace::new(self.proof, rtl, &harness)?;
        workspace.circuit()?;
        Ok(matches!(workspace.induct()?, Induction::Holds))
    }

    fn follow(&self, rtl: &Rtl, claims: &[Flow]) -> (Verdict, Files) {
        let graph = Graph::new(&rtl.modules, rtl.module(self.proof.module));
        let flows = match flow::check(&graph, claims) {
            Ok(flows) => flows,
            Err(signal) => return self.lacking(rtl, &signal),
        };
        let texts = [(rtl::FILE, rtl.text.clone()), ("claims.txt", flows.text)];
        let mut files: Files = texts.map(|(name, text)| (self.path(name), text.into())).into();
        let Some((claim, clocks, path)) = flows.failure else {
            return (self.with_covers(flows.covers), files);
        };
        files.push((self.path("path.txt"), path.into()));
        let verdict = Verdict {
            depth_clocks: Some(clocks),
            failed_claim: Some(claim.into()),
            path: Some(self.path("path.txt")),
            ..self.verdict(Status::Refuted)
        };
        (verdict, files)
    }

    fn lacking(&self, rtl: &Rtl, signal: &str) -> (Verdict, Files) {
        let obstacle = format!("{}_{} has no `{signal}`", rtl.prefix, self.proof.module);
        (self.untried(obstacle), Files::new())
    }

    fn solve(&self, rtl: &Rtl, core: &CoreParams) -> Result<(Verdict, Files)> {
        let harness = match Harness::new(self.proof, rtl, core, self.lane) {
            Ok(harness) => harness,
            Err(signal) => return Ok(self.lacking(rtl, &signal)),
        };
        let files = formal::files(self.proof, rtl, &harness).into_iter();
        let mut files: Files = files.map(|(name, text)| (self.path(name), text.into())).collect();
        let workspace = Workspace::new(self.proof, rtl, &harness)?;
        let circuit = workspace.circuit()?;
        let verdict = match workspace.induct()? {
            // Every lane has the same harness, so the first lane's covers speak for it.
            Induction::Holds if self.lane > 0 => self.verdict(Status::Proved),
            Induction::Holds => self.covered(&harness, &circuit.covers()),
            Induction::Fails(check) => {
                let check = check.and_then(|check| harness.checks.get(check));
                self.search(&workspace, &harness, check, &mut files)?
            }
        };
        Ok((verdict, files))
    }

    /// The verdict on Verilog that the proof cannot speak for.
    pub fn untried(&self, obstacle: String) -> Verdict {
        Verdict { depth_clocks: Some(0), obstacle: Some(obstacle), ..self.verdict(Status::Bounded) }
    }

    fn covered(&self, harness: &Harness, clocks: &[Option<u32>]) -> Verdict {
        let cover = |(index, name): (usize, &String)| Cover {
            name: name.clone(),
            clock: clocks.get(index).copied().flatten(),
        };
        self.with_covers(harness.covers.iter().enumerate().map(cover).collect())
    }

    fn with_covers(&self, covers: Vec<Cover>) -> Verdict {
        let reached = covers.iter().all(|cover| cover.clock.is_some());
        Verdict { covers, ..self.verdict(if reached { Status::Proved } else { Status::Uncovered }) }
    }

    /// Looks for a counterexample: in random packets, and then with the solver.
    fn search(
        &self,
        workspace: &Workspace,
        harness: &Harness,
        unshown: Option<&String>,
        files: &mut Files,
    ) -> Result<Verdict> {
        let claims = workspace.claims()?;
        let (mut stimulus, mut clean_clocks) = (Stimulus::Random, 0);
        let clocks = self.proof.suite.search_clocks;
        let mut failure = claims.first_failure(&stimulus, clocks);
        if failure.is_none() {
            match workspace.search()? {
                Search::Bounded(clocks) => clean_clocks = clocks,
                Search::Found(found) => {
                    (failure, stimulus) = (claims.first_failure(&found, clocks), found)
                }
            }
        }
        let Some(failure) = failure else {
            let obstacle = match unshown {
                Some(check) => format!("the induction fails at `{check}`"),
                None => "the induction fails".into(),
            };
            return Ok(Verdict { depth_clocks: Some(clean_clocks), ..self.untried(obstacle) });
        };
        let vcd = waveform::record(&claims, &stimulus, &failure).map_err(|error| {
            Error::new(format!("a waveform cannot be written: {error}"), "report this as a defect")
        })?;
        let path = self.path("counterexample.vcd");
        files.push((path.clone(), vcd));
        Ok(Verdict {
            depth_clocks: Some(failure.clock),
            failed_claim: harness.checks.get(failure.check).cloned(),
            waveform: Some(path),
            ..self.verdict(Status::Refuted)
        })
    }

    fn verdict(&self, status: Status) -> Verdict {
        let Proof { name, assumptions, abstractions, .. } = *self.proof;
        Verdict {
            name,
            lane: self.proof.for_each_lane.then_some(self.lane),
            status,
            inductive: status <= Status::Uncovered,
            seconds: 0.0,
            assumptions,
            abstractions,
            covers: Vec::new(),
            depth_clocks: None,
            failed_claim: None,
            obstacle: None,
            planted_fault: self.plant.then_some(self.proof.fault.what),
            waveform: None,
            method: if matches!(self.proof.method, Method::Paths(_)) {
                "paths"
            } else {
                "induction"
            },
            path: None,
        }
    }

    fn path(&self, file: &str) -> String {
        let lane = self.proof.for_each_lane.then(|| format!("-lane{}", self.lane));
        let planted = if self.plant { "-planted" } else { "" };
        format!("{}{}{planted}/{file}", self.proof.name, lane.unwrap_or_default())
    }
}
