//! `range`, with timestamps as firmware gives them.

use firstpath_model::ranging::{LIGHT_M_PER_S, TICKS_PER_S};
use serde_json::Value;

use crate::command::run;
use crate::common::Sandbox;

/// 2,131 ticks of flight, with replies of 1 ms and 2 ms. B's clock is 15 ppm fast.
fn ticks(start_a: u64, start_b: u64, bits: u32) -> [u64; 6] {
    let times = [0, 2131, 63_899_731, 63_901_862, 191_697_062, 191_699_193];
    std::array::from_fn(|index| {
        let on_b = start_b + (times[index] as f64 * (1.0 + 15e-6)).round() as u64;
        (if [1, 2, 5].contains(&index) { on_b } else { start_a + times[index] }) % (1 << bits)
    })
}

#[track_caller]
fn range(ticks: [u64; 6], flags: &str, code: i32) -> Value {
    let words = ticks.map(|time| time.to_string()).join(" ");
    run(&Sandbox::new(), &format!("range --json {words} {flags}")).exits(code).json()
}

#[track_caller]
fn assert_doubted(ticks: [u64; 6], words: &str) {
    let json = range(ticks, "--headroom-ns 1,1,1", 1);
    let named = json["reason"].as_str().unwrap().contains(words);
    assert!(named && json["ok"] == false && json["at_most_m"].is_null(), "{json:#}");
}

#[test]
fn a_wrap_of_32_bits_is_right_with_the_flag_and_named_without_it() {
    let before_wrap = [1_000_000, 100_000_000, 1 << 31].map(|ticks| (1 << 32) - ticks);
    for (a, b) in before_wrap.into_iter().flat_map(|a| before_wrap.map(|b| (a, b))) {
        let json = range(ticks(a, b, 32), "--bits 32", 0);
        assert!((json["distance_m"].as_f64().unwrap() - 9.998).abs() < 0.005, "{json:#}");
        if a.max(b) > 1 << 31 {
            assert_doubted(ticks(a, b, 32), "`--bits 32`");
        }
    }
    run(&Sandbox::new(), "range 1 2 3 4294967296 5 6 --bits 32")
        .refused(&["RESPONSE_RX", "--bits"]);
    range(ticks(0, 0, 40), "--bits 16", 2);
}

#[test]
fn an_impossible_distance_fails_and_its_cause_is_named() {
    let moved = |by: i64| {
        let mut ticks = ticks(1 << 35, 1 << 38, 40);
        [1, 3, 5].into_iter().for_each(|rx| ticks[rx] = ticks[rx].strict_add_signed(by));
        ticks
    };
    assert!(range(moved(-2200), "", 0)["distance_m"].as_f64().unwrap() < 0.0);
    assert_doubted(moved(-16_400), "antenna delays");
    assert_doubted(moved(30_000_000), "impossible");
    let [poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx] = moved(0);
    assert_doubted([poll_tx, response_rx, final_tx, poll_rx, response_tx, final_rx], "come first");
    assert_doubted([poll_tx, poll_rx, response_rx, response_tx, final_tx, final_rx], "3 and 4");
}

#[test]
fn at_most_undoes_each_early_timestamp() {
    let mut early = ticks(5, 1 << 38, 40);
    let truth_m = range(early, "", 0)["distance_m"].as_f64().unwrap();
    let ticks_early = [64, 640, 320];
    [1, 3, 5].into_iter().zip(ticks_early).for_each(|(rx, by)| early[rx] -= by);
    let [a, b, c] = ticks_early.map(|by| by as f64 / 63.8976);
    let json = range(early, &format!("--headroom-ns {a},{b},{c} --max-drift-ppm-per-s 0"), 0);
    assert!(json["distance_m"].as_f64().unwrap() < truth_m - 1.5);
    assert!((json["at_most_m"].as_f64().unwrap() - truth_m).abs() < 1e-6, "{json:#}");
    for bad in ["1,2", "1,2,-3", "1,2,nan", "1e300,1,1", "0,0,0", "1,0,1", "1e-9,1,1"] {
        range(early, &format!("--headroom-ns {bad}"), 2);
    }
}

#[test]
fn a_far_distance_passes_with_a_note_and_a_swap_is_never_the_only_cause() {
    let json = range([0, 4_262_789, 64_262_789, 68_525_578, 128_525_578, 132_788_367], "", 0);
    assert!((json["distance_m"].as_f64().unwrap() - 20_000.0).abs() < 0.01, "{json:#}");
    assert!(json["notes"][0].as_str().unwrap().contains("further than"), "{json:#}");
    let slow_reply = [1000, 11_394, 704_994_098, 705_046_492, 768_946_492, 768_906_247];
    assert!(range(slow_reply, "--bits 32", 1)["reason"].as_str().unwrap().contains("67 ms"));
}

#[test]
fn at_most_needs_an_elapsed_time_that_rules_out_a_turn_of_the_counter() {
    // 100 m, with the response held for a little less than a turn of 32 bits.
    let (flight, reply, held) = (21_314, 63_897_600, (1 << 32) - 42_000);
    let response_rx = 2 * flight + reply + held;
    let final_tx = response_rx + reply;
    let times = [0, flight, flight + reply, response_rx, final_tx, final_tx + flight];
    let held = times.map(|time: u64| time % (1 << 32));
    for (flags, words) in [("", "67.2 ms"), ("--elapsed-ms 69.22", "at most 69.1")] {
        let json = range(held, &format!("--bits 32 --headroom-ns 1,1,1 {flags}"), 0);
        assert!(json["distance_m"].as_f64().unwrap() < 2.0 && json["at_most_m"].is_null());
        assert!(json["notes"][0].as_str().unwrap().contains(words), "{json:#}");
    }

    for (bits, flags, is_given, words) in [
        (32, "--elapsed-ms 70", true, None),
        (32, "--elapsed-ms 2.5", false, Some("span 3.000 ms")),
        (36, "", false, Some("1.1 s")),
        (40, "", true, Some("17.2 s")),
        (40, "--elapsed-ms 100", true, None),
        (40, "--elapsed-ms 17300", false, Some("17.2 s")),
    ] {
        let flags = format!("--bits {bits} --headroom-ns 0.2,0.2,0.2 {flags}");
        let json = range(ticks(5, 1 << 31, bits), &flags, 0);
        let at_most_cm = json["at_most_m"].as_f64().map(|m| (m * 100.0).round());
        assert_eq!(at_most_cm, is_given.then_some(1006.0), "{flags}");
        let note = json["notes"][0].as_str();
        assert!(words.map_or(note.is_none(), |words| note.unwrap().contains(words)), "{json:#}");
    }
    range(ticks(5, 9, 40), "--headroom-ns 1,1,1 --elapsed-ms -1", 2);
    range(ticks(5, 9, 40), "--elapsed-ms 5", 2);
}

#[test]
fn at_most_holds_for_a_crystal_that_drifts() {
    let flight_s = 3.0 / LIGHT_M_PER_S;
    for (drift_ppm_per_s, [reply_b, reply_a]) in
        [(0.1, [0.5, 0.5]), (-0.1, [0.5, 0.5]), (0.1, [0.9, 0.02]), (-0.1, [0.9, 0.02])]
    {
        let waits_s = [0.0, flight_s, reply_b, flight_s, reply_a, flight_s];
        let ticks = std::array::from_fn(|index| {
            let s: f64 = waits_s[..=index].iter().sum();
            let on_b = 1.0 + s * (1.0 + 10e-6 + drift_ppm_per_s * 1e-6 * s / 2.0);
            (if [1, 2, 5].contains(&index) { on_b } else { s } * TICKS_PER_S).round() as u64
        });
        let at_most_m = |flags: &str| {
            range(ticks, &format!("--headroom-ns 0.1,0.1,0.1 {flags}"), 0)["at_most_m"].as_f64()
        };
        let [steady, stated, usual] = ["--max-drift-ppm-per-s 0", "--max-drift-ppm-per-s 0.1", ""]
            .map(|flags| at_most_m(flags).unwrap());
        assert!(3.0 < stated && stated < usual, "{stated} and {usual}");
        // One way, the drift takes all that is allowed for it.
        let shortens = drift_ppm_per_s < 0.0;
        assert_eq!([steady < 2.95, stated < 3.04], [shortens; 2], "{steady} and {stated}");
    }
    range(ticks(5, 9, 40), "--headroom-ns 1,1,1 --max-drift-ppm-per-s -1", 2);
}
