//! The `firstpath` command.

mod axi;
mod cosim;
mod link;
mod prove;
mod receive;
mod ui;

use std::process::ExitCode;

use clap::Parser;
use serde_json::json;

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
    // Unwrapped, so that a path or a command in a message can be copied and searched for.
    let _ = miette::set_hook(Box::new(|_| {
        Box::new(miette::MietteHandlerOpts::new().wrap_lines(false).force_graphical(true).build())
    }));
    if let Err(error) = firstpath_sim::output::clean_up_on_signals() {
        ui::note(format!("Ctrl-C may leave temporary files behind: {error}"));
    }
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
            ui::note(format!("{error:?}"));
            if ui.json {
                let remedy = error.help().map(|help| help.to_string());
                let json = json!({ "ok": false, "error": error.to_string(), "remedy": remedy });
                let _ = ui::print(format!("{json:#}"));
            }
            ExitCode::from(2)
        }
    }
}
