//! Radios whose converters have real samples.

use std::f64::consts::TAU;
use std::fs;

use firstpath_hdl::Top;
use firstpath_model::link::exchange::End;
use firstpath_model::radio::rx::Cause;
use firstpath_sim::cosim::radio::RadioHost;
use firstpath_sim::cosim::{Engine, Hardware, stated_radio};
use serde_json::Value;

use crate::common::Sandbox;
use crate::support::{Host, TOLERANCE_M, generated_with, short_profile, short_setup};

/// A sandbox whose `p.toml` is a short packet on `channel`, with `radio` as its `[radio]`.
fn with_profile(channel: u32, radio: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let profile = short_profile().replace("channel = 9", &format!("channel = {channel}"));
    sandbox.write("p.toml", format!("{profile}\n[radio]\n{radio}\n"));
    sandbox
}

fn number(json: &Value, field: &str) -> f64 {
    json[field].as_f64().unwrap_or_else(|| panic!("no {field} in {json:#}"))
}

#[track_caller]
fn assert_within(exchange: &Value, truth_m: f64, most_over_m: f64) {
    assert!((number(exchange, "distance_m") - truth_m).abs() < TOLERANCE_M, "{exchange:#}");
    assert!(
        (0.0..most_over_m).contains(&(number(exchange, "at_most_m") - truth_m)),
        "{exchange:#}"
    );
}

#[test]
#[ignore = "ci"]
fn the_boards_verilog_is_within_6_cm_and_at_most_within_70_and_refuses_a_channel_on_half_its_rate()
{
    let sandbox = generated_with(
        "format = 1\n[radio]\nadc_bits = 14\nadc_rate_msps = 2995.2\ndac_rate_msps = 7987.2\nrise_ns = 2.5\n",
    );
    let core = stated_radio(&sandbox.path("out"), "_radio").unwrap();
    let radio = core.radio.unwrap();
    assert_eq!((radio.adc_oversampling, radio.dac_oversampling), (3, 8));
    let flags = "exchange --distance-m 7.77 --clock-ppm 20 --json";
    let mut result = sandbox.run(&format!("{flags} --rtl out")).ok().json();
    assert_within(&result, 7.77, 0.70);

    let models = with_profile(9, &toml::to_string(&radio).unwrap());
    models.write("p.toml", models.read("p.toml").replace("length = 16", "length = 64"));
    assert_eq!(std::mem::replace(&mut result["engine"], "model".into()), "verilator");
    assert_eq!(result, models.run(&format!("{flags} --profile p.toml")).ok().json());

    let hardware = Hardware::read(&sandbox.path("out"), &core, Top::Radio).unwrap();
    let (mut config, device) =
        (short_setup(0.0).config, hardware.start(Engine::Verilator).unwrap());
    config.core = core;
    let end = End { start_clock: 0, tx_delay_ticks: 0, rx_delay_ticks: 0 };
    let mut host = Host(RadioHost::new(device, &config, end, false).unwrap());
    assert_eq!([host.read("RADIO", "REAL_ADC"), host.read("RADIO", "REAL_DAC")], [3, 8]);
    host.write("PREAMBLE", 64 << 16 | 8 << 8 | 25);
    host.command("CONTROL", "LISTEN", 200);
    assert_eq!(host.read("RESULT", "CAUSE"), Cause::IllegalSetting as i64);
}

#[test]
fn any_two_rates_range_on_a_channel_that_the_adc_takes() {
    for (channel, adc, dac, clock_ppm) in [
        (5, 1996.8, 1996.8, -38),
        (5, 2995.2, 7987.2, 0),
        (12, 3993.6, 5990.4, 20),
        (9, 4992.0, 3993.6, 38),
        (9, 998.4, 6988.8, -20),
        (6, 2995.2, 998.4, 7),
    ] {
        let sandbox =
            with_profile(channel, &format!("adc_rate_msps = {adc}\ndac_rate_msps = {dac}"));
        let line =
            format!("exchange --profile p.toml --distance-m 3.21 --clock-ppm {clock_ppm} --json");
        assert_within(&sandbox.run(&line).ok().json(), 3.21, 0.75);
    }
}

#[test]
fn no_attacker_brings_at_most_under_the_truth() {
    let sandbox = with_profile(9, "adc_rate_msps = 2995.2\ndac_rate_msps = 7987.2");
    let attacked = ["relay", "forged_sync", "slow_clock", "replay"].map(|kind| {
        let flags = "--distance-m 10 --clock-ppm 19 --advance-m 0.3 --count 2 --json";
        let result =
            sandbox.run(&format!("exchange --profile p.toml --attack {kind} {flags}")).json();
        Vec::from_iter(
            result["exchanges"]
                .as_array()
                .unwrap()
                .iter()
                .filter_map(|it| it["at_most_m"].as_f64()),
        )
    });
    let at_most_m = attacked.concat();
    assert!(!at_most_m.is_empty() && at_most_m.iter().all(|&m| m >= 10.0), "{attacked:?}");
}

/// The chips and the carrier's frequency are all that this check is given.
#[test]
#[ignore = "ci"]
fn the_dacs_words_are_pulses_on_the_carrier_with_nothing_ahead_of_them() {
    /// The pulse at whole samples from its start.
    const PULSE: [f64; 6] = [0.01, 0.33, 0.92, 0.80, -0.03, -0.28];
    for (channel, carrier_mhz, oversampling, engine) in [
        (5, 6489.6, 8, "verilator"),
        (9, 7987.2, 8, "model"),
        (9, 7987.2, 3, "model"),
        (6, 6988.8, 5, "model"),
    ] {
        let rate_msps = 998.4 * oversampling as f64;
        let sandbox = with_profile(channel, &format!("dac_rate_msps = {rate_msps:.1}"));
        let line =
            format!("transmit --profile p.toml --out tx --chips chips --engine {engine} --json");
        let sent = sandbox.run(&line).ok().json();
        assert!(sandbox.read("tx.sigmf-meta").contains("ri16_le"));
        let bytes = fs::read(sandbox.path("tx.sigmf-data")).unwrap();
        let words =
            Vec::from_iter(bytes.as_chunks().0.iter().map(|&it| f64::from(i16::from_le_bytes(it))));

        // The STS begins a gap after RMARKER, and its first pulse 2.4 samples before its peak.
        let first =
            (number(&sent, "rmarker") + (1024.0 - 2.4) * oversampling as f64).round() as usize;
        assert!(words[first - 1000 * oversampling..first].iter().all(|&word| word == 0.0));
        let polarity =
            if sandbox.read("chips").as_bytes()[4 * (72 * 91 + 128)] == b'+' { 1.0 } else { -1.0 };
        for (word, &seen) in words[first..].iter().enumerate().take(5 * oversampling) {
            let (sample, part) =
                (word / oversampling, (word % oversampling) as f64 / oversampling as f64);
            let envelope = PULSE[sample] + part * (PULSE[sample + 1] - PULSE[sample]);
            let expected =
                polarity * envelope * (TAU * carrier_mhz * word as f64 / rate_msps).cos();
            let tolerance = if part == 0.0 { 0.01 } else { 0.15 };
            assert!(
                (seen / 16384.0 - expected).abs() < tolerance,
                "channel {channel}, word {word}"
            );
        }
    }
}

#[test]
fn the_gates_take_a_recordings_rate_and_give_its_rmarker_in_its_own_samples() {
    let sandbox = with_profile(9, "dac_rate_msps = 4992");
    let sent = sandbox.run("transmit --profile p.toml --out tx --json").ok().json();
    let received = sandbox.run("receive tx --profile p.toml --engine model --json").ok().json();
    let error = number(&received["packets"][0], "rmarker") - number(&sent, "rmarker");
    assert!(error.abs() < 0.5, "{error}");
    sandbox.run("receive tx --profile p.toml --engine model --swap-iq").refused(&["real"]);
    sandbox
        .run("receive tx --profile p.toml --engine model --rate 5e9")
        .refused(&["4992", "float"]);
}

#[test]
fn a_channel_on_dc_or_half_the_rate_is_refused_with_the_rates_that_would_serve() {
    for (channel, adc, words) in
        [(9, 1996.8, ["DC", "2995.2 or 4992"]), (8, 2995.2, ["half the rate", "1996.8 or 3993.6"])]
    {
        let sandbox = with_profile(channel, &format!("adc_rate_msps = {adc}"));
        sandbox
            .run("exchange --profile p.toml --distance-m 1")
            .refused(&["p.toml", words[0], words[1]]);
    }
    for (keys, words) in [
        ("adc_rate_msps = 3000", ["adc_rate_msps", "2995.2"]),
        ("adc_rate_msps = 5990.4", ["adc_rate_msps", "4992"]),
        ("dac_rate_msps = -998.4", ["dac_rate_msps", "7987.2"]),
        ("adc_rate_msps = 2995.2\nseparate_iq = true", ["separate_iq", "real"]),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("c.toml", format!("[radio]\n{keys}\n"));
        sandbox.run("generate c.toml --out out").refused(&["c.toml:", words[0], words[1]]);
    }
}
