//! The `generate` and `build` commands.

use std::path::PathBuf;

use firstpath::build::Build;
use firstpath::bundle::Bundle;
use serde_json::json;

use crate::cli::design::ConfigArg;
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// The folder to write. Your own files in it are left alone
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let bundle = Bundle::new(&args.config.read()?)?;
    ui::note_edited(&bundle.write(&args.out)?);
    let notes = bundle.notes();
    notes.iter().for_each(ui::note);
    let tops: Vec<&str> = bundle.tops().map(|design| design.top.as_str()).collect();
    let (out, files) = (args.out.display().to_string(), bundle.files().keys().collect::<Vec<_>>());
    let json = json!({ "ok": true, "out": out, "tops": tops, "files": files, "notes": notes });
    ui.result(&json, || {
        let (count, datasheet) = (files.len(), args.out.join(Bundle::DATASHEET));
        format!("Wrote {count} files for {}.\nStart with {}.", tops.join(", "), datasheet.display())
    })?;
    Ok(Outcome::Passed)
}

#[derive(clap::Args)]
pub struct BuildArgs {
    #[command(flatten)]
    config: ConfigArg,
    /// The folder to write. Your own files in it are left alone
    #[arg(long, value_name = "DIR", default_value = "build")]
    out: PathBuf,
}

pub fn build(args: &BuildArgs, ui: &Ui) -> miette::Result<Outcome> {
    let config = args.config.read()?;
    let build = {
        let _waiting = ui::waiting("Co-simulating and synthesising");
        Build::run(&config, &args.out)?
    };
    ui::note_edited(&build.edited);
    build.notes.iter().for_each(ui::note);
    ui.result(&build, || build.text())?;
    Ok(Outcome::of(build.ok))
}
