//! What the proofs came to, property by property.

use firstpath_model::CoreParams;
use serde::Serialize;

use super::catalog::Property;
use super::engine::verdict::{Status, Verdict};

/// The outcome of [`run`](super::run()). It serialises to the JSON of `firstpath prove`.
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
    /// One of [`property_names`](super::property_names).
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

impl Finding {
    pub(super) fn of(property: &Property, core: &CoreParams, verdicts: &[Verdict]) -> Self {
        let own = (property.proofs_for(core))
            .flat_map(|proof| verdicts.iter().filter(|verdict| verdict.name == proof.name));
        let (planted, proofs): (Vec<_>, Vec<_>) =
            own.cloned().partition(|it| it.planted_fault.is_some());
        let status = proofs.iter().map(|it| it.status).max().unwrap_or(Status::Bounded);
        let Property { name, statement, .. } = *property;
        Self { name, statement, proved: status == Status::Proved, status, proofs, planted }
    }
}
