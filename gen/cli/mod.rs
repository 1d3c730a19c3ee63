//! The `firstpath` command. It is in the library so that the Python package can run it too.

// It fills in options as any caller of the library must.
#![allow(clippy::field_reassign_with_default)]

mod cosim;
mod design;
mod generate;
mod link;
mod prove;
mod radio;
mod receive;
mod report;
mod setup;
mod sts;
mod sweep;
mod ui;
mod vector;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;
use clap::error::{ContextKind, ContextValue};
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
    /// Generate a core, co-simulate it on whole packets, and report its resources and timing
    #[command(after_help = "Example:\n  firstpath build radio.toml --out build")]
    Build(generate::BuildArgs),
    /// Write the Verilog, constraints, Vivado scripts, driver, testbench and datasheet
    #[command(after_help = "Example:\n  firstpath generate radio.toml --out ip/firstpath")]
    Generate(generate::Args),
    /// Run vectors on the models or the hardware, and compare every output on every clock
    #[command(after_help = "Example:\n  firstpath cosim vectors/*.toml --engine icarus,verilator \
                            --junit cosim.xml")]
    Cosim(cosim::Args),
    /// Make seeded test vectors for a configuration, with the fault cases among them
    #[command(after_help = "Example:\n  firstpath vector radio.toml --out vectors --seed 7")]
    Vector(vector::Args),
    /// Synthesise with Yosys, and give resources by block, logic delay and the critical path
    #[command(after_help = "Example:\n  firstpath report radio.toml --top axi --markdown")]
    Report(report::Args),
    /// Vary a core's keys, and set each core's LUTs against its sensitivity
    #[command(after_help = "Example:\n  firstpath sweep --vary clamp_bits=1,4,6 \
                            --vary sample_bits=6,8 --snr-db -21 --out sweep")]
    Sweep(sweep::Args),
    #[command(flatten)]
    Prove(prove::Command),
    #[command(flatten)]
    Link(link::Command),
    #[command(flatten)]
    Receive(receive::Command),
    #[command(flatten)]
    Radio(radio::Command),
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

/// Runs a command line, which starts with the program's name, and returns the exit status. It takes
/// over the process's signals, so a program calls it once and then exits.
pub fn run(words: Vec<OsString>) -> u8 {
    let status = match Cli::try_parse_from(&words) {
        Ok(cli) => dispatch(cli),
        Err(error) => refuse_usage(error, &words),
    };
    let _ = std::io::stdout().flush();
    status
}

fn dispatch(Cli { command, ui }: Cli) -> u8 {
    // Unwrapped, so that a path or a command in a message can be copied and searched for.
    let _ = miette::set_hook(Box::new(|_| {
        Box::new(miette::MietteHandlerOpts::new().wrap_lines(false).force_graphical(true).build())
    }));
    if let Err(error) = firstpath_sim::tools::clean_up_on_signals() {
        ui::note(format!("Ctrl-C may leave temporary files behind: {error}"));
    }
    let outcome = match command {
        Command::Build(args) => generate::build(&args, &ui),
        Command::Generate(args) => generate::run(&args, &ui),
        Command::Cosim(args) => cosim::run(&args, &ui),
        Command::Vector(args) => vector::run(&args, &ui),
        Command::Report(args) => report::run(&args, &ui),
        Command::Sweep(args) => sweep::run(&args, &ui),
        Command::Prove(command) => prove::run(command, &ui),
        Command::Link(command) => link::run(command, &ui),
        Command::Receive(command) => receive::run(command, &ui),
        Command::Radio(command) => radio::run(command, &ui),
        Command::Sts(args) => sts::run(&args, &ui),
        Command::Init(args) => setup::init(&args, &ui),
        Command::Completions(args) => setup::completions(&args, &ui),
    };
    match outcome {
        Ok(Outcome::Passed) => 0,
        Ok(Outcome::Failed) => 1,
        Err(error) => {
            ui::note(format!("{error:?}"));
            if ui.json {
                print_refusal(&error.to_string(), error.help().map(|help| help.to_string()));
            }
            2
        }
    }
}

/// Prints clap's message, which must not repeat a stray word of a key.
fn refuse_usage(mut error: clap::Error, words: &[OsString]) -> u8 {
    let is_hex = |word: &str| {
        word.len() >= 8 && word.chars().all(|c| c.is_ascii_hexdigit() || "xX :_,".contains(c))
    };
    if error.get(ContextKind::InvalidArg).is_some_and(|word| is_hex(&word.to_string())) {
        error.insert(ContextKind::InvalidArg, ContextValue::String("********".into()));
        let tip = "put hex digits after their flag, in quotes if they have spaces".into();
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip]));
    }
    if error.use_stderr() && words.iter().any(|word| word == "--json") {
        let text = error.render().to_string();
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        print_refusal(cause, Some("see `--help`".into()));
    }
    let _ = error.print();
    error.exit_code() as u8
}

fn print_refusal(cause: &str, remedy: Option<String>) {
    let _ = ui::print(format!("{:#}", json!({ "ok": false, "error": cause, "remedy": remedy })));
}
