//! The `vector` command.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use firstpath_model::{Prf, StsLayout};
use firstpath_sim::cosim::{self, Kind};
use firstpath_sim::formats::input::Result;
use firstpath_sim::formats::vector::{Case, Vector};
use serde_json::json;

use crate::cli::design::ConfigArg;
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// The folder to write KIND-SEED.toml and its samples in
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Kinds of vector, separated by commas [default: all of them]
    #[arg(long, value_delimiter = ',', value_parser = kind_names())]
    kind: Vec<String>,
    /// Chooses the keys, Vs, taps, channels and noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The pulse repetition frequency
    #[arg(long, value_parser = ["hprf", "bprf"], default_value = "hprf")]
    prf: String,
    /// A segment's length in units of 1,024 samples: 16, 32, 64, 128 or 256 [default: 64, or 16
    /// after a fault case]
    #[arg(long, value_name = "K")]
    segment_length: Option<u32>,
    /// Segments in the packet, 1 to 4
    #[arg(long, default_value_t = 1)]
    segments: u32,
}

fn kind_names() -> PossibleValuesParser {
    let cases = Case::ALL.iter().map(|case| case.name());
    PossibleValuesParser::new(Kind::ALL.iter().map(|kind| kind.name()).chain(cases))
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let core = *args.config.read()?.core();
    let prf = if args.prf == "bprf" { Prf::Bprf } else { Prf::Hprf };
    let layout = |usual| StsLayout::new(prf, args.segment_length.unwrap_or(usual), args.segments);
    let chosen = |name: &str| args.kind.is_empty() || args.kind.iter().any(|it| it == name);
    let packets = (Kind::ALL.iter().filter(|kind| chosen(kind.name())))
        .map(|&kind| Ok((kind.name(), cosim::seeded(&core, &layout(64)?, kind, args.seed)?)));
    let cases = (Case::ALL.iter().filter(|case| chosen(case.name())))
        .map(|&case| Ok((case.name(), cosim::seeded_case(&core, &layout(16)?, case, args.seed)?)));
    let vectors: Vec<(&str, Vector)> = packets.chain(cases).collect::<Result<_>>()?;

    let mut written = Vec::new();
    for (name, vector) in vectors {
        let stem = format!("{name}-{}", args.seed);
        let made = vector.files(&stem);
        written.push(args.out.join(&made[0].0).display().to_string());
        ui::replace_folder(&args.out, &stem, &made)?;
    }
    ui.result(&json!({ "vectors": written }), || written.join("\n"))?;
    Ok(Outcome::Passed)
}
