//! Whole rounds, from `make-capture` to `receive`.

use std::fs;

use firstpath_model::fira::Slot;
use serde_json::Value;

use super::{SESSION_KEY, column, dynamic, receive, record, static_mode, verdicts};
use crate::command::{edit, run};
use crate::common::{Run, repo};
use crate::input::parse;
use crate::recorder::assert_notes;

fn example(name: &str) -> String {
    fs::read_to_string(repo(&format!("examples/profiles/{name}.toml"))).unwrap()
}

/// Every packet is in its slot, and each that matched has its true first path.
#[track_caller]
fn assert_placed(json: &Value, made: &Value) {
    for field in ["block", "round", "slot"] {
        assert_eq!(column(json, field), column(made, field), "{field} in {json:#}");
    }
    let sent = made["packets"].as_array().unwrap();
    for (packet, sent) in json["packets"].as_array().unwrap().iter().zip(sent) {
        let miss = |found: &str, truth: &str| {
            packet[found].as_f64().map(|found| (found - sent[truth].as_f64().unwrap()).abs())
        };
        let has_sts = packet["refusal"] != "no_sts";
        assert_eq!(miss("first_path", "rmarker").map(|it| it < 0.7), has_sts.then_some(true));
        assert_eq!(miss("first_path_s", "time_s").map(|it| it < 0.7e-9), has_sts.then_some(true));
        for (field, same) in [("rmarker", "first_path"), ("time_s", "first_path_s")] {
            let wanted = if packet["secure"] == true { &packet[same] } else { &Value::Null };
            assert_eq!(&packet[field], wanted);
        }
        assert!(has_sts || packet["fcs_ok"] == true, "{packet:#}");
    }
}

#[test]
fn rounds_with_a_missing_slot_a_rotation_and_a_replay() {
    let flags = "--rounds 3 --omit 8 --replay 14:7 --clock-ppm -31";
    let (sandbox, made) = record(&example("fira-dynamic"), flags);
    let json = receive(&sandbox, "--vector v.toml --packet 7");
    assert_eq!(verdicts(&json), "fsssff fssff fsrsff".replace(' ', ""));
    assert_placed(&json, &made);
    assert_notes(&json, 2, &["Packet 13 repeats the STS of packet 7"]);
    assert!(json["packets"][13]["reason"].as_str().unwrap().contains("no bound holds"));
    // The poll of block 3, and that of block 4 under the next key.
    assert_eq!(json["packets"][1]["v"], "fa326fed87d2ef7e041f3ccd5119a9b8");
    assert_eq!(json["packets"][7]["v"], "095d632855e08f97041f3d31797200e3");
    let vector = run(&sandbox, "cosim v.toml --engine model --json").ok().json();
    assert_eq!(vector["results"][0]["lanes"][0]["accept"], true);
    assert!(!sandbox.read("v.toml").contains(SESSION_KEY));
}

#[test]
fn a_qorvo_kit_at_its_defaults_gives_first_paths_and_nothing_secure() {
    let (sandbox, made) = record(&example("fira-qorvo"), "--packets 8");
    let json = receive(&sandbox, "");
    assert_eq!(verdicts(&json), "fpppfffp");
    assert_placed(&json, &made);
    assert_eq!(json["packets"][7]["v"], "0102030405060708000000010e6f7f48");
    assert!(column(&json, "headroom_ns").iter().all(Value::is_null));
    let text = run(&sandbox, "receive c --profile p.toml").ok().stdout;
    assert!(text.contains("0 of 4 secure") && text.contains("No bound holds"), "{text}");
    assert!(!text.contains("chance of at most"), "{text}");
}

#[test]
fn a_static_session_may_be_joined_in_any_slot() {
    let (sandbox, made) = record(&static_mode("first = { slot = 4 }"), "--packets 5");
    edit(&sandbox, "p.toml", "first", "#");
    let json = receive(&sandbox, "");
    assert_placed(&json, &made);
    assert_notes(&json, 2, &["first packet in block 0, round 0, slot 4"]);
}

#[test]
fn an_unbroken_recording_is_followed_at_any_rate_and_packet_type() {
    for (sp, rate) in [(1, "1e9"), (2, "998.4M"), (3, "1.2e9")] {
        let profile = dynamic("slot_us = 250\nslots_per_round = 4\nslots_per_block = 8")
            .replace("'dynamic'", "'provisioned'")
            .replace("[sts]", &format!("sp = {sp}\npsdu_octets = 20\n[sts]"));
        let (sandbox, made) = record(&profile, &format!("--rounds 2 --continuous --rate {rate}"));
        let json = receive(&sandbox, "");
        assert_eq!(verdicts(&json), "fsssfsss", "SP{sp}");
        assert_placed(&json, &made);
        assert_notes(&json, 0, &[]);
    }
}

#[test]
fn a_frame_after_a_long_gap_takes_its_slot_from_the_sts_beside_it() {
    // Blocks of 30 s, in which the clock gains a slot.
    let profile = dynamic("slot_us = 1000\nblock_us = 30e6");
    let (sandbox, made) = record(&profile, "--packets 8 --clock-ppm 35");
    let json = receive(&sandbox, "");
    assert_eq!(verdicts(&json), "fsssfffs");
    assert_placed(&json, &made);
}

#[test]
fn a_wrong_setting_is_named_with_the_value_that_fits() {
    let first = "first = { block = 4100, round = 2, slot = 0 }";
    let profile = dynamic(&format!("rotation_rate = 2\n{first}"));
    let (sandbox, _) = record(&profile, "--packets 2");
    for (old, new, hint) in [
        (first, "", first),
        ("rotation_rate = 2", "rotation_rate = 3", "`rotation_rate = 0`; later blocks"),
    ] {
        sandbox.write("p.toml", profile.replace(old, new));
        let json = receive(&sandbox, "");
        assert_eq!(verdicts(&json), "f-");
        assert_notes(&json, 2, &[hint]);
    }
    sandbox.write("p.toml", profile.replace("4479", "4478"));
    assert_notes(&receive(&sandbox, ""), 1, &["gap"]);

    // With no frame to name the slot, the STS is searched for.
    let (sandbox, _) = record(&dynamic("first = { block = 3, slot = 1 }"), "--packets 1");
    edit(&sandbox, "p.toml", "block = 3", "block = 1");
    assert_notes(&receive(&sandbox, ""), 1, &["first = { block = 3, round = 0, slot = 1 }"]);

    // The first packet is three slots before one that is truly in slot 1.
    let flags = "--packets 4 --omit 1,2 --replay 3:1 --frame 00";
    let (sandbox, _) = record(&dynamic(""), flags);
    edit(&sandbox, "p.toml", "[fira]", "[fira]\nfirst = { slot = 5 }");
    assert_notes(&receive(&sandbox, ""), 2, &["before the session began"]);

    let (sandbox, _) = record(&static_mode(""), "--packets 2");
    edit(&sandbox, "p.toml", "session_id = 7", "session_id = 8");
    assert_notes(&receive(&sandbox, ""), 2, &["session_id = 0x00000007"]);
}

#[test]
fn no_output_holds_a_key_wherever_it_comes_from() {
    let (sandbox, made) = record(&dynamic(""), "--packets 2");
    let ladder = parse(&dynamic("")).unwrap().config.ladder().unwrap().unwrap();
    let sts_key = format!("{:032x}", ladder.sts(Slot::default()).0.expose());
    let mut shown = format!("{made} {ladder:x?} {:x?}", ladder.keys(0));
    sandbox.write("k.txt", SESSION_KEY);
    for (line, flags, variable) in [
        ("session_key_file = 'k.txt' #", "", ""),
        ("key_file = 'k.txt' #", "", ""),
        ("#", "--key-file k.txt", ""),
        ("#", "", SESSION_KEY),
    ] {
        sandbox.write("p.toml", dynamic("").replace("session_key", line));
        let line = format!("receive c --profile p.toml --annotate a --plot s --packet 1 {flags}");
        let mut command = sandbox.command();
        command.env("FIRSTPATH_KEY", variable).args(line.split_whitespace());
        let Run { stdout, stderr, .. } = Run::of(&mut command).ok();
        assert!(stdout.contains("1 of 1 secure"), "{stdout}");
        assert_eq!(stderr.contains("FIRSTPATH_KEY"), !variable.is_empty());
        shown += &[stdout, stderr, sandbox.read("a"), sandbox.read("s")].concat();
    }
    shown += &receive(&sandbox, "--key-file k.txt").to_string();
    assert!(!shown.contains(&SESSION_KEY[..12]) && !shown.contains(&sts_key[..12]));
    run(&sandbox, "receive c --profile p.toml --key-file k.txt --plot k.txt").refused(&["k.txt"]);
}
