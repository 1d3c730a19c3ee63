//! Runs Yosys in a folder, and reads what it leaves there.

use std::path::Path;
use std::time::Duration;

use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::tools::{tool, yosys};

pub const TIMEOUT: Duration = Duration::from_secs(3600);

/// A Yosys built for WebAssembly sees only its working folder.
pub fn run_yosys(folder: &Path, arguments: &[&str]) -> Result<()> {
    let mut command = yosys::find()?.command()?;
    command.arg("-q").args(arguments).current_dir(folder).env("TMPDIR", ".");
    tool::run(&mut command, TIMEOUT)?.checked().map(drop)
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Error::io(path, "read", error))
}
