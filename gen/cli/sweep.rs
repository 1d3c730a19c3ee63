//! The `sweep` command.

use std::path::PathBuf;

use firstpath::sweep::{Options, Sweep};
use firstpath_hdl::Top;
use firstpath_sim::formats::input::{self, Error};

use crate::cli::design::{self, ConfigArg};
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// A core's key and its values, such as clamp_bits=1,4,6 or cancel_taps=0..8. Repeat for a grid
    #[arg(long, value_name = "KEY=VALUES", default_values_t = Options::default().vary)]
    vary: Vec<String>,
    /// The link budget: name the smallest core that detects 99% at this SNR, or exit with 1
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = decibels)]
    snr_db: Option<f64>,
    /// The chance of a false accept in a packet
    #[arg(long, default_value = "2^-48")]
    rho: String,
    /// Monte Carlo trials for each core
    #[arg(long, default_value_t = Options::default().trials,
          value_parser = clap::value_parser!(u64).range(Options::TRIALS))]
    trials: u64,
    /// The top whose LUTs are counted
    #[arg(long, value_parser = design::top_parser(), ignore_case = true, default_value = "core")]
    top: Top,
    /// The folder for sweep.svg, sweep.csv and each core's configuration
    #[arg(long, value_name = "DIR", default_value = "sweep")]
    out: PathBuf,
}

fn decibels(text: &str) -> Result<f64, &'static str> {
    let value = input::number(text.to_lowercase().trim_end_matches("db"));
    value.filter(|db| db.abs() <= 100.0).ok_or("use a number from -100 to 100, such as -21.5")
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let base = args.config.read()?;
    let mut options = Options::default();
    options.rho = input::rho(&args.rho).map_err(Error::from)?;
    options.vary.clone_from(&args.vary);
    (options.snr_db, options.trials, options.top) = (args.snr_db, args.trials, args.top);
    let sweep = Sweep::run(&base, &options, ui::counting("Simulating and synthesising"))?;
    ui::replace_folder(&args.out, "sweep", &sweep.files()?)?;
    ui.result(&sweep, || sweep.text(&args.out))?;
    Ok(Outcome::of(sweep.ok))
}
