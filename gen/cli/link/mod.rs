//! Link simulation and its arithmetic.

mod figures;
mod range;
mod simulate;
mod threshold;

use firstpath::simulate::rho_text;
use firstpath_sim::formats::input::Error;

use crate::cli::ui::{Outcome, Ui};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Work out a lane's threshold, and state what it guarantees
    #[command(
        after_help = "Example:\n  firstpath threshold --rho 2^-48 --pulses 8192 --bound energy"
    )]
    Threshold(threshold::Args),
    /// Count how often a core or the whole receiver accepts, in a channel or under attack
    #[command(
        after_help = "Example:\n  firstpath simulate examples/scenarios/paper.toml --plot miss.svg"
    )]
    Simulate(simulate::Args),
    /// Join the results of `simulate --shard`
    #[command(after_help = "Example:\n  firstpath merge shard-*.json --csv counts.csv")]
    Merge(simulate::MergeArgs),
    /// Repeat the paper's experiments, as plots and a table of claims
    #[command(after_help = "Example:\n  firstpath figures --out figures")]
    Figures(figures::Args),
    /// Turn the six timestamps of a double-sided two-way exchange into a distance
    #[command(
        after_help = "Example:\n  firstpath range 0xffffff0000 500000 64397600 63836326 191631526 192197062"
    )]
    Range(range::Args),
}

pub fn run(command: Command, ui: &Ui) -> miette::Result<Outcome> {
    match command {
        Command::Threshold(args) => threshold::run(&args, ui),
        Command::Simulate(args) => simulate::run(&args, ui),
        Command::Merge(args) => simulate::merge(&args, ui),
        Command::Figures(args) => figures::run(&args, ui),
        Command::Range(args) => range::run(&args, ui),
    }
}

#[derive(clap::Args)]
struct Threads {
    /// Threads to use; the results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        let refuse =
            |error| Error::new(format!("cannot start threads: {error}"), "use fewer `--threads`");
        Ok(pool.build().map_err(refuse)?.install(work))
    }
}

/// A flag's number, with the minus sign as a document may have typeset it.
fn number(text: &str) -> Result<f64, &'static str> {
    firstpath_sim::formats::input::number(text).ok_or("give a number, such as 40 or -21.5")
}

/// A flag's count, which may be written like 1e6 or 10_000.
fn whole(text: &str) -> Result<u64, &'static str> {
    let value =
        number(text).ok().filter(|value| value.fract() == 0.0 && (0.0..9e15).contains(value));
    value.map(|value| value as u64).ok_or("give a whole number, such as 8192 or 1e6")
}
