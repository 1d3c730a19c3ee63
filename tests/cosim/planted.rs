//! Faults put into the generated Verilog, each of which `cosim --rtl` must find.

use serde_json::Value;

use crate::support::{SMALL, generated, plant};

/// The first mismatch, after `from` has become `to` in a module.
fn mismatch(module: &str, from: &str, to: &str, top: &str) -> Value {
    let sandbox = generated(SMALL);
    plant(&sandbox, module, from, to);
    let arguments = ["cosim", "vectors/multipath-1.toml", "--rtl", "out", "--top", top, "--json"];
    let json = sandbox.firstpath(arguments).exits(1).json();
    assert_eq!((&json["ok"], &json["results"][0]["ok"]), (&false.into(), &false.into()));
    json["results"][0]["mismatch"].clone()
}

#[track_caller]
fn shows_in_the_metric(module: &str, from: &str, to: &str) -> [i64; 2] {
    let mismatch = mismatch(module, from, to, "core");
    assert!(mismatch["signal"].as_str().unwrap().starts_with("metric["), "{mismatch}");
    ["expected", "observed"].map(|key| mismatch[key].as_i64().unwrap())
}

#[test]
fn a_canceller_one_pulse_off() {
    shows_in_the_metric(
        "lane",
        ".cancel_index(cancel_index)",
        ".cancel_index(cancel_index - 6'd1)",
    );
}

#[test]
fn a_flipped_sign() {
    let [expected, observed] = shows_in_the_metric("accumulator", "<= negative;", "<= !negative;");
    assert_eq!(observed, -expected);
}

#[test]
fn a_narrow_accumulator() {
    let narrow = "metric <= $signed(metric_full0[13:1]);";
    let [expected, observed] =
        shows_in_the_metric("accumulator", "metric <= metric_full0[23:1];", narrow);
    assert_eq!(observed, expected - (1 << 13));
}

#[test]
fn a_wrong_sbox_entry() {
    shows_in_the_metric("sbox", "8'h53: word = 8'hed;", "8'h53: word = 8'hec;");
}

#[test]
fn an_x_on_an_output() {
    let mismatch = mismatch("accumulator", "metric <= 23'd0;", "metric <= 23'bx;", "core");
    let expected =
        serde_json::json!({ "clock": 1, "signal": "metric[0]", "expected": 0, "observed": null });
    assert_eq!(mismatch, expected);
}

#[test]
fn a_fault_behind_the_buses() {
    let mismatch = mismatch("accumulator", "<= negative;", "<= !negative;", "axi");
    assert_eq!(mismatch["signal"], "s_axi_rdata");
}
