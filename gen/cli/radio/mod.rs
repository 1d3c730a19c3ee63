//! `transmit` and `exchange`, which run the transmitter and the whole radio.

mod exchange;
mod transmit;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use firstpath::exchange::Choice;
use firstpath_sim::cosim::Engine;

use crate::cli::ui::{Outcome, Ui};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Measure the distance between two simulated radios, by double-sided two-way ranging
    #[command(after_help = "Example:\n  \
        firstpath exchange --distance-m 7.77 --clock-ppm 20 --plot exchange.svg\n  \
        firstpath exchange --distance-m 7.77 --attack forged_sync --engine verilator")]
    Exchange(exchange::Args),
    /// Record one SP3 packet from the transmitter
    #[command(after_help = "Example:\n  \
        firstpath transmit --profile examples/profiles/bprf-qorvo.toml --out packet --engine icarus")]
    Transmit(transmit::Args),
}

pub fn run(command: Command, ui: &Ui) -> miette::Result<Outcome> {
    match command {
        Command::Exchange(args) => exchange::run(&args, ui),
        Command::Transmit(args) => transmit::run(&args, ui),
    }
}

#[derive(clap::Args)]
struct Hardware {
    /// The bit-true model, or the gates [default: model, or verilator with --rtl]
    #[arg(long, value_parser = engines(), ignore_case = true)]
    engine: Option<Engine>,
    /// Run the Verilog in this folder as it stands, instead of generating it
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
}

impl Hardware {
    fn choice(&self) -> Choice<'_> {
        let default = if self.rtl.is_some() { Engine::Verilator } else { Engine::Model };
        Choice { engine: self.engine.unwrap_or(default), rtl: self.rtl.as_deref() }
    }
}

/// The cycle model is of the core alone.
fn engines() -> impl TypedValueParser<Value = Engine> {
    one_of(Engine::ALL.iter().filter(|&&it| it != Engine::Cycle).map(|&it| (it.name(), it)))
}

/// A flag's value by its name, in which `-` and `_` are the same.
fn one_of<T: Clone + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    let plain = |name: &str| name.to_lowercase().replace('-', "_");
    let spellings = |name: &'static str| {
        clap::builder::PossibleValue::new(name).alias(&*name.replace('_', "-").leak())
    };
    let names = PossibleValuesParser::new(choices.iter().map(|it| spellings(it.0)));
    names.try_map(move |name| {
        let found = choices.iter().find(|it| plain(it.0) == plain(&name));
        found.map(|it| it.1.clone()).ok_or("there is no such choice")
    })
}
