//! `cosim --top rx`: the whole receiver against its model, on seeded random recordings.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::{Sandbox, firstpath};

fn runs(json: &Value) -> &Vec<Value> {
    json["results"].as_array().unwrap()
}

#[test]
#[ignore = "ci"]
fn the_verilog_equals_the_model_in_every_kind_of_recording() {
    let json = firstpath("cosim --top rx --engine verilator --json".split(' ')).ok().json();
    assert_eq!(json["notes"].to_string(), "[]", "a block's wires have been renamed");
    let causes = runs(&json).iter().flat_map(|run| run["causes"].as_array().unwrap());
    let causes: BTreeSet<_> = causes.filter_map(Value::as_str).collect();
    let all = "aborted clock_offset headroom illegal_setting no_path_validated samples_lost secure timeout";
    assert_eq!(Vec::from_iter(causes).join(" "), all);

    // 30 us, with the time until the host looks.
    let latency_clocks = runs(&json).iter().filter_map(|run| run["latency_clocks"].as_u64()).max();
    assert!(matches!(latency_clocks, Some(2816..=3744)), "{latency_clocks:?}");
}

/// A module, one of its registers, and the block that a fault in that must be laid to.
const FAULTS: [(&str, &str, &str); 19] = [
    ("dc_removal", "centred", "input"),
    ("search", "level", "search"),
    ("rake", "taps", "rake"),
    ("tracker", "frequency_nudge", "tracker"),
    ("acquisition", "spoiled", "acquisition"),
    ("gain", "halvings", "gain"),
    ("oscillator", "phasor", "oscillator"),
    ("drift", "position", "drift"),
    ("origin", "origin_ticks", "origin"),
    ("fold", "sums", "fold"),
    ("readout", "tap", "estimate"),
    ("survey", "noise_level", "survey"),
    ("path", "position_ticks", "picker"),
    ("scaler", "shift", "lanes"),
    ("scaler", "cancel", "lanes"),
    ("accumulator", "metric", "core"),
    ("aim", "aim_ticks", "aim"),
    ("edge_lane", "accept_pulses", "edge"),
    ("stamp", "headroom_ticks", "stamp"),
];

/// Flips the lowest bit of all that is stored in `register`, when fault.txt holds `number`. One
/// build then serves every fault.
fn plant(sandbox: &Sandbox, module: &str, register: &str, number: usize) {
    let path = format!("ip/rtl/own_{module}.v");
    let mut text = sandbox.read(&path);
    if !text.contains("fault.txt") {
        let chooser =
            "reg [7:0] planted [0:0];\ninitial $readmemh(\"fault.txt\", planted);\nalways @";
        text = text.replacen("always @", chooser, 1);
    }
    let statements = text.split_inclusive(';').map(|statement| {
        let stores = statement.rsplit_once(" <= ").filter(|(target, _)| {
            let target = target.split_whitespace().next_back().unwrap_or_default();
            target.split('[').next() == Some(register)
        });
        stores.map_or(statement.into(), |(target, value)| {
            let value = value.trim_end_matches(';');
            format!("{target} <= ({value}) ^ $signed({{1'b0, planted[0] == {number}}});")
        })
    });
    let planted: String = statements.collect();
    assert!(planted != text, "{path} has no register {register}");
    sandbox.write(&path, planted);
}

#[test]
#[ignore = "ci"]
fn another_radio_passes_as_it_stands_and_each_planted_fault_is_laid_to_its_block() {
    let sandbox = Sandbox::new();
    let config = "name = 'own'\n[core]\nlanes = 1\ncancel_taps = 7\n\
                  [radio]\nadc_bits = 14\nseparate_iq = true\n";
    sandbox.write("c.toml", config);
    sandbox.firstpath(["generate", "c.toml", "--out", "ip"]).ok();
    for (number, (module, register, _)) in (1..).zip(FAULTS) {
        plant(&sandbox, module, register, number);
    }
    let cosim = |number: usize, kinds: &str| {
        sandbox.write("fault.txt", format!("{number:x}\n"));
        let line = format!("cosim --top rx --rtl ip --engine verilator --json --kind {kinds}");
        sandbox.firstpath(line.split(' '))
    };
    cosim(0, "short,gaps").ok();
    for (number, (module, register, block)) in (1..).zip(FAULTS) {
        let json = cosim(number, "short").exits(1).json();
        assert_eq!(runs(&json)[0]["block"], block, "{module}.{register}: {json:#}");
    }
}

#[test]
#[ignore = "ci"]
fn a_receiver_of_real_samples_equals_its_model_and_a_fault_is_laid_to_its_down_converter() {
    let sandbox = Sandbox::new();
    let config =
        "name = 'own'\n[core]\nlanes = 2\ncancel_taps = 3\n[radio]\nadc_rate_msps = 2995.2\n";
    sandbox.write("c.toml", config);
    sandbox.firstpath(["generate", "c.toml", "--out", "ip"]).ok();
    plant(&sandbox, "triangle", "differences", 1);
    let cosim = |number: &str, kinds: &str| {
        sandbox.write("fault.txt", format!("{number}\n"));
        sandbox.run(&format!("cosim --top rx --rtl ip --engine verilator --json --kind {kinds}"))
    };
    let json = cosim("0", "short,gaps,relay").ok().json();
    assert_eq!(json["notes"].to_string(), "[]", "a block's wires have been renamed");
    assert_eq!(runs(&cosim("1", "short").exits(1).json())[0]["block"], "down_converter");
}

#[test]
fn flags_that_do_not_go_together_are_refused() {
    for (line, words) in [
        ("--top rx --engine model", "no hardware"),
        ("--top rx --vcd a.vcd", "--vcd"),
        ("--top rx examples/default.toml", "[radio]"),
        ("--top rx examples/radio.toml examples/radio.toml", "one configuration"),
        ("tests/vectors/bprf-counter-wrap.toml --seeds 2", "--top rx"),
        ("--top axi", "no vector"),
    ] {
        firstpath(["cosim"].into_iter().chain(line.split(' '))).refused(&[words]);
    }
}

#[test]
#[ignore = "slow"]
fn so_does_it_with_more_seeds_and_with_other_cores_and_converters() {
    let sandbox = Sandbox::new();
    for (seeds, tables) in [
        (24, "[radio]"),
        (2, "[radio]\nadc_rate_msps = 1996.8\nadc_bits = 8\nedge_lane = false"),
        (2, "[radio]\nadc_rate_msps = 3993.6"),
        (2, "[radio]\nadc_rate_msps = 4992\nadc_bits = 16"),
        (
            2,
            "[core]\nlanes = 8\nsample_bits = 12\nweight_bits = 12\ncancel_taps = 64\n[radio]\nadc_bits = 16",
        ),
        (
            2,
            "[core]\nlanes = 2\nsample_bits = 4\nclamp_bits = 1\ncancel_taps = 0\n[radio]\nadc_bits = 8",
        ),
        (
            2,
            "[core]\nlanes = 3\nsequential = false\nenergy_rule = false\nweight_bits = 3\n[radio]\nseparate_iq = true",
        ),
    ] {
        sandbox.write("c.toml", tables);
        let line = format!("cosim --top rx c.toml --engine verilator --seed 2 --seeds {seeds}");
        let run = sandbox.firstpath(line.split(' ')).ok();
        println!("{}: {}", tables.replace('\n', " "), run.stdout.lines().last().unwrap());
    }
}
