//! The `cosim` command.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use firstpath::check::{Check, Options};
use firstpath_hdl::Top;
use firstpath_sim::cosim::Engine;
use firstpath_sim::formats::output;

use crate::design;
use crate::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// Vector files
    #[arg(required = true, value_name = "VECTOR")]
    vectors: Vec<PathBuf>,
    /// Engines, separated by commas [default: rust-hdl, or icarus with --rtl]
    #[arg(long, value_delimiter = ',', value_parser = engine_names())]
    engine: Vec<String>,
    /// The top to drive, which must have the ports of core or of axi
    #[arg(long, value_parser = design::top_parser(), ignore_case = true, default_value = "core")]
    top: Top,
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

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let outputs: Vec<PathBuf> = args.junit.iter().chain(&args.vcd).cloned().collect();
    ui::check_distinct(&args.vectors, &outputs)?;
    let named = |name: &str| args.engine.iter().any(|given| given == name);
    let chosen = |engine: &Engine| {
        named(engine.name()) || (named("all") && (args.rtl.is_none() || engine.reads_verilog()))
    };
    let mut options = Options::default();
    options.engines = Engine::ALL.iter().copied().filter(chosen).collect();
    (options.top, options.faults) = (args.top, args.faults);
    (options.rtl, options.vcd) = (args.rtl.clone(), args.vcd.clone());

    let check = Check::run(&args.vectors, &options, ui::counting("Co-simulating"))?;
    check.notes.iter().for_each(ui::note);
    if let Some(path) = &args.junit {
        output::write_file(path, check.junit())?;
    }
    ui.result(&check, || check.text())?;
    Ok(Outcome::of(check.ok))
}
