//! The `firstpath` command.

mod axi;
mod bundle;
mod cosim;
mod design;
mod link;
mod prove;
mod receive;
mod report;
mod setup;
mod sts;
mod ui;

use std::process::ExitCode;

use clap::Parser;
use serde_json::json;

use ui::{Outcome, Ui};

const AFTER_HELP: &str = "\
Exit status: 0 for success, 1 for a failed check, 2 for bad input or a missing tool.

Example:
  firstpath init radio.toml
  firstpath build radio.toml";

#[derive(Parser)]
#[command(version, about, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    ui: Ui,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write the Verilog, constraints, Vivado scripts, driver, testbench and datasheet
    #[command(after_help = "Example:\n  firstpath generate radio.toml --out ip/firstpath")]
    Generate(bundle::Args),
    #[command(flatten)]
    Cosim(cosim::Command),
    /// Synthesise with Yosys, and give resources by block, logic delay and the critical path
    #[command(after_help = "Example:\n  firstpath report radio.toml --top axi --markdown")]
    Report(report::Args),
    #[command(flatten)]
    Prove(prove::Command),
    #[command(flatten)]
    Link(link::Command),
    #[command(flatten)]
    Receive(receive::Command),
    /// Print blocks of the scrambled timestamp sequence, one a line, in hex
    #[command(after_help = "Example:\n  firstpath sts --key 14148674d1d336aaf86050a814eb220f \
                            --v 362eeb34c44fa8fbd37ec3ca1f9a3de4 --blocks 2")]
    Sts(sts::Args),
    /// Write a configuration file with every key explained
    #[command(after_help = "Example:\n  firstpath init radio.toml")]
    Init(setup::InitArgs),
    /// Print a script that completes firstpath's commands and flags in a shell
    #[command(after_help = "Example:\n  source <(firstpath completions bash)")]
    Completions(setup::CompletionsArgs),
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
        Command::Generate(args) => bundle::run(&args, &ui),
        Command::Cosim(command) => cosim::run(command, &ui),
        Command::Report(args) => report::run(&args, &ui),
        Command::Prove(command) => prove::run(command, &ui),
        Command::Link(command) => link::run(command, &ui),
        Command::Receive(command) => receive::run(command, &ui),
        Command::Sts(args) => sts::run(&args, &ui),
        Command::Init(args) => setup::init(&args, &ui),
        Command::Completions(args) => setup::completions(&args, &ui),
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
