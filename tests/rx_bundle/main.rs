//! What `[radio]` adds to a generated folder, run by tools that are not ours.

#[path = "../common/mod.rs"]
mod common;

mod configuration;
mod driver;
mod files;

use std::process::Command;

use firstpath_model::CoreParams;
use firstpath_sim::formats::config::Config;

use common::{Run, Sandbox};

const GCC: &str = "gcc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -O2";

/// A folder with these tables generated in `out`, and the core that they describe.
fn generated(tables: &str) -> (Sandbox, CoreParams) {
    let sandbox = Sandbox::new();
    let file = sandbox.write("radio.toml", tables);
    sandbox.firstpath(["generate", "radio.toml", "--out", "out"]).ok();
    let core = *Config::read(&file).unwrap().core();
    (sandbox, core)
}

/// Runs a script in the sandbox, with the Python tools on its path.
#[track_caller]
fn shell(sandbox: &Sandbox, script: &str) -> Run {
    let mut command = Command::new("sh");
    command.args(["-ec", &format!("PATH=$TOOLS:$PATH; {script}")]).current_dir(sandbox.path(""));
    // FuseSoC keeps its own state there.
    let homes = ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"];
    command.envs(homes.map(|home| (home, sandbox.path("home")))).env_remove("MAKEFLAGS");
    Run::of(command.env("TOOLS", common::repo(".venv/bin")).env("REPO", common::repo("")))
}
