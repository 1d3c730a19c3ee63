//! The `report` command.

use firstpath::report::SynthesisReport;
use firstpath_hdl::Top;

use crate::cli::design::{self, ConfigArg};
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// The top to synthesise
    #[arg(long, value_parser = design::top_parser(), ignore_case = true, default_value = "core")]
    top: Top,
    /// Also place and route on a Lattice ECP5, and exit with 1 if that misses the clock
    #[arg(long)]
    routed: bool,
    /// Levels of blocks in the table. JSON has them all
    #[arg(long, default_value_t = SynthesisReport::DEPTH, value_name = "LEVELS")]
    depth: usize,
    /// Print a Markdown document
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let config = args.config.read()?;
    let doing = if args.routed { "Synthesising, placing and routing" } else { "Synthesising" };
    let report = {
        let _waiting = ui::waiting(&format!("{doing} {}_{}", config.name(), args.top.name()));
        if args.routed {
            SynthesisReport::with_routing(&config, args.top)
        } else {
            SynthesisReport::new(&config, args.top)
        }?
    };
    ui.result(&report, || match args.markdown {
        true => report.markdown(args.depth),
        false => report.text(args.depth),
    })?;
    Ok(Outcome::of(report.routed.is_none_or(|routed| routed.meets_clock)))
}
