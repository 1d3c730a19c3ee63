//! Recordings, profiles and keys as users have them.

use std::fs;

use firstpath_sim::formats::profile::{EXAMPLE_PROFILE, Profile, Secrets};
use firstpath_sim::input::Document;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::command::{RECEIVE, assert_finds, demo, edit, rmarkers, run};
use crate::common::{Run, Sandbox, repo};

const KEY: &str = "14148674d1d336aaf86050a814eb220f";
const KEY_LINE: &str = "key = \"14148674d1d336aaf86050a814eb220f\"";
const QORVO_KEY: &str = "14EB220F F86050A8 D1D336AA 14148674";

#[test]
fn raw_files_of_each_type_are_read_with_flags() {
    for (datatype, rate, raw, flags) in [
        ("cf32", "2e9", "x.cfile", "--rate 2GS/s"),
        ("ci16", "1e9", "x.sc16", "--rate 1e9"),
        ("ci16_be", "998.4e6", "x.bin", "--rate 998.4M --datatype CI16_BE"),
        ("cf32_be", "1.25e9", "x.bin", "--rate 1_250_000_000 --datatype cf32_be"),
        ("ci8", "499.2e6", "x.bin", "--rate 499.2MHz --datatype ci8"),
        ("cu8", "480e6", "x.cu8", "--rate 480M"),
        ("cf64_be", "2.4576e9", "x.bin", "--rate 2457.6M --datatype cf64_be"),
        ("ci32", "5e9", "x.sc32", "--rate 5G"),
    ] {
        let (sandbox, truth) =
            demo(&format!("--packets 1 --path 0:0 --datatype {datatype} --rate {rate}"));
        assert_finds(&sandbox, RECEIVE, &truth);
        fs::rename(sandbox.path("demo.sigmf-data"), sandbox.path(raw)).unwrap();
        let line = format!("receive {raw} --profile demo.profile.toml");
        assert_finds(&sandbox, &format!("{line} {flags}"), &truth);
        run(&sandbox, &line).refused(&[raw, "missing"]);
    }
}

#[test]
fn a_bad_recording_or_flag_is_refused_with_its_cause() {
    let (sandbox, _) = demo("--packets 1");
    for (flags, words) in [
        ("--rate 998.4", ["sample rate", "480e6 to 5e9"]),
        ("--rate fast", ["--rate", "1e9"]),
        ("--datatype cf32", ["demo.sigmf-data", "cf32"]),
        ("--resync 5000", ["resync", "0 to 1024"]),
        ("--key-order quorvo", ["--key-order", "`qorvo`"]),
    ] {
        run(&sandbox, &format!("{RECEIVE} {flags}")).refused(&words);
    }
    for (flags, word) in [
        ("--packets 100000 --pause-us 1e6", "--packets"),
        ("--path 1e9:0", "0 to 1500"),
        ("--snr-db nan", "--snr-db"),
        ("--taps 0,0", "not all 0"),
    ] {
        run(&sandbox, &format!("make-capture --out new {flags}")).refused(&[word]);
    }
}

#[test]
fn the_key_comes_from_a_file_or_the_environment_in_the_order_chosen() {
    let (sandbox, truth) = demo("--packets 1");
    edit(&sandbox, "demo.profile.toml", KEY_LINE, "");
    run(&sandbox, RECEIVE).refused(&["no key", "FIRSTPATH_KEY"]);

    let with_variable = |key: &str| {
        Run::of(sandbox.command().env("FIRSTPATH_KEY", key).args(RECEIVE.split(' ')).arg("--json"))
    };
    let secure = with_variable(KEY).ok();
    let short = with_variable(&KEY[1..]).refused(&["FIRSTPATH_KEY", "31 hex digits"]);
    assert_eq!(rmarkers(&secure.json()).len(), 1);
    assert!(!format!("{secure:?} {short:?}").contains(&KEY[8..16]));

    sandbox.write("key.txt", format!("\u{feff}{QORVO_KEY}\r\n"));
    assert_finds(&sandbox, &format!("{RECEIVE} --key-file key.txt"), &[]);
    assert_finds(&sandbox, &format!("{RECEIVE} --key-file key.txt --key-order Qorvo"), &truth);
    sandbox.write("key.txt", "{ 0x14EB220FUL, 0xF86050A8UL, 0xD1D336AAUL, 0x14148674UL };");
    edit(
        &sandbox,
        "demo.profile.toml",
        "[sts]",
        "[sts]\nkey_file = 'key.txt'\nkey_order = 'qorvo'",
    );
    assert_finds(&sandbox, RECEIVE, &truth);
}

#[test]
fn sts_takes_a_key_as_receive_does() {
    let sandbox = Sandbox::new();
    let v = "362eeb34c44fa8fbd37ec3ca1f9a3de4";
    let standard = sandbox.firstpath(["sts", "--key", KEY, "--v", v]).ok().stdout;
    let pasted = "{ 0x14EB220FUL, 0xF86050A8UL, 0xD1D336AAUL, 0x14148674UL };";
    sandbox.write("key.txt", pasted);
    for key in [["--key", pasted], ["--key", QORVO_KEY], ["--key-file", "key.txt"]] {
        let rest = ["--key-order", "qorvo", "--v-order", "Qorvo", "--v"];
        let v = "{0x1F9A3DE4, 0xD37EC3CA, 0xC44FA8FB, 0x362EEB34}";
        let run = sandbox.firstpath([&["sts"][..], &key, &rest, &[v]].concat());
        assert_eq!(run.ok().stdout, standard);
    }
}

#[test]
fn each_example_profile_reads_its_own_capture() {
    let sandbox = Sandbox::new();
    sandbox.write("key.txt", KEY);
    for (name, flags) in [("bprf-qorvo", ""), ("hprf", "--key-file key.txt")] {
        sandbox.write("p.toml", fs::read(repo(&format!("examples/profiles/{name}.toml"))).unwrap());
        let made = run(&sandbox, &format!("make-capture --out c --profile p.toml {flags} --json"));
        assert_finds(
            &sandbox,
            &format!("receive c --profile p.toml {flags}"),
            &rmarkers(&made.ok().json()),
        );
    }
    let qorvo = Profile::read(&repo("examples/profiles/bprf-qorvo.toml"), &Secrets::default());
    let (qorvo, standard) = (qorvo.unwrap().config, Profile::example().config);
    assert_eq!((qorvo.key, qorvo.v), (standard.key, standard.v));
}

pub fn parse(text: &str) -> firstpath_sim::input::Result<Profile> {
    Profile::from_document(&Document::parse("p.toml", text)?, &Secrets::default())
}

#[test]
fn a_profile_reads_the_same_however_it_is_typed() {
    for (old, new) in [
        ("sfd = 2", "sfd = \"- - - + - - + -\""),
        ("sfd = 2", "sfd = \"2\""),
        ("\"hprf\"", "\"HPRF\""),
        ("2^-48", "2**-48"),
        ("max_clock_ppm = 40", "max_clock_ppm = 40.0"),
        ("code = 25", "code = 25\nspreading = 4"),
        (KEY, "0x14148674_D1D336AA F8:60:50:A8 14eb220f"),
        (&format!("\"{KEY}\""), &format!("0x{KEY}")),
    ] {
        assert_eq!(parse(&EXAMPLE_PROFILE.replace(old, new)).unwrap(), Profile::example(), "{new}");
    }
}

#[test]
fn a_bad_profile_is_refused_at_its_line() {
    let sandbox = Sandbox::new();
    for (old, new, words) in [
        ("code = 25", "code = 33", ["p.toml:5", "1 to 32"]),
        ("code = 25", "code = 25\nspreading = 64", ["p.toml:6", "use 4"]),
        ("sync_symbols", "sync_symbol", ["p.toml:6", "`sync_symbols`"]),
        ("sfd = 2", "sfd = \"++x\"", ["p.toml:7", "only `+`"]),
        ("channel = 9", "", ["p.toml", "channel"]),
        ("format = 1", "format = 2", ["p.toml:2", "newer"]),
        ("rho = \"2^-48\"", "bound = \"gaussian\"", ["p.toml:21", "no core may use"]),
        ("max_clock_ppm = 40", "max_clock_ppm = -1", ["p.toml:22", "0 to 200"]),
    ] {
        sandbox.write("p.toml", EXAMPLE_PROFILE.replace(old, new));
        run(&sandbox, "receive none --profile p.toml").refused(&words);
    }
    let short = EXAMPLE_PROFILE.replace("hprf", "bprf").replace("length = 64", "length = 16");
    sandbox.write("p.toml", short.replace("2^-48", "2^-900"));
    run(&sandbox, "receive none --profile p.toml").refused(&["p.toml:21", "rho"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn no_mutated_profile_panics_or_shows_its_key(
        at in 0..EXAMPLE_PROFILE.len(),
        removed in 0..4usize,
        inserted in r#"[-+0-9a-z"\[\]=.e_ \né]{0,4}"#,
    ) {
        let mut text = EXAMPLE_PROFILE.to_owned();
        text.replace_range(at..(at + removed).min(text.len()), &inserted);
        if let Err(error) = parse(&text) {
            let message = format!("{:?}", miette::Report::new(error));
            prop_assert!(!message.contains(&KEY[..12]) && !message.contains(&KEY[20..]), "{message}");
        }
    }
}
