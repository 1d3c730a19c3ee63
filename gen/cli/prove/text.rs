//! The proofs' results as a reviewer reads them.

use std::fmt::Write;
use std::path::Path;

use super::verdict::{Status, Verdict};
use super::{Finding, Findings};
use crate::ui;

pub fn render(findings: &Findings, out: &Path) -> String {
    let rows = findings.properties.iter().map(|property| {
        vec![property.name.into(), word(property.status).into(), property.statement.into()]
    });
    let mut text = ui::table(&["property", "result", "statement"], rows);
    text += "\n\nEvery proof assumes:\n";
    for assumption in findings.assumptions {
        let _ = writeln!(text, "  - {assumption}");
    }
    for property in &findings.properties {
        text += &details(property, out);
    }
    let _ =
        write!(text, "\nThe Verilog, harness and scripts of each proof are in {}.", out.display());
    text
}

fn details(property: &Finding, out: &Path) -> String {
    let mut text = format!("\n{}\n", property.name);
    for verdict in property.proofs.iter().chain(&property.planted) {
        let _ = writeln!(text, "  {}", summary(verdict));
        if let Some(waveform) = &verdict.waveform {
            let _ = writeln!(text, "    waveform: {}", out.join(waveform).display());
        }
        if verdict.planted_fault.is_some() || verdict.lane.is_some_and(|lane| lane > 0) {
            continue;
        }
        let assumptions = verdict.assumptions.iter().map(|it| format!("assumes: {it}"));
        let abstractions = verdict.abstractions.iter().map(|it| format!("abstracts: {it}"));
        let covers = verdict.covers.iter().map(|cover| {
            let when =
                cover.clock.map_or("NOT REACHED".into(), |clock| format!("at clock {clock}"));
            format!("cover: {}, {when}", cover.name.replace('_', " "))
        });
        for line in assumptions.chain(abstractions).chain(covers) {
            let _ = writeln!(text, "    {line}");
        }
    }
    text
}

fn summary(verdict: &Verdict) -> String {
    let lane = verdict.lane.map_or(String::new(), |lane| format!(", lane {lane}"));
    let planted =
        verdict.planted_fault.map_or(String::new(), |what| format!(", planted so that {what}"));
    let clocks = verdict.depth_clocks.unwrap_or(0);
    let detail = match verdict.status {
        Status::Proved => " by induction, for any depth".into(),
        Status::Uncovered => ", so it does not count as proved".into(),
        Status::Bounded => format!(" to {clocks} clocks, and not proved"),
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
