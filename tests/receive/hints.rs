//! Every hint is true, and what is doubtful gets one.

use firstpath_model::phy::Iq;
use firstpath_sim::formats::profile::EXAMPLE_PROFILE;

use crate::command::{edit, run};
use crate::common::repo;
use crate::recorder::{Recorder, assert_notes};
use crate::support::preamble;

#[test]
fn each_wrong_sfd_is_named_and_nothing_else_is_blamed() {
    let names = ["0", "1", "2", "3", "4", "decawave8"];
    for sent in names {
        let recorder = Recorder::of(2, |scene| scene.config.preamble = preamble(25, 32, sent));
        let profile = recorder.sandbox.read("p.toml");
        for given in names.into_iter().filter(|&given| given != sent) {
            recorder
                .sandbox
                .write("p.toml", profile.replace("sfd = 2", &format!("sfd = '{given}'")));
            let json = recorder.receive("");
            assert_notes(&json, 1, &[&format!("try `sfd = \"{sent}\"`")]);
            let qorvo = [("3", "2"), ("1", "decawave8")].contains(&(given, sent));
            assert_eq!(json["notes"].to_string().contains("`sfdType`"), qorvo, "{sent} as {given}");
        }
    }
}

#[test]
fn a_code_is_named_through_a_tone_and_a_swap_through_a_tuning() {
    let mut recorder = Recorder::of(1, |scene| scene.config.preamble = preamble(27, 32, "2"));
    recorder.samples.iter_mut().for_each(|sample| *sample += 30.0);
    recorder.tune(0, 70e6);
    assert_notes(&recorder.receive("--frequency 8057.2M"), 2, &["`code = 27`", "steady tone"]);

    let mut recorder = Recorder::new(1);
    recorder.tune(0, 20e6);
    recorder.samples.iter_mut().for_each(|sample| *sample = Iq::new(sample.im, sample.re));
    assert_notes(&recorder.receive("--frequency 8007.2M"), 1, &["try `--swap-iq`"]);
    recorder.assert_gives(&recorder.receive("--frequency 8007.2M --swap-iq"), &[0], &[]);
}

#[test]
fn a_doubtful_profile_is_taken_with_a_note() {
    let recorder = Recorder::of(1, |scene| scene.config.preamble = preamble(9, 32, "2"));
    edit(&recorder.sandbox, "p.toml", "code = 25", "code = 9");
    edit(&recorder.sandbox, "p.toml", "channel = 9", "channel = 11");
    let json = recorder.receive("");
    recorder.assert_gives(&json, &[0], &[]);
    assert_notes(&json, 2, &["Code 9 usually goes with `prf = \"bprf\"`", "11 is a wideband"]);
}

#[test]
fn a_file_of_the_wrong_kind_is_named() {
    let recorder = Recorder::new(1);
    recorder.receive("");
    let sandbox = &recorder.sandbox;
    sandbox.write("x.csv", "0.25,-0.50\r\n".repeat(400));
    sandbox.write("core.toml", "format = 1\n[core]\nlanes = 2\n");
    for (line, words) in [
        ("receive p.toml --profile p.toml", "such as a profile"),
        ("receive x.csv --profile p.toml", "this is text"),
        ("receive r --profile r.sigmf-meta", "this is JSON"),
        ("receive r --profile core.toml", "not a profile"),
        ("generate p.toml --out o", "a profile, not a configuration"),
    ] {
        run(sandbox, line).refused(&[words]);
    }
    for (file, kind) in [
        ("examples/default.toml", "a configuration"),
        ("examples/scenarios/paper.toml", "a scenario"),
        ("tests/vectors/full-scale.toml", "a vector"),
    ] {
        sandbox.write("other.toml", std::fs::read(repo(file)).unwrap());
        run(sandbox, "receive r --profile other.toml").refused(&[kind, "not a profile"]);
    }
    let text = run(sandbox, "receive x.csv --profile p.toml --datatype ci8 --rate 1e9").ok().stdout;
    assert!(text.contains("seems to be text"), "{text}");
}

#[test]
fn a_packet_has_its_own_headroom_and_one_too_large_is_refused() {
    let recorder = Recorder::new(2);
    let headroom_ns =
        |flags| recorder.receive(flags)["packets"][0]["headroom_ns"].as_f64().unwrap();
    let own_ns = headroom_ns("--annotate a.sigmf-meta");
    assert!(0.0 < own_ns && own_ns < 2.4, "{own_ns}");
    assert!(recorder.sandbox.read("a.sigmf-meta").contains(&format!("headroom_ns\": {own_ns}")));
    let table = run(&recorder.sandbox, "receive r --profile p.toml").ok().stdout;
    assert!(table.contains(&format!(" {:.2} |", (own_ns * 100.0).ceil() / 100.0)), "{table}");

    edit(&recorder.sandbox, "p.toml", "channel = 9", "channel = 9\nrise_ns = 6.4");
    assert!((headroom_ns("") - own_ns - 4.0).abs() < 1e-6);
    edit(&recorder.sandbox, "p.toml", "[security]", "[security]\nmax_headroom_cm = 100");
    let json = recorder.receive("");
    recorder.assert_gives(&json, &[], &["headroom"; 2]);
    assert!(json["packets"][1]["rmarker"].is_null() && json["headroom"]["pulse_ns"] == 6.4);
    assert_notes(&json, 0, &[]);
}

#[test]
fn a_profile_is_sequential_unless_its_bound_or_its_core_says_not() {
    for (old, new, sequential) in [
        ("", "", true),
        ("lanes = 4", "clamp_bits = 1", true),
        ("lanes = 4", "sequential = false", false),
        ("lanes = 4\n\n[security]", "clamp_bits = 1\n[security]\nbound = 'binomial'", false),
    ] {
        let profile = crate::input::parse(&EXAMPLE_PROFILE.replacen(old, new, 1)).unwrap();
        assert_eq!(profile.config.core.sequential, sequential, "{new}");
    }
}

#[test]
fn a_tuning_that_looks_like_a_swap_is_named_too() {
    let mut recorder = Recorder::of(1, |scene| scene.clock_ppm = 12.0);
    recorder.tune(0, 192e3);
    assert_notes(&recorder.receive(""), 1, &["kHz above", "`--frequency 7987.3"]);
}

#[test]
fn a_wrong_rate_is_blamed_on_neither_code_nor_tuning() {
    let recorder = Recorder::new(2);
    assert_notes(&recorder.receive("--rate 1996.8M"), 1, &["`--rate 998.4M`"]);
    edit(&recorder.sandbox, "p.toml", "code = 25", "code = 27");
    assert_notes(
        &recorder.receive("--rate 1996.8M"),
        1,
        &["fits the profile poorly", "sample rate"],
    );
}

#[test]
fn a_sync_shorter_than_the_profile_says_is_not_taken_for_a_replay() {
    let recorder = Recorder::of(4, |scene| scene.config.preamble = preamble(25, 32, "2"));
    let profile = recorder.sandbox.read("p.toml");
    let line = profile.lines().find(|line| line.starts_with("sync_symbols")).unwrap();
    for symbols in [256, 1024] {
        recorder
            .sandbox
            .write("p.toml", profile.replace(line, &format!("sync_symbols = {symbols}")));
        let notes = recorder.receive("")["notes"].to_string();
        assert!(notes.contains("`sync_symbols`") && !notes.contains("repeats"), "{notes}");
    }
}
