//! The `prove` command: the security properties, on the emitted Verilog, at any depth.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use firstpath::prove::{self, Options};

use crate::cli::design::ConfigArg;
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Prove the security properties on the Verilog, with no bound on depth
    #[command(
        after_help = "Examples:\n  firstpath prove\n  firstpath prove radio.toml --rtl ip --planted-faults"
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
        value_parser = PossibleValuesParser::new(prove::property_names()))]
    property: Vec<String>,
    /// Also plant a fault for each proof, and fail unless that proof refutes it
    #[arg(long)]
    planted_faults: bool,
    /// Where the harnesses, scripts and waveforms go
    #[arg(long, value_name = "DIR", default_value = "build/proofs")]
    out: PathBuf,
}

pub fn run(Command::Prove(args): Command, ui: &Ui) -> miette::Result<Outcome> {
    let config = args.config.read()?;
    let mut options = Options::default();
    options.rtl = args.rtl;
    options.properties = args.property;
    options.planted_faults = args.planted_faults;

    let bar = ui::progress(0, "Proving");
    let findings = prove::run(&config, &options, |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    })?;
    drop(bar);
    ui::replace_folder(&args.out, "prove", &findings.files)?;
    ui.result(&findings, || findings.text(&args.out))?;
    Ok(Outcome::of(findings.ok))
}
