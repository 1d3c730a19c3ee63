//! The `cosim` command.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use firstpath::check::{Check, Options, RecordingKind, Recordings};
use firstpath::{Error, Result};
use firstpath_hdl::Top;
use firstpath_sim::cosim::Engine;
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::output;

use crate::cli::design;
use crate::cli::ui::{self, Outcome, Ui};

const DRIVEN_TOPS: &[Top] = &[Top::Core, Top::Axi, Top::Rx];

#[derive(clap::Args)]
pub struct Args {
    /// Vector files. With --top rx, at most one configuration [default: the one in --rtl, or else
    /// the default radio]
    #[arg(value_name = "VECTOR", required_unless_present = "top")]
    vectors: Vec<PathBuf>,
    /// Engines, separated by commas [default: rust-hdl, or icarus with --rtl; verilator for rx]
    #[arg(long, value_delimiter = ',', value_parser = engine_names())]
    engine: Vec<String>,
    /// The top to drive: core or axi with vectors, or rx with seeded random recordings [default: core]
    #[arg(long, value_parser = design::top_parser_listing(DRIVEN_TOPS), ignore_case = true)]
    top: Option<Top>,
    /// With --top rx, the kinds of recording, separated by commas [default: all]
    #[arg(long, value_delimiter = ',', value_parser = kind_names())]
    kind: Vec<String>,
    /// With --top rx, the first seed [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// With --top rx, how many seeds to draw each kind with [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    seeds: Option<u32>,
    /// Check the Verilog in this folder as it stands, instead of generating it
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Run every fault case before each vector's packet: lost samples, aborts, wipes and the rest
    #[arg(long)]
    faults: bool,
    /// Write the ports' waveform. Several runs each get a file, named after this one
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

fn engine_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Engine::ALL.iter().map(|engine| engine.name()).chain(["all"]))
}

fn kind_names() -> PossibleValuesParser {
    PossibleValuesParser::new(RecordingKind::ALL.iter().map(|kind| kind.name()))
}

impl Args {
    fn check_receiver(&self, options: &Options) -> Result<Check> {
        let config = match &self.vectors[..] {
            [] => None,
            [path] => Some(Config::read(path)?),
            _ => return Err(Error::new("`--top rx` takes one configuration", "name one, or none")),
        };
        let mut recordings = Recordings::default();
        let named = |kind: &RecordingKind| self.kind.iter().any(|name| name == kind.name());
        recordings.kinds.retain(|kind| self.kind.is_empty() || named(kind));
        let first = u64::from(self.seed.unwrap_or(1));
        recordings.seeds = (first..first + u64::from(self.seeds.unwrap_or(1))).collect();
        Check::of_receiver(config.as_ref(), options, &recordings, ui::counting("Co-simulating"))
    }

    fn check_vectors(&self, options: &Options) -> Result<Check> {
        if !self.kind.is_empty() || self.seed.or(self.seeds).is_some() {
            let cause = "`--kind`, `--seed` and `--seeds` choose the receiver's recordings";
            return Err(Error::new(cause, "add `--top rx`, or leave them out"));
        }
        Check::run(&self.vectors, options, ui::counting("Co-simulating"))
    }
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let outputs: Vec<PathBuf> = args.junit.iter().chain(&args.vcd).cloned().collect();
    ui::check_distinct(&args.vectors, &outputs)?;
    let named = |name: &str| args.engine.iter().any(|given| given == name);
    let top = args.top.unwrap_or(Top::Core);
    let can_run = |engine: &Engine| match engine {
        Engine::Model | Engine::Cycle if top == Top::Rx => false,
        _ => args.rtl.is_none() || engine.reads_verilog(),
    };
    let chosen = |engine: &Engine| named(engine.name()) || (named("all") && can_run(engine));
    let mut options = Options::default();
    options.engines = Engine::ALL.iter().copied().filter(chosen).collect();
    (options.top, options.faults) = (top, args.faults);
    (options.rtl, options.vcd) = (args.rtl.clone(), args.vcd.clone());

    let check =
        if top == Top::Rx { args.check_receiver(&options) } else { args.check_vectors(&options) }?;
    check.notes.iter().for_each(ui::note);
    if let Some(path) = &args.junit {
        output::write_file(path, check.junit())?;
    }
    ui.result(&check, || check.text())?;
    Ok(Outcome::of(check.ok))
}
