//! `exchange` on the bit-true models.

use firstpath_model::link::exchange::{ModelRadio, Session};
use serde_json::Value;

use crate::common::{Sandbox, firstpath};
use crate::support::{TOLERANCE_M, assert_right, exchange, run, short_profile, short_setup};

fn each(result: &Value) -> &[Value] {
    result["exchanges"].as_array().unwrap()
}

fn of_packets(exchange: &Value, field: &str) -> Vec<Value> {
    exchange["packets"].as_array().unwrap().iter().map(|it| it[field].clone()).collect()
}

#[test]
fn the_text_says_what_the_attacker_tried() {
    let text = run("--distance-m 9 --attack forged_sync --attack-db 3 --advance-m 6").ok().stdout;
    for words in ["at +3 dB", "6 m early", "an early preamble"] {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn the_distance_is_right_while_both_counters_wrap_and_range_agrees() {
    for (truth_m, clock_ppm) in [(0.0, -38.0), (7.77, 0.0), (33.3, 17.0), (100.0, 38.0)] {
        let result = exchange(&format!("--distance-m {truth_m} --clock-ppm {clock_ppm}"));
        assert_right(&result, truth_m);
        assert!((result["clock_offset_ppm"].as_f64().unwrap() - clock_ppm).abs() < 1.0);

        let packets = |field| of_packets(&each(&result)[0], field);
        let (sent, received) = (packets("sent_ticks"), packets("received_ticks"));
        assert!(received[1].as_u64() < sent[0].as_u64() && received[2].as_u64() < sent[1].as_u64());
        let ticks = sent.iter().zip(&received).flat_map(<[_; 2]>::from).map(Value::to_string);
        let headroom = Vec::from_iter(packets("headroom_ns").iter().map(Value::to_string));
        let flags = ["--json".into(), format!("--headroom-ns={}", headroom.join(","))];
        let range = firstpath(["range".into()].into_iter().chain(ticks).chain(flags)).ok().json();
        for field in ["distance_m", "at_most_m"] {
            let [ours, its] = [&result, &range].map(|it| it[field].as_f64().unwrap());
            assert!((ours - its).abs() < 1e-9, "{field}");
        }
    }
}

#[test]
fn unequal_replies_and_antenna_delays_change_nothing() {
    let mut setup = short_setup(12.5);
    setup.antenna_delay_ticks = [[0, (1 << 20) - 1], [700_001, 333]];
    for (reply_us, clock_ppm) in [([160.0, 50_000.0], 38.0), ([50_000.0, 160.0], -38.0)] {
        (setup.reply_us, setup.clock_ppm) = (Some(reply_us), clock_ppm);
        let mut session = Session::new(&setup, |end| ModelRadio::new(&setup.config, end)).unwrap();
        for _ in 0..2 {
            let range = session.exchange(None).unwrap().range.unwrap();
            assert!((range.distance_m - 12.5).abs() < TOLERANCE_M, "{range:?}");
            assert!((12.5..14.0).contains(&range.at_most_m), "{range:?}");
        }
    }
}

#[test]
fn antenna_delays_that_are_set_too_long_are_caught_as_a_failed_check() {
    let setup = short_setup(12.5);
    let radio = |mut end: firstpath_model::link::exchange::End| {
        end.rx_delay_ticks += 600;
        ModelRadio::new(&setup.config, end)
    };
    let outcome = Session::new(&setup, radio).unwrap().exchange(None).unwrap();
    let engine = firstpath_sim::cosim::Engine::Model;
    assert!(!firstpath::exchange::ExchangeReport::new(&setup, engine, &[outcome]).ok);
}

#[test]
fn a_lost_packet_gives_no_distance_and_the_next_exchange_has_vs_of_its_own() {
    for (lost, heard) in [("poll", 0), ("response", 1), ("final", 2)] {
        let result =
            exchange(&format!("--distance-m 5 --profile short.toml --count 2 --lose {lost}"));
        let [first, second] = each(&result) else { panic!("{result:#}") };
        assert_eq!((&first["secure"], &first["at_most_m"]), (&false.into(), &Value::Null));
        assert_eq!(first["reason"], format!("the {lost} has no secure timestamp: timeout"));
        assert_eq!(of_packets(first, "cause")[..heard], vec!["secure"; heard]);
        assert_right(second, 5.0);
        let counter = |packet: u32| 0x1f9a_3de4 + 16 * packet;
        assert_eq!(of_packets(second, "counter"), [3, 4, 5].map(counter));
    }
}

#[test]
fn a_radio_does_not_take_its_own_packet_for_the_answer() {
    for lost in ["response", "final"] {
        let result = exchange(&format!("--distance-m 5 --attack replay --lose {lost}"));
        let reason = format!("the {lost} has no secure timestamp: no_path_validated");
        assert_eq!(result["reason"], reason);
    }
}

#[test]
fn a_clock_past_the_limit_gives_no_distance() {
    let result = exchange("--distance-m 5 --clock-ppm 45");
    assert_eq!(result["reason"], "the poll has no secure timestamp: clock_offset");
}

#[test]
fn multipath_near_the_clocks_limit_still_gives_a_distance() {
    let result = exchange("--distance-m 5 --clock-ppm 39.5 --indoor cm4 --snr-db 0 --count 8");
    assert!(each(&result).iter().all(|it| it["at_most_m"].as_f64() > Some(5.0)), "{result:#}");
}

/// The exchanges that gave a distance, and the most that an attacker took off one.
fn attack(arguments: &str) -> (usize, f64) {
    let result = exchange(&format!("--distance-m 10 --clock-ppm 19 {arguments}"));
    let secure = Vec::from_iter(each(&result).iter().filter(|it| it["secure"] == true));
    assert!(secure.iter().all(|it| it["at_most_m"].as_f64() >= Some(10.0)), "{arguments}");
    let won_m = secure.iter().map(|it| 10.0 - it["distance_m"].as_f64().unwrap());
    (secure.len(), won_m.fold(0.0, f64::max))
}

const ATTACKS: [&str; 8] =
    ["adaptive", "cicada", "forged_sync", "ghost_peak", "relay", "replay", "silent", "slow_clock"];

#[test]
fn no_attacker_brings_at_most_under_the_truth() {
    for kind in ATTACKS {
        for flags in ["--attack-db 0 --advance-m 3", "--attack-db 20 --advance-m 0.5"] {
            attack(&format!("--attack {kind} {flags} --count 2"));
        }
    }
    let (secure, won_m) = attack("--attack forged-sync --advance-m 6");
    assert!(secure == 1 && won_m < TOLERANCE_M, "the true path is still stamped");
    let (_, won_m) = attack("--attack relay --advance-m 0.5 --count 12");
    assert!(won_m > 0.3, "an attacker can take some of the headroom");
}

/// The manual's figures.
#[test]
#[ignore = "slow"]
fn many_exchanges_stay_within_their_bounds() {
    let (mut errors_m, mut margins_m) = (Vec::new(), Vec::new());
    for (seed, clock_ppm) in (0..=10).flat_map(|step| [-38, 0, 38].map(|ppm| (step, ppm))) {
        let truth_m = f64::from(seed) * 10.0;
        let flags =
            format!("--distance-m {truth_m} --clock-ppm {clock_ppm} --seed {seed} --count 6");
        for it in each(&exchange(&flags)) {
            assert_right(it, truth_m);
            errors_m.push((it["distance_m"].as_f64().unwrap() - truth_m).abs());
            margins_m.push(it["at_most_m"].as_f64().unwrap() - truth_m);
        }
    }
    [&mut errors_m, &mut margins_m].iter_mut().for_each(|it| it.sort_by(f64::total_cmp));
    for (name, it) in [("error", errors_m), ("at most, over the truth", margins_m)] {
        let (least, median, most) = (it[0], it[it.len() / 2], it[it.len() - 1]);
        println!("{name}: {least:.3} to {most:.3} m, median {median:.3}, of {}", it.len());
    }
    for kind in ATTACKS {
        let cases = [0, 20].into_iter().flat_map(|db| [0.25, 0.5, 1.0, 3.0].map(|m| (db, m)));
        let flags = |(db, m)| format!("--attack {kind} --attack-db {db} --advance-m {m} --count 8");
        let results = cases.map(|case| attack(&flags(case)));
        let (secure, won_m) = results.fold((0, 0.0), |all, it| (all.0 + it.0, it.1.max(all.1)));
        println!("{kind}: {secure} of 64 gave a distance, short by up to {won_m:.2} m");
    }
}

#[test]
fn the_text_ends_with_the_answer_and_the_plot_shows_every_packet() {
    let sandbox = Sandbox::new();
    for (flags, ending, words) in [
        ("--echo=21.5:6", " m\n", ["poll: secure", "final: secure"]),
        ("--lose=poll", "timeout\n", ["poll: timeout", "no response"]),
    ] {
        let run = sandbox.firstpath(["exchange", "--distance-m=7.77", "--plot=a.svg", flags]).ok();
        assert!(run.stdout.ends_with(ending), "{}", run.stdout);
        let svg = sandbox.read("a.svg");
        roxmltree::Document::parse(&svg).unwrap();
        let answer = run.stdout.lines().last().unwrap();
        assert!(words.iter().chain([&answer]).all(|word| svg.contains(word)), "{flags}");
    }
}

#[test]
fn bad_input_is_refused_with_its_flag() {
    for (flags, word) in [
        ("--distance-m -1", "--distance-m"),
        ("--distance-m 7m", "no unit"),
        ("--distance-m nan", "--distance-m"),
        ("--distance-m 1 --clock-ppm 1e9", "--clock-ppm"),
        ("--distance-m 1 --reply-us 10", "--reply-us"),
        ("--distance-m 1 --count 0", "--count"),
        ("--distance-m 1 --antenna-ticks 2000000", "--antenna-ticks"),
        ("--distance-m 1 --echo 9999:0", "delay"),
        ("--distance-m 1 --echo -4:3", "delay"),
        ("--distance-m 1 --v 0", "--profile"),
        ("--distance-m 1 --attack-db 3", "--attack"),
        ("--distance-m 1 --engine cycle", "--engine"),
        ("--distance-m 1 --profile short.toml --plot short.toml", "replace"),
    ] {
        run(flags).refused(&[word]);
    }
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", short_profile().replace("sync_symbols = 64", "sync_symbols = 16"));
    sandbox
        .firstpath(["exchange", "--distance-m=1", "--profile=p.toml"])
        .refused(&["p.toml", "SYNC"]);
}

#[test]
fn the_radios_rise_counts_and_a_profile_gets_its_notes() {
    let sandbox = Sandbox::new();
    let ranged = |tables: &str, clock_ppm: u32| {
        let profile = short_profile().replace("code = 25", "code = 9");
        sandbox.write("p.toml", profile.split("[security]").next().unwrap().to_owned() + tables);
        let line =
            format!("exchange --distance-m 3 --clock-ppm {clock_ppm} --profile p.toml --json");
        sandbox.firstpath(line.split(' ')).ok()
    };
    let at_most_m = |tables| ranged(tables, 0).json()["at_most_m"].as_f64().unwrap();
    assert!((at_most_m("[radio]\nrise_ns = 37") - at_most_m("") - 34.6 * 0.29979).abs() < 0.01);

    let [near, far] = [58, 64].map(|ppm| ranged("[security]\nmax_clock_ppm = 100", ppm));
    assert_eq!([&near, &far].map(|it| it.json()["secure"].clone()), [true, false]);
    assert!(far.stderr.contains("up to 61 ppm") && far.stderr.contains("IEEE"), "{}", far.stderr);
}
