//! Cores, generated folders and replays that several tests use.

use std::fs;
use std::process::Command;

use firstpath_hdl::Top;
use firstpath_model::{CoreParams, Prf, StsLayout};
use firstpath_sim::cosim::{Engine, Hardware, Trace};

use crate::common::{Run, Sandbox};

/// Small enough for Icarus, with more than one of everything and no default width.
pub const SMALL: &str = "format = 1\nname = \"radio\"\n[core]\nsample_bits = 12\ncancel_taps = 3\n\
                         cancel_frac_bits = 1\nweight_bits = 7\nlanes = 2\n";

/// Sample bits, cancel taps, cancel fraction bits, weight bits, clamp bits and lanes.
pub fn core(sizes: [u32; 6], energy_rule: bool) -> CoreParams {
    let mut core = CoreParams::default();
    [
        core.sample_bits,
        core.cancel_taps,
        core.cancel_frac_bits,
        core.weight_bits,
        core.clamp_bits,
        core.lanes,
    ] = sizes;
    core.energy_rule = energy_rule;
    core
}

/// The narrowest and the widest, 0, 1, 2 and 64 taps, both rules, the sign limiter and 8 lanes.
pub fn corner_cores() -> [CoreParams; 5] {
    [
        core([4, 0, 0, 2, 1, 1], false),
        core([4, 1, 0, 2, 2, 2], true),
        core([16, 2, 4, 16, 8, 1], false),
        core([16, 64, 4, 16, 8, 1], true),
        core([5, 3, 1, 3, 1, 8], false),
    ]
}

pub fn short_layout() -> StsLayout {
    StsLayout::new(Prf::Hprf, 16, 1).unwrap()
}

/// A folder with `config` generated in `out`, and its short seeded vectors in `vectors`.
pub fn generated(config: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("core.toml", config);
    sandbox.firstpath(["generate", "core.toml", "--out", "out"]).ok();
    sandbox.firstpath(["vector", "core.toml", "--out", "vectors", "--segment-length", "16"]).ok();
    sandbox
}

/// Edits a generated module. The test fails if the text is no longer there to edit.
#[track_caller]
pub fn plant(sandbox: &Sandbox, module: &str, from: &str, to: &str) {
    let path = format!("out/rtl/radio_{module}.v");
    let text = sandbox.read(&path);
    assert!(text.contains(from), "{path} has no {from:?}");
    sandbox.write(&path, text.replace(from, to));
}

/// Runs a shell command in the sandbox.
#[track_caller]
pub fn shell(sandbox: &Sandbox, script: &str) -> Run {
    Run::of(Command::new("sh").args(["-ec", script]).current_dir(sandbox.path("")))
}

/// The outputs that `engine` gives for `trace`, which must be the model's on every clock.
#[track_caller]
pub fn replay(core: &CoreParams, top: Top, engine: Engine, trace: &Trace) -> Trace {
    // The command's own prefix, so that the two share their builds.
    let observed = Hardware::emit("firstpath", core, top).unwrap().replay(engine, trace).unwrap();
    if let Some(mismatch) = trace.first_mismatch(&observed) {
        panic!("{core:?} on {}: {mismatch}", engine.name());
    }
    observed
}

#[track_caller]
pub fn lint(core: &CoreParams, top: Top) {
    let (sandbox, design) = (Sandbox::new(), firstpath_hdl::emit("dut", core, top).unwrap());
    for module in &design.modules {
        fs::write(sandbox.path(&format!("{}.v", module.name)), &module.text).unwrap();
    }
    shell(&sandbox, &format!("verilator --lint-only -Wall --top-module {} *.v", design.top)).ok();
}
