//! The `build` command: generate, co-simulate and report.

use std::path::{Path, PathBuf};

use firstpath_hdl::Top;
use firstpath_model::StsLayout;
use firstpath_sim::config::Config;
use firstpath_sim::cosim::{self, Engine, Hardware, Kind, LaneReport};
use firstpath_sim::input::{Error, Result};
use firstpath_sim::vector::Vector;
use firstpath_sim::yosys;
use miette::IntoDiagnostic;
use serde::Serialize;

use crate::bundle::Bundle;
use crate::design::ConfigArg;
use crate::report::Report;
use crate::ui::{self, Outcome, Ui};

/// A packet to accept and one to reject.
const PACKETS: [Kind; 2] = [Kind::Multipath, Kind::Noise];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// The folder to write. Your own files in it are left alone
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
}

#[derive(Serialize)]
struct Summary {
    ok: bool,
    top: String,
    /// None if a check failed, as nothing is then written.
    out: Option<String>,
    results: Vec<Packet>,
    report: Option<Report>,
    /// What a missing tool would have added, and how to get it.
    left_out: Vec<String>,
}

#[derive(Serialize)]
struct Packet {
    vector: &'static str,
    engine: &'static str,
    pulses: usize,
    lanes: Vec<LaneReport>,
    clocks: Option<usize>,
    latency_clocks: Option<usize>,
    failures: Vec<String>,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let config = args.config.read()?;
    check_folder(&args.out)?;
    let mut bundle = Bundle::new(&config)?;
    let seeded = |&kind| cosim::seeded(config.core(), &StsLayout::default(), kind, 1);
    let vectors: Vec<Vector> =
        PACKETS.iter().map(seeded).collect::<Result<_, _>>().map_err(Error::from)?;

    let mut left_out = Vec::new();
    let engine = best_engine(&mut left_out);
    let yosys = yosys::find().inspect_err(|error| {
        left_out.push(format!("Resources and timing, as {error}: {}.", error.remedy()));
    });
    let (results, report) = {
        let _waiting = ui::waiting("Co-simulating and synthesising");
        rayon::join(
            || simulate(&config, &vectors, engine),
            || yosys.is_ok().then(|| Report::new(&config, &bundle.tops.core, None)).transpose(),
        )
    };
    let (results, report) = (results?, report?);

    let (ok, top) = (results.iter().all(|it| it.failures.is_empty()), bundle.tops.core.top.clone());
    if ok {
        let files =
            vectors.iter().zip(PACKETS).flat_map(|(vector, kind)| vector.files(kind.name()));
        files.for_each(|(name, bytes)| bundle.add(format!("cosim/{name}"), bytes));
        if let Some(report) = &report {
            let json = serde_json::to_string_pretty(report).into_diagnostic()?;
            bundle.add(format!("reports/{top}.json"), json + "\n");
            bundle.add(format!("reports/{top}.md"), report.text(Report::DEPTH, true));
        }
        bundle.write(&args.out)?;
    }
    let out = ok.then(|| args.out.display().to_string());
    let summary = Summary { ok, top, out, results, report, left_out };
    ui.result(&summary, || summary.text(&config))?;
    Ok(Outcome::of(ok))
}

/// The folder is written last, so this refuses an impossible one before the slow steps.
fn check_folder(folder: &Path) -> Result<()> {
    match folder.ancestors().find(|path| path.exists()) {
        Some(path) if !path.is_dir() => {
            Err(Error::io(path, "write in", std::io::ErrorKind::NotADirectory.into()))
        }
        _ => Ok(()),
    }
}

/// Icarus if it is there, as it shows X and needs no long build.
fn best_engine(left_out: &mut Vec<String>) -> Engine {
    let Err(error) = Engine::Icarus.find_tools() else { return Engine::Icarus };
    if Engine::Verilator.find_tools().is_ok() {
        return Engine::Verilator;
    }
    left_out.push(format!(
        "Simulation of the Verilog itself, as {error}: {}. The rust-hdl description that it is \
         printed from was simulated instead.",
        error.remedy()
    ));
    Engine::RustHdl
}

fn simulate(config: &Config, vectors: &[Vector], engine: Engine) -> Result<Vec<Packet>> {
    let hardware = Hardware::emit(config.name(), config.core(), Top::Core)?;
    let packets = vectors.iter().zip(PACKETS).map(|(vector, kind)| {
        let cosim::Report { lanes, clocks, latency_clocks, failures, .. } =
            cosim::check(vector, &hardware, engine)?;
        let (pulses, engine) = (vector.layout.pulses(), engine.name());
        Ok(Packet { vector: kind.name(), engine, pulses, lanes, clocks, latency_clocks, failures })
    });
    packets.collect()
}

impl Summary {
    fn text(&self, config: &Config) -> String {
        let mut lines = vec![("Core", self.top.clone())];
        for packet in &self.results {
            lines.push(("Packet", packet.line()));
            lines.extend(packet.failures.iter().map(|failure| ("FAILED", failure.clone())));
        }
        if let Some(clocks) = self.results.iter().filter_map(|packet| packet.latency_clocks).max() {
            let ns = 1000.0 * clocks as f64 / config.clock_mhz();
            lines.push((
                "Latency",
                format!("{clocks} clocks ({ns:.0} ns) from the last sample to the verdict"),
            ));
        }
        if let Some(report) = &self.report {
            lines.extend([
                ("Resources", report.resource_line()),
                ("Logic delay", report.delay_line()),
            ]);
        }
        lines.extend(self.left_out.iter().map(|what| ("Left out", what.clone())));
        lines.push(match self.out.as_deref().map(Path::new) {
            Some(out) => {
                let [rtl, datasheet] = ["rtl", "datasheet.md"].map(|name| out.join(name));
                (
                    "Files",
                    format!("Verilog in {}; start with {}", rtl.display(), datasheet.display()),
                )
            }
            None => ("Files", "none written, because a check failed".into()),
        });
        lines.iter().map(|(label, line)| format!("{label:<12} {line}\n")).collect()
    }
}

impl Packet {
    fn line(&self) -> String {
        let verdict = |lane: &LaneReport| match (lane.accept, lane.metric) {
            (Some(true), Some(metric)) => format!("accept (metric {metric})"),
            (Some(false), Some(metric)) => format!("reject (metric {metric})"),
            _ => "X".into(),
        };
        let verdicts = self.lanes.iter().map(verdict).collect::<Vec<_>>().join(", ");
        let agrees = if self.failures.is_empty() { "matches" } else { "DIFFERS from" };
        let Self { vector, pulses, engine, .. } = self;
        let clocks = self.clocks.unwrap_or(0);
        format!(
            "{vector}, {pulses} pulses: {verdicts}; {engine} {agrees} the model over {clocks} clocks"
        )
    }
}
