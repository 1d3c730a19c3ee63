//! The `vector` command.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use firstpath_model::{Prf, StsLayout};
use firstpath_sim::cosim::{self, Kind};
use firstpath_sim::input::Error;
use serde_json::json;

use crate::design::ConfigArg;
use crate::ui::{self, Outcome, Ui};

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
    /// Chooses the key, V, channel and noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The pulse repetition frequency
    #[arg(long, value_parser = ["hprf", "bprf"], default_value = "hprf")]
    prf: String,
    /// A segment's length in units of 1,024 samples: 16, 32, 64, 128 or 256
    #[arg(long, value_name = "K", default_value_t = 64)]
    segment_length: u32,
    /// Segments in the packet, 1 to 4
    #[arg(long, default_value_t = 1)]
    segments: u32,
}

fn kind_names() -> PossibleValuesParser {
    PossibleValuesParser::new(Kind::ALL.iter().map(|kind| kind.name()))
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let config = args.config.read()?;
    let prf = if args.prf == "bprf" { Prf::Bprf } else { Prf::Hprf };
    let layout = StsLayout::new(prf, args.segment_length, args.segments).map_err(Error::from)?;
    let chosen =
        |kind: &&Kind| args.kind.is_empty() || args.kind.iter().any(|it| it == kind.name());

    let mut written = Vec::new();
    for &kind in Kind::ALL.iter().filter(chosen) {
        let vector = cosim::seeded(config.core(), &layout, kind, args.seed).map_err(Error::from)?;
        let stem = format!("{}-{}", kind.name(), args.seed);
        let made = vector.files(&stem);
        written.push(args.out.join(&made[0].0).display().to_string());
        ui::replace_folder(&args.out, &stem, &made)?;
    }
    ui.result(&json!({ "vectors": written }), || written.join("\n"))?;
    Ok(Outcome::Passed)
}
