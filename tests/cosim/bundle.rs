//! The generated folder's testbench, driver and register map, run by tools that are not ours.

use std::fs;
use std::process::Command;

use firstpath_sim::formats::vector::Vector;

use crate::common::{Run, Sandbox, repo};
use crate::support::{SMALL, generated, plant, shell};

const GCC: &str = "gcc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -O2 -c";

/// Runs a script from tests/cosim/cocotb in the sandbox.
fn python(sandbox: &Sandbox, script: &str) -> Run {
    let local = repo(".venv/bin/python3");
    let mut command = Command::new(if local.exists() { local } else { "python3".into() });
    command.arg(repo("tests/cosim/cocotb").join(script)).env("PYTHONDONTWRITEBYTECODE", "1");
    Run::of(command.current_dir(sandbox.path("")))
}

#[test]
fn the_manual_has_the_current_register_map() {
    let page = fs::read_to_string(repo("docs/registers.md")).unwrap();
    let current = generated(SMALL).read("out/registers.md");
    assert!(page == current, "copy registers.md from a generated folder to docs/");
}

#[test]
fn the_testbench_passes_and_finds_a_fault() {
    let sandbox = generated(SMALL);
    let build = "cd out; iverilog -g2005 -Wall -s radio_tb -o tb sim/radio_tb.v rtl/*.v";
    let run = shell(&sandbox, &format!("{build}; vvp tb")).ok();
    assert_eq!((&*run.stdout, &*run.stderr), ("PASS: 293 packets\n", ""));
    assert_eq!(shell(&sandbox, "cd out; vvp tb +quick").ok().stdout, "PASS: 37 packets\n");

    assert!(shell(&sandbox, "vvp out/tb").exits(1).stdout.contains("+vectors=PATH"));
    let cut = "head -n 20 out/sim/radio_tb.txt > cut.txt; vvp out/tb +vectors=cut.txt";
    assert!(shell(&sandbox, cut).exits(1).stdout.contains("cut short"));
    plant(&sandbox, "sbox", "8'h53: word = 8'hed;", "8'h53: word = 8'hec;");
    let output = shell(&sandbox, &format!("{build}; vvp tb")).exits(1).stdout;
    assert!(output.contains("wrong data") && !output.contains("PASS"), "{output}");
}

#[test]
fn the_driver_and_the_map_are_valid_for_the_extreme_cores() {
    for core in [
        "cancel_taps = 0\nclamp_bits = 1",
        "cancel_taps = 1",
        "cancel_taps = 64\nsample_bits = 16\nlanes = 8\nsequential = true",
    ] {
        let sandbox = generated(&format!("format = 1\nname = \"radio\"\n[core]\n{core}\n"));
        shell(&sandbox, &format!("{GCC} out/driver/radio_driver.c")).ok();
        assert_eq!(python(&sandbox, "register_map.py").ok().stderr, "");
    }
}

#[test]
#[ignore = "ci"]
fn the_c_driver_runs_packets_on_the_verilated_core() {
    the_c_driver_runs(SMALL);
}

#[test]
#[ignore = "slow"]
fn the_c_driver_gives_a_sequential_cores_accept_pulses() {
    the_c_driver_runs(&format!("{SMALL}sequential = true\n"));
}

fn the_c_driver_runs(config: &str) {
    let sandbox = generated(config);
    let vector = Vector::read(&sandbox.path("vectors/multipath-1.toml")).unwrap();
    sandbox.write("packet.h", as_c(&vector));
    sandbox.write("driver_test.cpp", include_str!("driver_test.cpp"));
    let script = format!(
        "{GCC} out/driver/radio_driver.c
         verilator --cc --exe --build --top-module radio_axi -o driver_test \
             -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0' \
             out/rtl/*.v driver_test.cpp \"$PWD/radio_driver.o\" >&2
         obj_dir/driver_test vectors/multipath-1.sigmf-data"
    );
    let sums = vector.lanes.iter().map(|lane| lane.expect).map(|it| {
        format!(" {} {} {}", it.metric.unwrap(), it.energy.unwrap(), it.accept_pulses.unwrap_or(0))
    });
    let expected =
        format!("accept 1 counter {}{}\ndone\n", vector.v as u32, sums.collect::<String>());
    assert_eq!(shell(&sandbox, &script).ok().stdout, expected);
}

fn as_c(vector: &Vector) -> String {
    let bytes = |value: u128| value.to_be_bytes().map(|byte| byte.to_string()).join(", ");
    let (mut cancel, mut lanes) = (String::new(), String::new());
    for (index, settings) in vector.lanes.iter().map(|lane| &lane.settings).enumerate() {
        let taps: String =
            settings.cancel.iter().map(|it| format!("{{{}, {}}},", it.re, it.im)).collect();
        cancel += &format!("{{{taps}}},");
        lanes += &format!(
            "{{{}, {{{}, {}}}, {}, {}, {}, CANCEL[{index}], 3}},",
            settings.tap,
            settings.weight.re,
            settings.weight.im,
            settings.shift,
            settings.threshold,
            settings.energy_shift
        );
    }
    format!(
        "const uint8_t KEY[] = {{{}}}, V[] = {{{}}};\nconst radio_complex CANCEL[][3] = {{{cancel}}};\n\
         const radio_lane LANES[] = {{{lanes}}};\n",
        bytes(vector.key.expose()),
        bytes(vector.v)
    )
}
