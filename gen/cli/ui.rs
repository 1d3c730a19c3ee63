//! What every command shares in how it reports.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

pub use firstpath::table::table;
use firstpath_sim::formats::input::Error;
use firstpath_sim::formats::output;
pub use firstpath_sim::formats::output::check_distinct;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use miette::IntoDiagnostic;

/// How a command that ran to its end came out. An error is exit 2 instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Exit 0.
    Passed,
    /// Exit 1.
    Failed,
}

impl Outcome {
    pub fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

/// The flags that every command takes.
#[derive(clap::Args)]
pub struct Ui {
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    pub json: bool,
}

impl Ui {
    /// Prints a command's result: `json` with `--json`, and otherwise `text`.
    pub fn result<T: Display>(
        &self,
        json: &impl serde::Serialize,
        text: impl FnOnce() -> T,
    ) -> miette::Result<()> {
        match self.json {
            true => print(serde_json::to_string_pretty(json).into_diagnostic()?),
            false => print(text().to_string().trim_end_matches('\n')),
        }
    }
}

/// Prints a line on standard output. A reader that has gone, such as `head`, is no error.
pub fn print(line: impl Display) -> miette::Result<()> {
    let mut out = io::stdout().lock();
    match writeln!(out, "{line}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::io(Path::new("standard output"), "write", error).into())
        }
        _ => Ok(()),
    }
}

/// Prints a line on standard error.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Where no bar can be drawn, says what `bar` is doing in lines, unless it ends soon.
fn narrated(bar: ProgressBar) -> ProgressBar {
    const FIRST: Duration = Duration::from_secs(5);
    const THEN: Duration = Duration::from_secs(30);
    let running = bar.downgrade();
    let narrate = move || {
        thread::sleep(FIRST);
        while let Some(bar) = running.upgrade().filter(|bar| !bar.is_finished()) {
            let percent = bar.length().and_then(|all| (100 * bar.position()).checked_div(all));
            let done = percent.map_or(String::new(), |percent| format!("{percent}% after "));
            note(format!("{}: {done}{} s", bar.message(), bar.elapsed().as_secs()));
            drop(bar);
            thread::sleep(THEN);
        }
    };
    if !io::stderr().is_terminal() {
        // The work matters more than a word about it.
        let _ = thread::Builder::new().spawn(narrate);
    }
    bar
}

/// A bar on standard error, which is cleared when dropped.
pub fn progress(length: u64, doing: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta} left");
    let bar = ProgressBar::new(length)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(doing.to_owned())
        .with_finish(ProgressFinish::AndClear);
    narrated(bar)
}

/// A [`progress`] bar as a callback that takes the steps done and their total.
pub fn counting(doing: &str) -> impl Fn(usize, usize) + Sync + use<> {
    let bar = progress(1, doing);
    move |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }
}

/// A spinner for work of unknown length, drawn as a [`progress`] bar is.
pub fn waiting(doing: &str) -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_message(doing.to_owned());
    spinner.enable_steady_tick(Duration::from_millis(200));
    narrated(spinner.with_finish(ProgressFinish::AndClear))
}

/// [`output::replace_folder`], with a note for each generated file that the user had edited.
pub fn replace_folder(
    folder: &Path,
    set: &str,
    files: &[(impl AsRef<str>, impl AsRef<[u8]>)],
) -> miette::Result<()> {
    note_edited(&output::replace_folder(folder, set, files)?);
    Ok(())
}

pub fn note_edited(copies: &[PathBuf]) {
    for copy in copies {
        note(format!("A generated file had been edited. It is kept as {}.", copy.display()));
    }
}
