//! Co-simulation, and seeded vectors for it.

mod check;
mod junit;
mod vector;

use crate::ui::{Outcome, Ui};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run vectors on the models or the hardware, and compare every output on every clock
    #[command(
        after_help = "Example:\n  firstpath cosim vectors/*.toml --engine icarus,verilator --junit cosim.xml"
    )]
    Cosim(check::Args),
    /// Make seeded test vectors for a configuration
    #[command(after_help = "Example:\n  firstpath vector radio.toml --out vectors --seed 7")]
    Vector(vector::Args),
}

pub fn run(command: Command, ui: &Ui) -> miette::Result<Outcome> {
    match command {
        Command::Cosim(args) => check::run(&args, ui),
        Command::Vector(args) => vector::run(&args, ui),
    }
}
