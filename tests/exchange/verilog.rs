//! `exchange` on the radio's Verilog.

use serde_json::Value;

use crate::support::{assert_right, exchange};

/// The Verilog's result, every timestamp of which must be the models'.
fn on_verilator(arguments: &str) -> Value {
    let mut result = exchange(&format!("{arguments} --engine verilator"));
    assert_eq!(std::mem::replace(&mut result["engine"], "model".into()), "verilator");
    assert_eq!(result, exchange(arguments));
    result
}

#[test]
#[ignore = "ci"]
fn the_distance_is_right_at_both_ends_of_the_range_and_after_a_loss() {
    assert_right(&on_verilator("--distance-m 100 --clock-ppm 38"), 100.0);
    let flags = "--distance-m 0 --clock-ppm -38 --profile short.toml --lose response --count 2";
    let result = on_verilator(flags);
    assert_eq!(result["exchanges"][0]["secure"], false);
    assert_right(&result, 0.0);
}

#[test]
#[ignore = "slow"]
fn it_is_the_models_at_any_distance_and_under_every_attacker() {
    for (truth_m, clock_ppm) in [(0.0, 38), (0.3, -38), (7.77, 0), (50.0, 21), (100.0, -38)] {
        assert_right(
            &on_verilator(&format!("--distance-m {truth_m} --clock-ppm {clock_ppm}")),
            truth_m,
        );
    }
    let kinds = "adaptive cicada forged_sync ghost_peak relay replay silent slow_clock";
    for kind in kinds.split(' ') {
        let flags = "--distance-m 10 --clock-ppm 19 --profile short.toml --advance-m 0.5";
        let result = on_verilator(&format!("{flags} --attack {kind}"));
        assert!(result["at_most_m"].as_f64().is_none_or(|m| m >= 10.0), "{result:#}");
    }
}
