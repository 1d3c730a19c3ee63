//! What every command shares in how it reports.

/// How a command that ran to its end came out. An error is exit 2 instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Exit 0.
    Passed,
    /// Exit 1.
    Failed,
}

/// The flags that every command takes.
#[derive(clap::Args)]
pub struct Ui {
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    pub json: bool,
}
