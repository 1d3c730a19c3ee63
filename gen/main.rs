//! The `firstpath` command.

mod axi;
mod cosim;
mod link;
mod prove;
mod receive;
mod ui;

use std::process::ExitCode;

use clap::Parser;

use ui::{Outcome, Ui};

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    ui: Ui,
}

#[derive(clap::Subcommand)]
enum Command {
    #[command(flatten)]
    Cosim(cosim::Command),
    #[command(flatten)]
    Prove(prove::Command),
    #[command(flatten)]
    Link(link::Command),
    #[command(flatten)]
    Receive(receive::Command),
}

fn main() -> ExitCode {
    let Cli { command, ui } = Cli::parse();
    let outcome = match command {
        Command::Cosim(command) => cosim::run(command, &ui),
        Command::Prove(command) => prove::run(command, &ui),
        Command::Link(command) => link::run(command, &ui),
        Command::Receive(command) => receive::run(command, &ui),
    };
    match outcome {
        Ok(Outcome::Passed) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Err(error) => {
            eprintln!("{error:?}");
            ExitCode::from(2)
        }
    }
}
