//! `rise`: it never advises less than the truth, and refuses what it cannot measure.

use std::f64::consts::PI;

use firstpath_sim::formats::input::Result;
use firstpath_sim::recordings::{Rise, measure_rise};
use serde_json::{Value, json};

use super::{Air, Truth};
use crate::command::{demo, edit, run};

fn measure(air: &Air, truth: &Truth) -> Result<Rise> {
    let (mut reader, config) = air.open(truth);
    measure_rise(&mut reader, &config, false, |_| ())
}

/// `link` on complex and real recorders, whose clocks are the sender's own or are not.
fn on_each_recorder(link: &Value) -> [Value; 4] {
    let recorders =
        [(false, 998.4e6, 0), (false, 1e9, 12), (true, 2995.2e6, 0), (true, 1996.8e6, -20)];
    recorders.map(|(real, rate_hz, ppm)| {
        let mut case =
            json!({ "channel": 5, "real": real, "rate_hz": rate_hz, "ppm": ppm, "snr_db": 45 });
        case.as_object_mut().unwrap().extend(link.as_object().unwrap().clone());
        case
    })
}

/// A low-pass filter of 17 taps with Hamming's window. Its first tap is 50 dB under its middle one.
fn symmetric_taps() -> Vec<f64> {
    let tap = |n: f64| (0.6 * PI * n).sin() / (PI * n) * (0.54 + 0.46 * (PI * n / 8.0).cos());
    (-8..=8).map(|n| tap(f64::from(n) + 1e-9)).collect()
}

#[test]
fn the_advice_is_never_less_than_the_true_rise() {
    let air = Air::new(32);
    // Each with the most by which the advice may be too long.
    let links = [
        (json!({}), 1.7),
        (json!({ "start_samples": 6000.7, "radians": 2.1, "offsets_db": 20 }), 1.7),
        (json!({ "butterworth_order": 4, "start_samples": 6000.2 }), 1.7),
        (json!({ "taps": [0.2, 0.5, 1.0, 0.5, 0.2], "start_samples": 6000.5 }), 3.0),
        (json!({ "taps": symmetric_taps(), "snr_db": 60 }), 5.0),
        (json!({ "taps": [0.01, 0, 0, 0, 0, 0, 0, 0, 0, 1], "start_samples": 6000.9 }), 5.0),
    ];
    let truths = air.record(links.iter().flat_map(|link| on_each_recorder(&link.0)));
    for (index, truth) in truths.iter().enumerate() {
        let rise = measure(&air, truth).unwrap_or_else(|error| panic!("{error} in {}", truth.case));
        let over_ns = rise.rise_ns - truth.rise_ns;
        assert!((0.0..links[index / 4].1).contains(&over_ns), "{rise:?} in {}", truth.case);
        assert!(rise.depth_db >= 50.0 && rise.visible_ns < truth.rise_ns + 0.3, "{rise:?}");
    }
}

#[test]
fn noise_clipping_and_endless_ringing_are_refused() {
    let air = Air::new(32);
    let faults = [
        (json!({ "snr_db": 10 }), "too noisy"),
        (json!({ "clip": 0.7 }), "clipped, first at sample"),
        (json!({ "brick_wall_hz": 300e6, "snr_db": 35 }), "no finite rise"),
    ];
    let truths = air.record(faults.iter().flat_map(|fault| on_each_recorder(&fault.0)));
    for (index, truth) in truths.iter().enumerate() {
        let said = measure(&air, truth).map_err(|error| error.to_string());
        let is_right = said.as_ref().is_err_and(|cause| cause.contains(faults[index / 4].1));
        assert!(is_right, "{said:?} in {}", truth.case);
    }
}

#[test]
fn the_command_averages_packets_and_gives_the_line_to_declare() {
    const RISE: &str = "rise demo --profile demo.profile.toml";
    let (sandbox, _) = demo("--path 0 --snr-db 15 --packets 1");
    run(&sandbox, RISE).refused(&["demo.sigmf-data", "too noisy", "more packets"]);

    let (sandbox, _) = demo("--path 0 --snr-db 15 --packets 8");
    let json = run(&sandbox, &format!("{RISE} --json")).ok().json();
    let rise_ns = json["rise_ns"].as_f64().unwrap();
    assert!(json["packets"] == 8 && (2.4..4.5).contains(&rise_ns), "{json}");
    assert!(run(&sandbox, RISE).ok().stdout.ends_with(&format!("\nrise_ns = {rise_ns:.1}\n")));

    let (sandbox, _) = demo("--path 0 --packets 1");
    edit(&sandbox, "demo.profile.toml", "sfd = 2", "sfd = 2\nsp = 0");
    run(&sandbox, RISE).refused(&["SP1 or SP3"]);
}
