//! The Vivado scripts and constraints, run under `tclsh` with Vivado's commands recorded.

use std::process::Command;

use crate::common::{Run, Sandbox, repo};

/// A name that breaks a script with careless quoting.
const FOLDER: &str = "my [radio] $x {é";

fn bundle(config: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", config);
    sandbox.firstpath(["generate", "c.toml", "--out", FOLDER]).ok();
    sandbox
}

fn vivado(sandbox: &Sandbox, script: &str, arguments: &[&str], slack: [&str; 2]) -> Run {
    let mut command = Command::new("tclsh");
    command.arg(repo("tests/front/vivado.tcl")).arg(format!("{FOLDER}/vivado/{script}"));
    command.args(arguments).current_dir(sandbox.path("")).env("LC_ALL", "C.UTF-8");
    Run::of(command.env("SETUP_SLACK", slack[0]).env("HOLD_SLACK", slack[1]))
}

#[track_caller]
fn assert_in_order(run: &Run, starts: &[&str]) {
    let mut lines = run.stdout.lines();
    for start in starts {
        assert!(lines.any(|line| line.starts_with(start)), "no {start:?} next in:\n{}", run.stdout);
    }
}

#[test]
fn each_top_is_built_out_of_context_with_its_clock() {
    let sandbox = bundle("name = 'radio'");
    for (argument, top, clock) in
        [("sts", "sts", "clk"), ("radio_core", "core", "clk"), ("AXI", "axi", "aclk")]
    {
        let steps = [
            "read_verilog rtl/radio_",
            &format!("read_xdc -mode out_of_context constraints/radio_{top}_ooc.xdc"),
            &format!("synth_design -top radio_{top} -part xc7a35ticsg324-1L -mode out_of_context"),
            &format!("create_clock -name {clock} -period 8.012 {clock}"),
            "set_property HD.CLK_SRC",
            "place_design",
            "route_design",
            "report_utilization",
            "report_timing_summary",
        ];
        assert_in_order(&vivado(&sandbox, "build.tcl", &[argument], ["0.0", "0.1"]).ok(), &steps);
    }
    assert_in_order(
        &vivado(&sandbox, "build.tcl", &[], ["1", "1"]).ok(),
        &["synth_design -top radio_core"],
    );
}

#[test]
fn negative_or_missing_slack_fails_after_the_reports_and_before_a_bitstream() {
    let sandbox = bundle("format = 1");
    for (slack, words) in
        [(["-0.001", "1"], "setup slack"), (["1", "-0.2"], "hold slack"), (["", "1"], "no timed")]
    {
        let run = vivado(&sandbox, "build.tcl", &["selftest"], slack).exits(1);
        assert!(run.stderr.contains(words), "{}", run.stderr);
        assert!(
            run.stdout.contains("report_timing_summary") && !run.stdout.contains("write_bitstream")
        );
    }
}

#[test]
fn another_family_gets_its_own_part_and_clock_but_the_self_test_stays_on_the_arty() {
    let sandbox = bundle("[target]\npart = 'xczu48dr-ffvg1517-2-e'\nclock_mhz = 250");
    let run = vivado(&sandbox, "package_ip.tcl", &[], ["", ""]).ok();
    let steps = [
        "create_project -force -part xczu48dr-ffvg1517-2-e firstpath_axi",
        "set_property USED_IN synthesis implementation out_of_context",
        "ipx::package_project",
        "create_clock -name aclk -period 4.000 aclk",
        "ipx::save_core",
    ];
    assert_in_order(&run, &steps);
    assert!(!run.stdout.contains("BUFGCTRL"));

    let run = vivado(&sandbox, "build.tcl", &["selftest"], ["1", "1"]).ok();
    assert_in_order(
        &run,
        &[
            "synth_design -top firstpath_selftest -part xc7a35ticsg324-1L",
            "write_bitstream",
            "CRITICAL WARNING: The self-test has the pins of an Arty A7",
        ],
    );
    for pin in ["E3 clk", "D9 rst", "H5 led[0]", "J5 led[1]", "T9 led[2]", "T10 led[3]"] {
        assert_in_order(&run, &[&format!("set_property PACKAGE_PIN {pin}")]);
    }
}

#[test]
fn the_receiver_is_built_and_packaged_only_with_a_radio() {
    let sandbox = bundle("[radio]");
    let steps = ["synth_design -top firstpath_rx", "create_clock -name aclk -period 8.012 aclk"];
    assert_in_order(&vivado(&sandbox, "build.tcl", &["rx"], ["1", "1"]).ok(), &steps);
    let steps = [
        "set_property top firstpath_rx",
        "ipx::package_project -root_dir vivado/out/rx_ip",
        "ipx::save_core",
    ];
    assert_in_order(&vivado(&sandbox, "package_rx_ip.tcl", &[], ["", ""]).ok(), &steps);

    let run = vivado(&bundle("format = 1"), "build.tcl", &["rx"], ["1", "1"]).exits(1);
    assert!(run.stderr.contains("There is no top"), "{}", run.stderr);
}

#[test]
fn an_ordering_code_reaches_vivado_under_its_own_name() {
    let sandbox = bundle("target.part = 'XC7A100T-1CSG324C'");
    for top in ["core", "selftest"] {
        let run = vivado(&sandbox, "build.tcl", &[top], ["1", "1"]).ok();
        assert_in_order(
            &run,
            &[&format!("synth_design -top firstpath_{top} -part xc7a100tcsg324-1")],
        );
        assert!(!run.stdout.contains("WARNING"));
    }
}

#[test]
fn an_unknown_part_and_a_self_test_for_another_chip_are_noted() {
    for (part, is_unknown, is_another_chip) in [
        ("XC7A35T-L1CSG324I", false, false),
        ("xc7a100tcsg324", true, false),
        ("xc7a100tcsg342-1", true, true),
        ("xc7a110tcsg324-1", true, false),
        ("XC7Z020-1CLG400C", false, true),
        ("XCZU48DR-2FFVG1517E", false, true),
        ("XCZU48DR-2FFVG1517", true, true),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("c.toml", format!("core.cancel_taps = 0\ntarget.part = '{part}'"));
        let run = sandbox.firstpath(["generate", "c.toml", "--out=.", "--json"]).ok();
        for said in [run.json()["notes"].to_string(), run.stderr, sandbox.read("datasheet.md")] {
            let noted = ["is unknown to firstpath", "not for"].map(|words| said.contains(words));
            assert_eq!(noted, [is_unknown, is_another_chip], "{part}: {said}");
        }
    }
}

#[test]
fn the_stand_in_catches_planted_faults() {
    let sandbox = bundle("format = 1");
    let faults = [
        ("vivado/build.tcl", "-max_paths 10", "-paths 10", "no option -paths"),
        ("vivado/build.tcl", "    place_design", "    place", "invalid command"),
        ("constraints/firstpath_selftest_arty_a7.xdc", "{led[3]}", "{led[4]}", "no port led[4]"),
        ("firstpath_selftest.f", "selftest.v", "gone.v", "gone.v"),
    ];
    for (file, from, to, words) in faults {
        let file = format!("{FOLDER}/{file}");
        let good = sandbox.read(&file);
        sandbox.write(&file, good.replace(from, to));
        let run = vivado(&sandbox, "build.tcl", &["selftest"], ["1", "1"]).exits(1);
        assert!(run.stderr.contains(words), "{}", run.stderr);
        sandbox.write(&file, good);
    }
}
