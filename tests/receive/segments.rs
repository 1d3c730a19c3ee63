//! Declared gaps and tuning, and what they do to the counter.

use serde_json::{Value, json};

use crate::command::{edit, run};
use crate::recorder::{CARRIER_HZ, Recorder, assert_notes};

#[test]
fn time_counts_the_samples_lost_between_packets() {
    let mut recorder = Recorder::of(3, |scene| scene.pause_samples = 9000.0);
    recorder.lose(recorder.rmarker(0) + 19_000.0, 2000);
    recorder.lose(recorder.rmarker(1) + 19_000.0, 777);
    let json = recorder.receive("");
    recorder.assert_gives(&json, &[0, 1, 2], &[]);
    assert!(
        (json["packets"][2]["rmarker"].as_f64().unwrap() + 2777.0 - recorder.rmarker(2)).abs()
            < 0.5
    );
    assert_notes(&json, 1, &["2777 samples lost"]);

    // A later part of a long recording, from a recorder that counts from 1970.
    for (start, index) in [(5_000_000, 0), (0, 0), (5_000_000, 1_790_000_000_000_000_001u64)] {
        let old = recorder.captures.clone();
        recorder.global["core:offset"] = 5_000_000.into();
        for capture in &mut recorder.captures {
            for (key, more) in [("core:sample_start", start), ("core:global_index", index)] {
                capture[key] = (capture[key].as_u64().unwrap() + more).into();
            }
        }
        recorder.assert_gives(&recorder.receive(""), &[0, 1, 2], &[]);
        recorder.captures = old;
    }
}

#[test]
fn a_gap_anywhere_in_a_packet_refuses_it_and_no_other() {
    // From early in SYNC to the STS's last pulses. A whole symbol leaves SYNC looking whole.
    for after in [-28_000.0, -20_000.0, -9000.0, -3000.0, 100.0, 5000.0, 17_300.0] {
        for count in [1, 728] {
            let mut recorder = Recorder::new(3);
            recorder.lose(recorder.rmarker(1) + after, count);
            let json = recorder.receive("--annotate a.sigmf-meta");
            recorder.assert_gives(&json, &[0, 2], &["samples_lost"]);
            assert_eq!(json["packets"][2]["skipped_blocks"], 0, "{count} at {after}");

            let notes: Value =
                serde_json::from_str(&recorder.sandbox.read("a.sigmf-meta")).unwrap();
            assert_eq!(notes["annotations"][1]["core:label"], "samples_lost");
        }
    }
}

#[test]
fn the_counter_catches_up_with_packets_that_a_gap_hid() {
    for (start, refused) in
        [(19_000.0, &[][..]), (5000.0, &["samples_lost"]), (-9000.0, &["samples_lost"])]
    {
        let mut recorder = Recorder::new(7);
        let start = recorder.rmarker(1) + start;
        recorder.lose(start, (recorder.rmarker(4) + 3000.0 - start) as usize);
        let secure: &[u32] = if refused.is_empty() { &[0, 1, 5, 6] } else { &[0, 5, 6] };
        let json = recorder.receive("");
        recorder.assert_gives(&json, secure, refused);
        assert_eq!(json["packets"][2]["skipped_blocks"], 3 * 16);
    }
}

#[test]
fn a_recorder_beside_the_channel_is_followed_as_it_is_retuned() {
    let mut recorder = Recorder::new(4);
    let mut tuned_hz = CARRIER_HZ;
    recorder.captures.clear();
    let starts = [0.0, recorder.rmarker(0) + 19_000.0, recorder.rmarker(2) + 4000.0];
    for (start, step_hz) in starts.into_iter().zip([10e6, -110e6, 101.5e6]) {
        recorder.tune(start as usize, step_hz);
        tuned_hz += step_hz;
        recorder
            .captures
            .push(json!({ "core:sample_start": start as u64, "core:frequency": tuned_hz }));
    }
    // The recorder's own DC offset is then a tone in the channel.
    recorder.samples.iter_mut().for_each(|sample| *sample += 5.0);
    let json = recorder.receive("");
    recorder.assert_gives(&json, &[0, 1, 3], &["samples_lost"]);
    assert_notes(&json, 2, &["+10 MHz", "-100 MHz", "2 gap(s) or change(s)"]);
}

#[test]
fn an_undeclared_tuning_is_named_and_the_hint_works() {
    for offset_hz in [3e6, 10e6, -48.5e6, 200e6] {
        let mut recorder = Recorder::new(1);
        recorder.tune(0, offset_hz);
        let json = recorder.receive("");
        assert_notes(&json, 1, &["--frequency"]);
        let flag = json["notes"][0].as_str().unwrap().split('`').find(|it| it.starts_with("--"));
        let flags = format!("{} --annotate a.sigmf-meta", flag.unwrap());
        recorder.assert_gives(&recorder.receive(&flags), &[0], &[]);
        let annotated = run(&recorder.sandbox, "receive a.sigmf-meta --profile p.toml --json");
        recorder.assert_gives(&annotated.ok().json(), &[0], &[]);
    }
}

#[test]
fn a_wrong_frequency_or_index_costs_only_a_note() {
    let mut recorder = Recorder::new(1);
    for (frequency, words) in [
        (json!(0), &[][..]),
        (json!(8e9), &["at the centre of the recording"]),
        (json!(6489.6e6), &["cannot hear", "`channel`"]),
        (json!("UWB"), &["not a number"]),
    ] {
        recorder.captures[0]["core:frequency"] = frequency;
        let json = recorder.receive("");
        recorder.assert_gives(&json, &[0], &[]);
        assert_notes(&json, words.len().min(1), words);
    }
    run(&recorder.sandbox, "receive r --profile p.toml --frequency 7987.2").refused(&["in hertz"]);

    recorder.captures[0] = json!({ "core:sample_start": 0, "core:global_index": 9000 });
    recorder.captures.push(json!({ "core:sample_start": 36_000, "core:global_index": 0 }));
    let json = recorder.receive("");
    recorder.assert_gives(&json, &[], &["samples_lost"]);
    assert_notes(&json, 2, &["goes back"]);
    assert!(!json["notes"].to_string().contains("Take intervals"), "{json:#}");
}

/// Packets with the counter at each of `steps` packets on. None is a frame with no STS.
fn sequence(steps: &[Option<u32>]) -> Recorder {
    let mut all = Recorder::new(steps.len() as u32);
    let length = all.samples.len() / steps.len() - 1000;
    all.samples.clear();
    for (seed, step) in (1..).zip(steps) {
        let mut one = Recorder::of(1, |scene| {
            (scene.config.v, scene.seed) =
                (scene.config.v + u128::from(step.unwrap_or(0)) * 16, seed);
        });
        let sts = one.rmarker(0) as usize + 500;
        step.is_none().then(|| one.samples[sts..].fill(0.0.into()));
        all.samples.extend(&one.samples[..length.max(sts + 18_000)]);
    }
    all
}

fn secure(json: &Value) -> Vec<bool> {
    json["packets"].as_array().unwrap().iter().map(|packet| packet["secure"] == true).collect()
}

#[test]
fn look_back_regains_the_counter_after_frames_with_no_sts() {
    let recorder = sequence(&[None, None, Some(0), Some(1), None, Some(2), Some(3)]);
    let json = recorder.receive("");
    assert_eq!(secure(&json), [false; 7]);
    assert_notes(&json, 1, &["frame with no STS", "`--look-back 2`"]);
    assert_eq!(secure(&recorder.receive("--look-back 1")), [false; 7]);

    let json = recorder.receive("--look-back 2");
    assert_eq!(secure(&json), [false, false, true, true, false, true, true]);
    assert_eq!(json["packets"][2]["v"], json["packets"][0]["v"]);
    let looked_back = |packet: usize| json["packets"][packet]["looked_back"].clone();
    assert_eq!([2, 6].map(looked_back), [true, false]);
    assert_notes(&json, 1, &["may have been on the air"]);
}

#[test]
fn no_sts_counts_twice_and_a_sender_that_reloads_v_is_named() {
    let recorder = sequence(&[0, 1, 0, 1].map(Some));
    for flags in ["", "--look-back 8 --resync-packets 2"] {
        let json = recorder.receive(flags);
        assert_eq!(secure(&json), [true, true, false, false]);
        assert_notes(&json, 1, &["Packet 2 repeats the STS of packet 0", "reloads V"]);
    }
    let recorder = sequence(&[None, Some(0), Some(0)]);
    assert_eq!(secure(&recorder.receive("--look-back 8")), [false, true, false]);
}

#[test]
fn look_back_does_not_trust_an_sts_that_the_sender_has_been_heard_past() {
    for sent in [[None, Some(1), Some(0)], [Some(2), Some(3), Some(0)]] {
        let json = sequence(&sent).receive("--look-back 4 --resync-packets 2");
        assert_eq!(secure(&json)[1..], [true, false]);
        assert_eq!(json["packets"][2]["refusal"], "repeated_sts");
        assert_notes(&json, 2, &["had already gone past"]);
    }
}

#[test]
fn a_counter_that_is_behind_is_named_and_a_wrong_key_is_not_blamed_on_it() {
    let recorder = sequence(&[0, 3].map(Some));
    assert_notes(&recorder.receive(""), 1, &["`--resync-packets 2`"]);
    assert_eq!(secure(&recorder.receive("--resync-packets 2")), [true, true]);
    edit(&recorder.sandbox, "p.toml", "1414", "1415");
    assert_notes(&recorder.receive(""), 0, &[]);
}
