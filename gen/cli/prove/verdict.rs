//! What one proof comes to, on one lane.

use std::time::Instant;

use firstpath_model::CoreParams;
use firstpath_sim::input::Result;
use serde::Serialize;

use super::catalog::Proof;
use super::formal::{self, Search};
use super::harness::Harness;
use super::rtl::Rtl;
use super::simulate::{self, Cover, Run};

/// Worst last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// For every input and at any depth, with every cover reached.
    Proved,
    /// The induction holds, but a cover was not reached, so it may say nothing.
    Uncovered,
    /// The induction fails, and no counterexample was found within `depth_clocks`.
    Bounded,
    Refuted,
}

#[derive(Serialize)]
pub struct Verdict {
    pub name: &'static str,
    pub lane: Option<u32>,
    pub status: Status,
    /// Whether the solver proved the checks, whatever the simulation then showed.
    pub inductive: bool,
    pub seconds: f64,
    pub assumptions: &'static [&'static str],
    pub abstractions: &'static [&'static str],
    pub covers: Vec<Cover>,
    /// How far a bounded check went, or the clock of a counterexample.
    pub depth_clocks: Option<u32>,
    pub failed_claim: Option<String>,
    pub planted_fault: Option<&'static str>,
    /// Within the output folder.
    pub waveform: Option<String>,
    /// The harness, scripts and any waveform, by their paths in the output folder.
    #[serde(skip)]
    pub files: Vec<(String, Vec<u8>)>,
}

impl Verdict {
    /// With `plant`, the proof runs on a copy of the design that has its fault.
    pub fn of(proof: &Proof, rtl: &Rtl, core: &CoreParams, lane: u32, plant: bool) -> Result<Self> {
        let began = Instant::now();
        let planted = plant.then(|| rtl.with_fault(&proof.fault)).transpose()?;
        let rtl = planted.as_ref().unwrap_or(rtl);
        let harness = Harness::new(proof, rtl, core, lane);
        let mut verdict = Self {
            name: proof.name,
            lane: proof.for_each_lane.then_some(lane),
            status: Status::Proved,
            inductive: false,
            seconds: 0.0,
            assumptions: proof.assumptions,
            abstractions: proof.abstractions,
            covers: Vec::new(),
            depth_clocks: None,
            failed_claim: None,
            planted_fault: plant.then_some(proof.fault.what),
            waveform: None,
            files: Vec::new(),
        };
        verdict.add_file(super::rtl::FILE, rtl.text.clone().into());
        for (name, text) in formal::files(proof, &harness) {
            verdict.add_file(name, text.into());
        }
        verdict.decide(proof, rtl, &harness)?;
        verdict.seconds = began.elapsed().as_secs_f64();
        Ok(verdict)
    }

    /// Whether both the solver and a counterexample show that the design is at fault.
    pub fn caught(&self) -> bool {
        self.status == Status::Refuted && !self.inductive
    }

    fn decide(&mut self, proof: &Proof, rtl: &Rtl, harness: &Harness) -> Result<()> {
        let inductive = formal::induct(proof, rtl, harness)?;
        self.inductive = inductive;
        // Every lane has the same harness, so the first lane's covers speak for it.
        if inductive && self.lane.is_some_and(|lane| lane > 0) {
            return Ok(());
        }
        match simulate::run(rtl, harness, !inductive)? {
            Run::Refuted { claim, clock, waveform } => {
                self.failed_claim = Some(claim);
                self.refute(clock, waveform);
            }
            Run::Clean(covers) if inductive => {
                if covers.is_empty() || covers.iter().any(|cover| cover.clock.is_none()) {
                    self.status = Status::Uncovered;
                }
                self.covers = covers;
            }
            Run::Clean(_) => match formal::search(proof, rtl, harness)? {
                Search::Refuted { clock, waveform } => self.refute(clock, waveform),
                Search::Bounded { clocks } => {
                    (self.status, self.depth_clocks) = (Status::Bounded, Some(clocks));
                }
            },
        }
        Ok(())
    }

    fn refute(&mut self, clock: u32, waveform: Vec<u8>) {
        (self.status, self.depth_clocks) = (Status::Refuted, Some(clock));
        self.waveform = Some(self.add_file("counterexample.vcd", waveform));
    }

    fn add_file(&mut self, name: &str, bytes: Vec<u8>) -> String {
        let lane = self.lane.map_or(String::new(), |lane| format!("-lane{lane}"));
        let planted = if self.planted_fault.is_some() { "-planted" } else { "" };
        let path = format!("{}{lane}{planted}/{name}", self.name);
        self.files.push((path.clone(), bytes));
        path
    }
}
