//! `firstpath prove`: the proofs hold, and each fails when it should.

#[path = "../common/mod.rs"]
mod common;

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
fn the_default_core_has_all_seven_properties_and_each_proof_refutes_its_planted_fault() {
    let sandbox = Sandbox::new();
    let json = sandbox.firstpath(["prove", "--planted-faults", "--json"]).ok().json();
    assert_eq!(each(&json, "properties").len(), 7);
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
fn a_canceller_one_stage_early_is_refuted() {
    let sandbox =
        edited_core("canceller", ".positive(history)", ".positive({history[0], !negative})");
    let proof = unproved(&sandbox, "causality");
    assert_eq!(proof["status"], "refuted");
    assert_eq!(proof["failed_claim"], "x_ignores_its_own_and_later_bits");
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
fn a_fault_too_deep_to_find_is_bounded_and_never_proved() {
    let timer = "reg [31:0] age = 0;\n  always @(posedge clk) age <= age + 1;\n  \
        always @(posedge clk) begin\n    if (&age) bresp <= 2'd1;";
    let sandbox = edited_core("axi_lite", "always @(posedge clk) begin", timer);
    let proof = unproved(&sandbox, "axi");
    assert_eq!(proof["status"], "bounded");
    assert!(proof["depth_clocks"].as_u64().unwrap() > 3);
}

#[test]
fn a_proof_whose_cover_is_never_reached_does_not_count() {
    let sandbox = edited_core("axi_lite", "if (write_allowed)", "if (1'b1)");
    assert_eq!(unproved(&sandbox, "axi")["status"], "uncovered");
}

#[test]
fn a_missing_solver_is_named() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command();
    common::Run::of(command.arg("prove").env("FIRSTPATH_YOSYS_ABC", "absent"))
        .refused(&["FIRSTPATH_YOSYS_ABC"]);
}
