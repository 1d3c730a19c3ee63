//! `firstpath prove`: the proofs hold, and each fails when it should.

#[path = "../common/mod.rs"]
mod common;
mod mutants;
mod mutation;

use common::Sandbox;
use serde_json::Value;

const SMALL_CORE: &str = "format = 1\nname = \"radio\"\n[core]\nsample_bits = 4\ncancel_taps = 3\n\
    cancel_frac_bits = 0\nweight_bits = 3\nclamp_bits = 3\n";

fn each<'a>(json: &'a Value, key: &str) -> &'a [Value] {
    json[key].as_array().unwrap()
}

/// A small core's Verilog in `ip`, with one edit.
fn edited_core(file: &str, find: &str, replace: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("radio.toml", SMALL_CORE);
    sandbox.firstpath(["generate", "radio.toml", "--out", "ip"]).ok();
    let file = format!("ip/rtl/radio_{file}.v");
    let text = sandbox.read(&file);
    assert!(text.contains(find), "{text}");
    sandbox.write(&file, text.replace(find, replace));
    sandbox
}

/// The first proof of a property that must not be proved.
fn unproved(sandbox: &Sandbox, property: &str) -> Value {
    let arguments = ["prove", "radio.toml", "--rtl", "ip", "--property", property, "--json"];
    let json = sandbox.firstpath(arguments).exits(1).json();
    assert_eq!(json["ok"], false);
    assert_eq!(json["properties"][0]["proved"], false);
    json["properties"][0]["proofs"][0].clone()
}

#[test]
#[ignore = "slow"]
fn the_default_core_has_every_property_and_each_proof_refutes_its_planted_fault() {
    let sandbox = Sandbox::new();
    let json = sandbox.firstpath(["prove", "--planted-faults", "--json"]).ok().json();
    let names: Vec<_> = each(&json, "properties").iter().map(|it| &it["name"]).collect();
    let released = ["causality", "range", "settings", "accept", "counter", "key", "axi"];
    assert_eq!(names, [&released[..], &["arithmetic", "cipher"]].concat());
    assert!(!each(&json, "unproved").is_empty());
    for property in each(&json, "properties") {
        assert_eq!(property["proved"], true, "{property}");
        for proof in each(property, "proofs") {
            let covers = each(proof, "covers");
            assert!(
                !covers.is_empty() && covers.iter().all(|cover| cover["clock"].is_u64()),
                "{proof}"
            );
        }
        assert_eq!(each(property, "planted").len(), each(property, "proofs").len());
        for fault in each(property, "planted") {
            assert_eq!((&fault["status"], &fault["inductive"]), (&"refuted".into(), &false.into()));
            let waveform =
                sandbox.read(&format!("build/proofs/{}", fault["waveform"].as_str().unwrap()));
            assert!(waveform.contains("$enddefinitions"));
        }
    }
}

#[test]
#[ignore = "ci"]
fn a_core_with_both_options_has_every_property() {
    let sandbox = Sandbox::new();
    sandbox.write("radio.toml", format!("{SMALL_CORE}sequential = true\nsecure_bus = true\n"));
    let text = sandbox.firstpath(["prove", "radio.toml"]).ok();
    for words in ["accept, lane 0: proved", "secure_bus: proved", "Not proved:", "11 of 11"] {
        assert!(text.stdout.contains(words), "{text:?}");
    }
    sandbox.firstpath(["prove", "--property", "secure_bus"]).refused(&["secure_bus = true"]);
}

#[test]
fn a_fault_that_random_traffic_misses_is_found_by_the_solver() {
    let trigger = "if (rst || write_data == 32'hdeadbeef)";
    let sandbox = edited_core("axi_lite", "if (rst)", trigger);
    let proof = unproved(&sandbox, "axi");
    assert_eq!(proof["status"], "refuted");
    let waveform = sandbox.read(&format!("build/proofs/{}", proof["waveform"].as_str().unwrap()));
    assert!(waveform.contains(&format!("{:b}", 0xdead_beef_u32)));
}

#[test]
fn a_gated_clock_proves_nothing_and_is_named() {
    let sandbox = edited_core("axi", ".clk(aclk)", ".clk(aclk && s_axi_wdata != 7)");
    let proof = unproved(&sandbox, "axi");
    assert_eq!((&proof["status"], &proof["depth_clocks"]), (&"bounded".into(), &0.into()));
    assert!(proof["obstacle"].as_str().unwrap().contains("gates its clock"), "{proof}");
}

#[test]
fn a_missing_solver_is_named() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command();
    common::Run::of(command.arg("prove").env("FIRSTPATH_YOSYS_ABC", "absent"))
        .refused(&["FIRSTPATH_YOSYS_ABC"]);
}

#[test]
fn a_radios_verilog_is_read_as_it_stands_and_only_a_radio_has_its_properties() {
    let sandbox = Sandbox::new();
    sandbox.firstpath(["prove", "--property", "horizon"]).refused(&["`[radio]`"]);
    sandbox.write("radio.toml", format!("{SMALL_CORE}lanes = 1\n[radio]\n"));
    sandbox.firstpath(["generate", "radio.toml", "--out", "ip"]).ok();
    let file = "ip/rtl/radio_front.v";
    sandbox.write(file, sandbox.read(file).replacen(".clk(clk)", ".clk(clk && lost)", 1));
    let proof = unproved(&sandbox, "horizon");
    assert!(proof["obstacle"].as_str().unwrap().contains("radio_front gates its clock"), "{proof}");
}
