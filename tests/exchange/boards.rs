//! The boards' scripts, run under `tclsh` with Vivado's commands recorded.

use std::process::Command;

use crate::common::{Run, Sandbox, repo};
use crate::support::{generated, generated_with};

fn vivado(sandbox: &Sandbox, script: &str, argument: &str) -> Run {
    let mut command = Command::new("tclsh");
    command.arg(repo("tests/front/vivado.tcl")).args([&format!("out/vivado/{script}"), argument]);
    Run::of(command.current_dir(sandbox.path("")).env("SETUP_SLACK", "1").env("HOLD_SLACK", "1"))
}

#[test]
fn each_self_test_becomes_a_bitstream_for_its_own_arty() {
    let sandbox = generated();
    for (top, part) in [("radio_selftest", "xc7a100tcsg324-1"), ("selftest", "xc7a35ticsg324-1L")] {
        let said = vivado(&sandbox, "build.tcl", top).ok().stdout;
        let synthesis = format!("synth_design -top firstpath_{top} -part {part}\n");
        for line in [&*synthesis, "PACKAGE_PIN T10 led[3]", "write_bitstream"] {
            assert!(said.contains(line), "no {line:?} in:\n{said}");
        }
    }
    assert!(vivado(&sandbox, "rfsoc_4x2.tcl", ".").exits(1).stderr.contains("separate_iq = true"));
}

#[test]
fn the_block_design_needs_a_rise_that_counts_its_own_filters() {
    let sandbox = generated_with("radio = { separate_iq = true, rise_ns = 36.999 }");
    let run = vivado(&sandbox, "rfsoc_4x2.tcl", ".").exits(1);
    assert!(run.stderr.contains("Set rise_ns = 37.0 or more"), "{}", run.stderr);
    assert!(!run.stdout.contains("create_project"));

    let (path, good) = ("out/vivado/rfsoc_4x2.tcl", sandbox.read("out/vivado/rfsoc_4x2.tcl"));
    sandbox.write(path, good.replace("set decimation 4", "set decimation 5"));
    assert!(vivado(&sandbox, "rfsoc_4x2.tcl", ".").ok().stdout.contains("Decimation_Mode22 5"));
    sandbox.write(path, good.replace("set interpolation 4", "set interpolation 8"));
    assert!(vivado(&sandbox, "rfsoc_4x2.tcl", ".").exits(1).stderr.contains("8 is not known"));
}

#[test]
fn an_rfsoc_with_only_the_pulses_rise_gets_a_note() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", "target.part = 'XCZU48DR-2FFVG1517E'\n[radio]");
    let run = sandbox.firstpath(["generate", "c.toml", "--out", "out"]).ok();
    for said in [run.stderr, sandbox.read("out/datasheet.md")] {
        assert!(said.contains("`rise_ns = 37`"), "{said}");
    }
}

#[test]
fn the_block_design_joins_only_pins_that_the_radio_has() {
    let example = std::fs::read_to_string(repo("examples/boards/rfsoc-4x2.toml")).unwrap();
    let sandbox = generated_with(&example.replace("\"firstpath\"", "\"uwb\""));
    assert!(!sandbox.read("out/datasheet.md").contains("is an RFSoC"));
    let said = vivado(&sandbox, "rfsoc_4x2.tcl", "board files").ok().stdout;
    for pin in "aclk aresetn irq overflow s_axi s_axis_i s_axis_q m_axis".split(' ') {
        let joins = |line: &&str| {
            line.starts_with("connect_bd") && line.split(' ').any(|it| it == format!("radio/{pin}"))
        };
        assert_eq!(said.lines().filter(joins).count(), 1, "{pin}");
    }

    let (path, good) = ("out/vivado/rfsoc_4x2.tcl", sandbox.read("out/vivado/rfsoc_4x2.tcl"));
    for (from, to) in [("radio/s_axis_i", "radio/s_axis"), ("radio/irq", "radio/interrupt")] {
        sandbox.write(path, good.replace(from, to));
        assert!(vivado(&sandbox, "rfsoc_4x2.tcl", ".").exits(1).stderr.contains("there is no pin"));
    }
}
