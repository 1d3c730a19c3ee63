//! The proofs' results as a reviewer reads them.

use std::collections::HashSet;
use std::fmt::Write;
use std::path::Path;

use super::engine::verdict::{Status, Verdict};
use super::findings::Findings;
use crate::table::table;

impl Findings {
    /// The report that `firstpath prove` prints, for [`Self::files`] written in the folder `out`.
    pub fn text(&self, out: &Path) -> String {
        let rows = self.properties.iter().map(|property| {
            vec![property.name.into(), word(property.status).into(), property.statement.into()]
        });
        let mut text = table(&["property", "result", "statement"], rows);
        text += "\n\nThe proofs that each rests on:\n";
        for property in &self.properties {
            let mut names: Vec<&str> = property.proofs.iter().map(|it| it.name).collect();
            names.dedup();
            let _ = writeln!(text, "  {}: {}", property.name, names.join(", "));
        }

        text += "\nProofs:\n";
        let mut shown = HashSet::new();
        let proofs = self.properties.iter().flat_map(|it| &it.proofs);
        for verdict in proofs.chain(self.properties.iter().flat_map(|it| &it.planted)) {
            if shown.insert((verdict.name, verdict.lane, verdict.planted_fault)) {
                text += &details(verdict, out);
            }
        }
        for (heading, lines) in
            [("Every proof assumes", self.assumptions), ("Not proved", self.unproved)]
        {
            let _ = writeln!(text, "\n{heading}:\n  - {}", lines.join("\n  - "));
        }
        let proved = self.properties.iter().filter(|it| it.status == Status::Proved).count();
        text + &format!(
            "\nThe Verilog, harness and scripts of each proof are in {}.\n\
             {proved} of {} properties proved.",
            out.display(),
            self.properties.len()
        )
    }
}

fn details(verdict: &Verdict, out: &Path) -> String {
    let mut text = format!("  {}\n", summary(verdict));
    if let Some(waveform) = &verdict.waveform {
        let _ = writeln!(text, "    waveform: {}", out.join(waveform).display());
    }
    if let Some(path) = &verdict.path {
        let _ = writeln!(text, "    path: {}", out.join(path).display());
    }
    if verdict.planted_fault.is_some() || verdict.lane.is_some_and(|lane| lane > 0) {
        return text;
    }
    let assumptions = verdict.assumptions.iter().map(|it| format!("assumes: {it}"));
    let abstractions = verdict.abstractions.iter().map(|it| format!("abstracts: {it}"));
    let covers = verdict.covers.iter().map(|cover| {
        let when = cover.clock.map_or("NOT REACHED".into(), |clock| match verdict.method {
            "paths" => format!("through {clock} registers"),
            _ => format!("at clock {clock}"),
        });
        format!("cover: {}, {when}", cover.name.replace('_', " "))
    });
    for line in assumptions.chain(abstractions).chain(covers) {
        let _ = writeln!(text, "    {line}");
    }
    text
}

fn summary(verdict: &Verdict) -> String {
    let lane = verdict.lane.map_or(String::new(), |lane| format!(", lane {lane}"));
    let planted =
        verdict.planted_fault.map_or(String::new(), |what| format!(", planted so that {what}"));
    let clocks = verdict.depth_clocks.unwrap_or(0);
    let detail = match verdict.status {
        Status::Proved => format!(" by {}, for any depth", verdict.method),
        Status::Refuted if verdict.path.is_some() => {
            let claim = verdict.failed_claim.as_deref().unwrap_or_default();
            format!(": {claim} fails by a path through {clocks} registers")
        }
        Status::Uncovered => ", so it does not count as proved".into(),
        Status::Bounded => {
            let obstacle = verdict.obstacle.as_deref().unwrap_or_default();
            format!(" to {clocks} clocks, and not proved: {obstacle}")
        }
        Status::Refuted => {
            format!(
                ": {} fails at clock {clocks}",
                verdict.failed_claim.as_deref().unwrap_or("a claim")
            )
        }
    };
    format!(
        "{}{lane}{planted}: {}{detail} ({:.0} s)",
        verdict.name,
        word(verdict.status),
        verdict.seconds
    )
}

fn word(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Uncovered => "uncovered",
        Status::Bounded => "bounded",
        Status::Refuted => "refuted",
    }
}
