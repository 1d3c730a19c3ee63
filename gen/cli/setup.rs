//! The `init` and `completions` commands.

use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;
use firstpath_sim::formats::input::Error;
use firstpath_sim::formats::output;
use serde_json::json;

use crate::cli::design::USUAL_CONFIG;
use crate::cli::ui::{Outcome, Ui};

#[derive(clap::Args)]
pub struct InitArgs {
    /// The file to write, or a folder to write firstpath.toml in
    #[arg(default_value = USUAL_CONFIG)]
    file: PathBuf,
}

pub fn init(args: &InitArgs, ui: &Ui) -> miette::Result<Outcome> {
    let is_folder = args.file.is_dir() || args.file.to_string_lossy().ends_with('/');
    let path = if is_folder { args.file.join(USUAL_CONFIG) } else { args.file.clone() };
    if path.symlink_metadata().is_ok() {
        return Err(
            Error::in_file(&path, "the file already exists", "edit it, or name another").into()
        );
    }
    output::write_file(&path, include_str!("../../examples/default.toml"))?;
    let path = path.display().to_string();
    let text = format!("Wrote {path}. Edit it, then run `firstpath build` on it.");
    ui.result(&json!({ "file": path }), || text)?;
    Ok(Outcome::Passed)
}

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn completions(args: &CompletionsArgs, ui: &Ui) -> miette::Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::cli::Cli::command(), "firstpath", &mut script);
    let script = String::from_utf8_lossy(&script);
    ui.result(&json!({ "script": script }), || &script)?;
    Ok(Outcome::Passed)
}
