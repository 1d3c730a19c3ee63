//! Link simulation and its arithmetic.

use crate::ui::{Outcome, Ui};

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _ui: &Ui) -> miette::Result<Outcome> {
    match command {}
}
