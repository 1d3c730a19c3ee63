//! The paper's experiments, and ours on the energy rule, the sequential verdict and the two whole
//! receivers, as plots and as claims that are checked.
//!
//! ```no_run
//! use firstpath::figures::{self, Effort};
//!
//! let figures = figures::run(Effort::Quick, |done, all| eprintln!("{done} of {all}"))?;
//! for (name, text) in &figures.files {
//!     std::fs::write(name, text)?;
//! }
//! assert!(figures.all_hold(), "{}", figures.table());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cir;
mod claim;
mod clocks;
mod detection;
mod false_acceptance;
mod gates;
mod metric;
#[cfg(test)]
mod planted;
mod study;
mod whole;

pub use claim::{Claim, Relation};
use firstpath_sim::formats::input::Result;
use study::Study;

type Experiment = fn(&mut Study) -> Result<()>;

const EXPERIMENTS: &[Experiment] = &[
    cir::pulse,
    cir::under_attack,
    cir::thresholding,
    cir::at_each_snr,
    metric::early_metric,
    false_acceptance::one_in_a_hundred,
    false_acceptance::one_in_a_thousand,
    false_acceptance::sequential,
    detection::three_rhos,
    detection::residual_interference,
    detection::each_rule,
    whole::sensitivity,
    whole::headroom,
    whole::relay,
    gates::lone_path,
    gates::weak_first_path,
    gates::attackers,
    gates::edge_lane,
    gates::real_samples,
    clocks::slow_clock,
    clocks::ranging_error,
];

/// How many trials to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Few, with tolerances to match, but enough for each claim to fail when it is untrue.
    Quick,
    /// Those behind the manual's figures.
    Full,
}

/// What the experiments found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Figures {
    /// In the order that they were measured.
    pub claims: Vec<Claim>,
    /// The name and the text of each SVG plot, and of `claims.md`.
    pub files: Vec<(String, String)>,
}

impl Figures {
    /// Whether every claim holds.
    pub fn all_hold(&self) -> bool {
        self.claims.iter().all(|claim| claim.holds)
    }

    /// The claims in aligned columns, which are also Markdown.
    pub fn table(&self) -> String {
        let header = ["Claim", "Expected", "Measured", "Holds"];
        crate::table::table(&header, self.claims.iter().map(Claim::row))
    }
}

/// Runs every experiment on rayon's current pool, with fixed seeds. `progress` hears how many are
/// done, and how many there are. A claim that fails is a result and not an error.
pub fn run(effort: Effort, mut progress: impl FnMut(usize, usize)) -> Result<Figures> {
    let mut study = Study::new(effort);
    for (done, experiment) in EXPERIMENTS.iter().enumerate() {
        progress(done, EXPERIMENTS.len());
        experiment(&mut study)?;
    }
    progress(EXPERIMENTS.len(), EXPERIMENTS.len());
    let mut figures = study.figures;
    figures.files.push(("claims.md".into(), format!("{}\n", figures.table())));
    Ok(figures)
}
