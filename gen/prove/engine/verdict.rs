//! What one proof comes to, on one lane.

use serde::Serialize;

/// How a proof or a property came out. The worst is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// For every input and at any depth, with every cover reached.
    Proved,
    /// The induction holds, but a cover was not reached, so it may say nothing.
    Uncovered,
    /// The induction fails or could not be tried, and no counterexample was found.
    Bounded,
    /// A claim fails in a run from power-up, or the netlist has a path that it must not.
    Refuted,
}

/// A situation that must occur, or a proof might be vacuous.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cover {
    /// Its name in the harness.
    pub name: String,
    /// When random traffic first reached it, counted from power-up. For a path, its registers.
    pub clock: Option<u32>,
}

/// One run of one proof.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The proof's name.
    pub name: &'static str,
    /// The lane, for a proof that is run on each.
    pub lane: Option<u32>,
    /// How it came out.
    pub status: Status,
    /// Whether the solver proved the checks, whatever the covers then showed.
    pub inductive: bool,
    /// How long it took.
    pub seconds: f64,
    /// What it assumes, beyond what every proof does.
    pub assumptions: &'static [&'static str],
    /// What it leaves free, which only widens it.
    pub abstractions: &'static [&'static str],
    /// Its covers, which are run on the first lane.
    pub covers: Vec<Cover>,
    /// How far a bounded check went, or the clock of a counterexample.
    pub depth_clocks: Option<u32>,
    /// The claim that a counterexample breaks.
    pub failed_claim: Option<String>,
    /// Why the status is [`Status::Bounded`].
    pub obstacle: Option<String>,
    /// The fault that was planted for this run.
    pub planted_fault: Option<&'static str>,
    /// A counterexample's path among the evidence.
    pub waveform: Option<String>,
    /// How it is proved: `induction`, or `paths` for a claim about the netlist's shape.
    pub method: &'static str,
    /// In place of a waveform, for such a claim: the file that lists the path which breaks it.
    pub path: Option<String>,
}
