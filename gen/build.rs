//! The main job in one call: generate a core or a radio, co-simulate it, and report on it.
//!
//! ```no_run
//! use firstpath::build::Build;
//! use firstpath_sim::formats::config::Config;
//!
//! let build = Build::run(&Config::read("radio.toml".as_ref())?, "ip/radio".as_ref())?;
//! assert!(build.ok, "{}", build.text());
//! # Ok::<(), firstpath::Error>(())
//! ```

use std::path::{Path, PathBuf};

use firstpath_hdl::Top;
use firstpath_model::StsLayout;
use firstpath_sim::cosim::{self, Engine, Hardware, Kind, LaneReport};
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::vector::Vector;
use firstpath_sim::tools::yosys;
use serde::Serialize;

use crate::bundle::Bundle;
use crate::check::{Check, RecordingKind, Recordings, Run};
pub use crate::released::in_build::*;
use crate::report::SynthesisReport;
use crate::{Error, Result, check};

/// A packet to accept and one to reject.
const PACKETS: [Kind; 2] = [Kind::Multipath, Kind::Noise];

/// What a receiver is given. `cosim --top rx` runs every kind.
const RECORDINGS: [RecordingKind; 1] = [RecordingKind::Short];

/// What a build did and found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Build {
    /// Whether the hardware matched the model.
    pub ok: bool,
    /// The module that was simulated and synthesised: the core, or with `[radio]` the receiver.
    pub top: String,
    /// The folder. None if a check failed, as nothing is then written.
    pub out: Option<String>,
    /// A packet to accept, and one to reject.
    pub results: Vec<PacketCheck>,
    /// With `[radio]`, seeded recordings through the whole receiver.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub receptions: Vec<Run>,
    /// None without Yosys.
    pub report: Option<SynthesisReport>,
    /// What a missing tool would have added, and how to get it.
    pub left_out: Vec<String>,
    /// Those of the [bundle](Bundle::notes).
    pub notes: Vec<String>,
    /// The copies that were kept of generated files that had been edited.
    #[serde(skip)]
    pub edited: Vec<PathBuf>,
    #[serde(skip)]
    clock_mhz: f64,
}

/// One seeded packet, through the core.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PacketCheck {
    /// Its kind.
    pub vector: &'static str,
    /// The best engine that is installed.
    pub engine: &'static str,
    /// Pulses in its STS.
    pub pulses: usize,
    /// What the engine showed.
    pub lanes: Vec<LaneReport>,
    /// Clocks simulated.
    pub clocks: Option<usize>,
    /// From the last beat that a lane needs to the verdict.
    pub latency_clocks: Option<usize>,
    /// All that went wrong.
    pub failures: Vec<String>,
}

impl Build {
    /// Writes the bundle to `folder`, with the vectors and the report, if the core matches the
    /// model. A mismatch is no error, and nor is a missing tool.
    pub fn run(config: &Config, folder: &Path) -> Result<Self> {
        check_folder(folder)?;
        let mut bundle = Bundle::new(config)?;
        let seeded = |&kind| cosim::seeded(config.core(), &StsLayout::default(), kind, 1);
        let vectors: Vec<Vector> = PACKETS.iter().map(seeded).collect::<Result<_, _>>()?;

        let mut left_out = Vec::new();
        let engine = best_engine(&mut left_out);
        let yosys = yosys::find().inspect_err(|error| {
            left_out.push(format!("Resources and timing, as {error}: {}.", error.remedy()));
        });
        let top = if config.core().radio.is_some() { Top::Rx } else { Top::Core };
        let ((results, receptions), report) = rayon::join(
            || (simulate(config, &vectors, engine), receive(config)),
            || yosys.is_ok().then(|| SynthesisReport::new(config, top)).transpose(),
        );
        let (results, receptions, report) = (results?, receptions?, report?);

        let ok = results.iter().all(|packet| packet.failures.is_empty())
            && receptions.iter().all(|reception| reception.ok);
        let top = format!("{}_{}", config.name(), top.name());
        let files =
            vectors.iter().zip(PACKETS).flat_map(|(vector, kind)| vector.files(kind.name()));
        files.for_each(|(name, bytes)| bundle.add(format!("cosim/{name}"), bytes));
        if let Some(report) = &report {
            bundle.add(format!("reports/{top}.json"), format!("{:#}\n", serde_json::json!(report)));
            bundle.add(format!("reports/{top}.md"), report.markdown(SynthesisReport::DEPTH));
        }
        let edited = if ok { bundle.write(folder)? } else { Vec::new() };
        let (out, notes) = (ok.then(|| folder.display().to_string()), bundle.notes().into());
        Ok(Self {
            ok,
            top,
            out,
            results,
            receptions,
            report,
            left_out,
            notes,
            edited,
            clock_mhz: config.clock_mhz(),
        })
    }

    /// A summary of a few lines.
    pub fn text(&self) -> String {
        let is_radio = !self.receptions.is_empty();
        let mut lines = vec![(if is_radio { "Receiver" } else { "Core" }, self.top.clone())];
        for packet in &self.results {
            lines.push((if is_radio { "Its core" } else { "Packet" }, packet.line()));
            lines.extend(packet.failures.iter().map(|failure| ("FAILED", failure.clone())));
        }
        for reception in &self.receptions {
            lines.push(("Recording", reception_line(reception)));
            lines.extend(reception.failures.iter().map(|failure| ("FAILED", failure.clone())));
        }
        let verdicts = self.results.iter().filter_map(|packet| packet.latency_clocks);
        if let Some(clocks) = self.receptions.iter().filter_map(|it| it.latency_clocks).max() {
            let us = clocks as f64 / self.clock_mhz;
            let line = format!("{clocks} clocks ({us:.1} us) from the STS's end to the interrupt");
            lines.push(("Latency", line));
        } else if let Some(clocks) = verdicts.max() {
            let ns = 1000.0 * clocks as f64 / self.clock_mhz;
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
                let [rtl, datasheet] = ["rtl", Bundle::DATASHEET].map(|name| out.join(name));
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

fn simulate(config: &Config, vectors: &[Vector], engine: Engine) -> Result<Vec<PacketCheck>> {
    let hardware = Hardware::emit(config.name(), config.core(), Top::Core)?;
    let packets = vectors.iter().zip(PACKETS).map(|(vector, kind)| {
        let cosim::VectorReport { lanes, clocks, latency_clocks, failures, .. } =
            cosim::check(vector, &hardware, engine)?;
        let (pulses, engine) = (vector.layout.pulses(), engine.name());
        Ok(PacketCheck {
            vector: kind.name(),
            engine,
            pulses,
            lanes,
            clocks,
            latency_clocks,
            failures,
        })
    });
    packets.collect()
}

/// On the fastest engine, as a recording is long. There are none without `[radio]`.
fn receive(config: &Config) -> Result<Vec<Run>> {
    if config.core().radio.is_none() {
        return Ok(Vec::new());
    }
    let recordings = Recordings { kinds: RECORDINGS.into(), ..Recordings::default() };
    Ok(Check::of_receiver(Some(config), &Default::default(), &recordings, |_, _| ())?.results)
}

fn reception_line(run: &Run) -> String {
    let causes = run.causes.as_ref().filter(|causes| !causes.is_empty());
    let causes = causes.map_or("no result".into(), |causes| causes.join(", "));
    format!("{}: {causes}; {}", run.vector, agreement(run.engine, run.ok, run.clocks))
}

fn agreement(engine: &str, ok: bool, clocks: Option<usize>) -> String {
    let agrees = if ok { "matches" } else { "DIFFERS from" };
    format!("{engine} {agrees} the model over {} clocks", clocks.unwrap_or(0))
}

impl PacketCheck {
    fn line(&self) -> String {
        let verdict = |lane: &LaneReport| match (check::verdict(lane), lane.metric) {
            (Some(verdict), Some(metric)) => format!("{verdict} (metric {metric})"),
            _ => "X".into(),
        };
        let verdicts = self.lanes.iter().map(verdict).collect::<Vec<_>>().join(", ");
        let agreement = agreement(self.engine, self.failures.is_empty(), self.clocks);
        format!("{}, {} pulses: {verdicts}; {agreement}", self.vector, self.pulses)
    }
}
