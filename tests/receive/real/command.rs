//! What `receive`'s flags, outputs and hints do with real samples.

use serde_json::{Value, json};

use super::Air;
use crate::command::{RECEIVE, assert_finds, demo, edit, run};
use crate::recorder::assert_notes;

/// Recording 0 is channel 9 at 2,995.2 MS/s. Returns its true RMARKER too.
fn recorded() -> (Air, f64) {
    let air = Air::new(16);
    let truth = air.record([json!({ "channel": 9, "rate_hz": 2995.2e6, "ppm": 5 })]);
    (air, truth[0].rmarker)
}

fn set_captures(air: &Air, captures: Value) {
    let mut metadata: Value = serde_json::from_str(&air.sandbox.read("0.sigmf-meta")).unwrap();
    metadata["captures"] = captures;
    air.sandbox.write("0.sigmf-meta", metadata.to_string());
}

#[test]
fn a_real_recording_is_annotated_plotted_and_saved_as_a_vector() {
    let (Air { sandbox }, rmarker) = &recorded();
    let outputs = "--annotate a.sigmf-meta --plot p.svg --vector v.toml";
    let json = assert_finds(sandbox, &format!("receive 0 --profile 9.toml {outputs}"), &[*rmarker]);
    assert_eq!(assert_finds(sandbox, "receive a.sigmf-meta --profile 9.toml", &[*rmarker]), json);
    assert!(sandbox.read("p.svg").contains("Packet 0: secure"));
    let lanes =
        &run(sandbox, "cosim v.toml --engine model --json").ok().json()["results"][0]["lanes"];
    assert!(lanes.as_array().unwrap().iter().any(|lane| lane["accept"] == true), "{lanes}");
}

#[test]
fn what_real_samples_cannot_give_is_refused() {
    let (Air { sandbox }, _) = &recorded();
    for (flags, words) in [
        ("9.toml --rate 3993.6M", ["falls on DC", "2995.2 or 4992 MS/s"]),
        ("3.toml", ["falls on half the rate", "1996.8 or 3993.6 or 4992 MS/s"]),
        ("9.toml --rate 4096M", ["205 MHz from DC", "2995.2"]),
        ("9.toml --rate 1", ["mirror image", "--rate"]),
        ("9.toml --rate 1e12", ["out of range", "40e9"]),
        ("9.toml --swap-iq", ["no I and Q to swap", "0.sigmf-data"]),
    ] {
        run(sandbox, &format!("receive 0 --profile {flags}")).refused(&words);
    }
    // The filter's look-ahead would take this rise past 1 ns.
    edit(sandbox, "9.toml", "sfd = 2", "sfd = 2, rise_ns = 0.9");
    let json = run(sandbox, "receive 0 --profile 9.toml --json").ok().json();
    assert_eq!(json["packets"][0]["refusal"], "rise_too_short");
}

#[test]
fn a_frequency_is_a_mixer_s_unless_it_cannot_be() {
    let (air, rmarker) = &recorded();
    // A mixer above the channel mirrors it, as aliasing did.
    let (fitting, wrong) = ([0.0, 7987.2e6, 998.4e6, 8985.6e6], [748.8e6, 4992e6, 7300e6]);
    for (hz, ignored) in fitting.map(|hz| (hz, 0)).into_iter().chain(wrong.map(|hz| (hz, 1))) {
        set_captures(air, json!([{ "core:sample_start": 0, "core:frequency": hz }]));
        let json = assert_finds(&air.sandbox, "receive 0 --profile 9.toml", &[*rmarker]);
        assert_notes(&json, ignored, &["`core:frequency` was ignored"][..ignored]);
    }
    // With no mixer, channel 3 would fall on half the rate.
    assert_finds(&air.sandbox, "receive 0 --profile 3.toml --frequency 5491.2M", &[*rmarker]);
}

#[test]
fn each_segment_has_its_own_offsets_and_a_gap_in_a_packet_refuses_it() {
    let air = Air::new(16);
    let case =
        json!({ "channel": 5, "rate_hz": 7987.2e6, "offsets_db": 30, "start_samples": 12_000 });
    let truth = air.record([case]).remove(0);
    let whole = std::fs::read(air.sandbox.path("0.sigmf-data")).unwrap();
    for (start, refusal) in
        [(40_001, None), (truth.rmarker as usize + 50_000, Some("samples_lost"))]
    {
        air.sandbox
            .write("0.sigmf-data", [&whole[..2 * start], &whole[2 * (start + 1003)..]].concat());
        let later = json!({ "core:sample_start": start, "core:global_index": start + 1003 });
        set_captures(&air, json!([{ "core:sample_start": 0, "core:global_index": 0 }, later]));
        let json = run(&air.sandbox, "receive 0 --profile 5.toml --json").ok().json();
        assert_notes(&json, 2, &["offsets", "1003 samples lost"]);
        assert_eq!(json["packets"][0]["refusal"].as_str(), refusal);
        let late_ns = json["packets"][0]["time_s"].as_f64().map(|s| truth.late_ns(s * 7987.2e6));
        assert_eq!(late_ns.map(|ns| ns.abs() < 0.3), refusal.is_none().then_some(true));
    }
}

#[test]
fn a_hint_names_the_channel_the_rate_or_the_code() {
    let (Air { sandbox }, _) = &recorded();
    sandbox.write("code.toml", sandbox.read("9.toml").replace("code = 10", "code = 11"));
    for (flags, hint) in [
        ("9.toml --rate 4992M", "`--rate 2995.2M`"),
        ("code.toml", "`code = 10`"),
        ("9.toml --rate 2500M --datatype ri16_be", "not I and Q in turn"),
    ] {
        let json = run(sandbox, &format!("receive 0 --profile {flags} --json")).ok().json();
        assert_notes(&json, 1, &[hint]);
    }
    let air = Air::new(16);
    air.record([json!({ "channel": 5, "rate_hz": 5000e6, "snr_db": -3 })]);
    edit(&air.sandbox, "9.toml", "channel = 9", "channel = 6");
    let json = run(&air.sandbox, "receive 0 --profile 9.toml --json").ok().json();
    assert_notes(&json, 1, &["`channel = 5`"]);
}

#[test]
fn make_capture_writes_real_samples() {
    let (sandbox, truth) = demo("--datatype ri16 --rate 2995.2M --packets 1 --path 0");
    assert_finds(&sandbox, RECEIVE, &truth);
    run(&sandbox, "make-capture --out other --datatype ri16").refused(&["DC", "2995.2"]);
}
