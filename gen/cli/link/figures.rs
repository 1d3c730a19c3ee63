//! `firstpath figures`.

use std::path::PathBuf;

use firstpath::figures::{self, Effort};
use serde_json::json;

use super::Threads;
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// The folder for the plots and claims.md
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run fewer trials, with tolerances to match
    #[arg(long)]
    quick: bool,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let effort = if args.quick { Effort::Quick } else { Effort::Full };
    let bar = ui::progress(1, "Experiments");
    let show = |done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    };
    let figures = args.threads.run(|| figures::run(effort, show))??;
    drop(bar);

    ui::replace_folder(&args.out, "figures", &figures.files)?;
    let (claims, ok) = (&figures.claims, figures.all_hold());
    let names: Vec<_> = figures.files.iter().map(|file| &file.0).collect();
    ui.result(&json!({ "ok": ok, "claims": claims, "files": names }), || {
        let held = claims.iter().filter(|claim| claim.holds).count();
        let (table, all, folder) = (figures.table(), claims.len(), args.out.display());
        format!("{table}\n\n{held} of {all} claims hold. The plots are in {folder}.")
    })?;
    Ok(Outcome::of(ok))
}
