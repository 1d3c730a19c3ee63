//! The `prove` command: the security properties, on the emitted Verilog, at any depth.

mod catalog;
mod formal;
mod harness;
mod rtl;
mod simulate;
mod text;
mod verdict;

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use firstpath_hdl::Top;
use firstpath_sim::config::Config;
use firstpath_sim::cosim;
use firstpath_sim::input::{Error, Result};
use firstpath_sim::tool::Tool;
use rayon::prelude::*;
use serde::Serialize;

use self::catalog::{ASSUMPTIONS, PROPERTIES, Proof, Property};
use self::rtl::Rtl;
use self::verdict::{Status, Verdict};
use crate::design::{self, ConfigArg};
use crate::ui::{self, Outcome, Ui};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Prove the security properties on the Verilog, with no bound on depth
    #[command(
        after_help = "Examples:\n  firstpath prove\n  firstpath prove radio.toml --rtl ip/rtl --planted-faults"
    )]
    Prove(Args),
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// Prove the Verilog in this folder as it stands, instead of generating it
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Only these properties
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true,
        value_parser = PossibleValuesParser::new(PROPERTIES.iter().map(|property| property.name)))]
    property: Vec<String>,
    /// Also plant a fault for each proof, and fail unless that proof refutes it
    #[arg(long)]
    planted_faults: bool,
    /// Where the harnesses, scripts and waveforms go
    #[arg(long, value_name = "DIR", default_value = "build/proofs")]
    out: PathBuf,
}

#[derive(Serialize)]
struct Findings {
    ok: bool,
    assumptions: &'static [&'static str],
    properties: Vec<Finding>,
}

#[derive(Serialize)]
struct Finding {
    name: &'static str,
    statement: &'static str,
    proved: bool,
    status: Status,
    proofs: Vec<Verdict>,
    planted: Vec<Verdict>,
}

/// One run of one proof.
struct Job {
    proof: &'static Proof,
    lane: u32,
    plant: bool,
}

pub fn run(Command::Prove(args): Command, ui: &Ui) -> miette::Result<Outcome> {
    let config = args.config.read()?;
    for tool in [Tool::YOSYS, formal::ABC, Tool::IVERILOG, Tool::VVP] {
        tool.find()?;
    }
    let rtl = read_rtl(&config, args.rtl.as_deref())?;
    let chosen = |property: &&Property| {
        args.property.is_empty()
            || args.property.iter().any(|it| it.eq_ignore_ascii_case(property.name))
    };
    let properties: Vec<&Property> = PROPERTIES.iter().filter(chosen).collect();

    let jobs = jobs(&properties, config.core().lanes, args.planted_faults);
    let progress = ui::progress(jobs.len() as u64, "proving");
    let mut verdicts = (jobs.par_iter().with_max_len(1))
        .map(|job| Verdict::of(job.proof, &rtl, config.core(), job.lane, job.plant))
        .inspect(|_| progress.inc(1))
        .collect::<Result<Vec<_>>>()?;
    drop(progress);

    let files: Vec<_> = verdicts.iter_mut().flat_map(|it| std::mem::take(&mut it.files)).collect();
    ui::replace_folder(&args.out, "prove", &files)?;
    let properties: Vec<_> = properties.iter().map(|it| Finding::of(it, &mut verdicts)).collect();
    let ok = (properties.iter()).all(|it| it.proved && it.planted.iter().all(Verdict::caught));
    let findings = Findings { ok, assumptions: ASSUMPTIONS, properties };
    ui.result(&findings, || text::render(&findings, &args.out))?;
    Ok(Outcome::of(ok))
}

fn read_rtl(config: &Config, folder: Option<&Path>) -> Result<Rtl> {
    if let Some(folder) = folder {
        let (top, sources) = cosim::read_rtl(folder, "_axi", config.core())?;
        let prefix = top.trim_end_matches("_axi");
        return Rtl::new(
            prefix,
            sources.iter().map(|source| format!("{}\n", source.text)).collect(),
        );
    }
    let design = design::emit(config, Top::Axi)?;
    Rtl::new(config.name(), design.modules.iter().map(|module| &*module.text).collect())
}

fn jobs(properties: &[&'static Property], lanes: u32, planted_faults: bool) -> Vec<Job> {
    let mut jobs = Vec::new();
    for proof in properties.iter().flat_map(|property| property.proofs) {
        let lanes = if proof.for_each_lane { lanes } else { 1 };
        jobs.extend((0..lanes).map(|lane| Job { proof, lane, plant: false }));
        jobs.extend(planted_faults.then_some(Job { proof, lane: 0, plant: true }));
    }
    jobs
}

impl Finding {
    /// Takes the property's own out of `verdicts`.
    fn of(property: &Property, verdicts: &mut Vec<Verdict>) -> Self {
        let own =
            verdicts.extract_if(.., |it| property.proofs.iter().any(|proof| proof.name == it.name));
        let (planted, proofs): (Vec<_>, Vec<_>) = own.partition(|it| it.planted_fault.is_some());
        let status = proofs.iter().map(|it| it.status).max().unwrap_or(Status::Bounded);
        let Property { name, statement, .. } = *property;
        Self { name, statement, proved: status == Status::Proved, status, proofs, planted }
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Error::io(path, "read", error))
}
