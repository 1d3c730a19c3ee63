use crate::common::Sandbox;

#[test]
fn thresholds_match_the_reference_values() {
    let sandbox = Sandbox::new();
    for (flags, expected) in [
        ("--rho 1e-6 --pulses 8192 --bound azuma --clamp-bits 1", 476),
        ("--rho 2**-30 --pulses 8_192 --bound Binomial", 546),
        ("--rho 2^-48 --pulses 8192 --bound ENERGY --energy-shift 8", 4259),
        ("--rho 2^-45 --bound energy --energy-shift 8 --candidates 8", 4259),
        ("--bound azuma", 22_888),
        ("", 4259),
    ] {
        let json = sandbox.run(&format!("threshold --json {flags}")).ok().json();
        assert_eq!(json["threshold"], expected, "{flags}");
        assert!(json["achieved_rho"].as_f64().unwrap() <= json["rho"].as_f64().unwrap());
        assert!(json["miss_rate"].as_f64().unwrap() <= json["miss_bound"].as_f64().unwrap());
    }
}

#[test]
fn threshold_states_the_guarantee() {
    let text =
        Sandbox::new().run("threshold --pulses 4096 --bound binomial --snr-db -17").ok().stdout;
    for words in ["5.03 ns or 151 cm", "2.63 ns for a slow clock", "at -17 dB", "Proposition 4"] {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn threshold_takes_a_sender_to_be_as_fast_as_the_clock_limit() {
    for (limit_ppm, fastest_ppm) in [(10.0, 40.0), (40.0, 40.0), (100.0, 100.0)] {
        let line = format!("threshold --json --max-clock-ppm {limit_ppm}");
        let json = Sandbox::new().run(&line).ok().json();
        let gained_ns = |samples: f64, ppm: f64| samples / 0.9984 * ppm * 1e-6;
        let worst_ns = json["slow_clock_headroom_ns"].as_f64().unwrap();
        assert!((worst_ns - gained_ns(65_536.0, fastest_ppm + limit_ppm)).abs() < 1e-9);
        let row = |name: &str| json["sequential"][0][name].as_f64().unwrap();
        let own_ns = 2.4 + gained_ns(1024.0 + 8.0 * row("accept_pulses"), fastest_ppm);
        assert!((row("headroom_ns") - own_ns).abs() < 0.02, "{json:#}");
    }
}

#[test]
fn threshold_refuses_what_would_not_hold() {
    let sandbox = Sandbox::new();
    for (flags, words) in [
        ("--bound gaussian", "an attacker can beat"),
        ("--bound binomial --clamp-bits 6", "only for a sign core"),
        ("--bound energy --clamp-bits 1", "energy rule"),
        ("--bound azuma --energy-shift 8", "only to the `energy` bound"),
        ("--bound azumma", "did you mean `azuma`"),
        ("--bound binomial --pulses 47", "cannot reach"),
        ("--energy-shift 15", "cannot reach"),
        ("--energy-shift 16", "0 to 15"),
        ("--pulses 0", "1 to 131072"),
        ("--pulses 1e15", "1 to 131072"),
        ("--clamp-bits 0", "1 to 8"),
        ("--candidates 0", "out of range"),
        ("--rho 2^48", "out of range"),
        ("--rise-ns 0", "1 to 1000"),
        ("--max-clock-ppm -1", "0 to 1000"),
    ] {
        sandbox.run(&format!("threshold {flags}")).refused(&[words]);
    }
}

#[test]
fn range_is_exact_across_a_wrap_and_doubts_swapped_timestamps() {
    let sandbox = Sandbox::new();
    let json =
        sandbox.run("range --json 0xFF_FFFF_0000 500_000 64397600 63836326 191631526 192197062");
    assert_eq!(json.ok().json()["flight_ticks"], 2131.0);
    // No distance, and replies of 16 s and 8 s.
    let json =
        sandbox.run("range --json 0 5 1000000000005 1000000000000 400488372224 400488372229");
    assert_eq!(json.ok().json()["distance_m"], 0.0);

    let swapped = sandbox.run("range 500000 0xffffff0000 64397600 63836326 191631526 192197062");
    assert!(swapped.exits(1).stdout.contains("Do not trust"));
    sandbox.run("range 0x10000000000 1 2 3 4 5").refused(&["1099511627775"]);
}
