//! A key and V for each packet, and a counter whose STS is public or repeated.

use serde_json::Value;

use super::{PHY, column, dynamic, receive, record, verdicts};
use crate::command::run;
use crate::common::Sandbox;
use crate::input::parse;
use crate::recorder::assert_notes;

fn lines(entries: &[(u128, u128)]) -> String {
    entries.iter().map(|(key, v)| format!("{key:032x},{v:032x}\n")).collect()
}

fn listed(entries: &[(u128, u128)], flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", format!("{PHY}key_list = 'k.csv'"));
    sandbox.write("k.csv", lines(entries));
    let packets = entries.len();
    run(&sandbox, &format!("make-capture --out c --profile p.toml --packets {packets} {flags}"))
        .ok();
    sandbox
}

const ENTRIES: [(u128, u128); 4] = [(0xa1, 5), (0xa2, 5), (0xa2, 5 << 32), (0xa3, 0xabc)];

#[test]
fn each_packet_takes_the_next_entry_until_the_list_ends() {
    let sandbox = listed(&ENTRIES, "--replay 2:0");
    let json = receive(&sandbox, "");
    assert_eq!(verdicts(&json), "ssrs");
    assert_eq!(column(&json, "entry"), [0, 1, 2, 3]);
    sandbox.write("k.csv", lines(&ENTRIES[..3]));
    let last = &receive(&sandbox, "")["packets"][3];
    assert_eq!([&last["refusal"], &last["entry"]], [&"no_key".into(), &Value::Null]);
}

#[test]
fn a_missed_packet_needs_resync() {
    let sandbox = listed(&ENTRIES, "--omit 1");
    let json = receive(&sandbox, "");
    assert_eq!(verdicts(&json), "s--");
    assert_notes(&json, 1, &["entry 2", "`--resync 1`"]);
    let json = receive(&sandbox, "--resync 1");
    assert_eq!(
        (verdicts(&json), column(&json, "entry")),
        ("sss".into(), [0, 2, 3].map(Value::from).into())
    );
}

#[test]
fn frames_with_no_sts_take_no_entry() {
    let (sandbox, _) = record(&dynamic(""), "--packets 8");
    let ladder = parse(&dynamic("")).unwrap().config.ladder().unwrap().unwrap();
    let sts = [1, 2, 3, 101].map(|number| ladder.sts(ladder.session().slot(number)));
    sandbox.write("k.csv", lines(&sts.map(|(key, v)| (key.expose(), v))));
    sandbox.write("p.toml", format!("{PHY}key_list = 'k.csv'"));
    assert_eq!(verdicts(&receive(&sandbox, "")), "fsssfffs");
}

#[test]
fn entries_that_share_even_one_block_are_not_secure() {
    // A packet has 16 blocks, and the count wraps.
    let entries = [(1, 0xffff_fff8), (1, 0x100), (1, 7), (1, 0x110), (2, 0x100)];
    assert_eq!(verdicts(&receive(&listed(&entries, ""), "")), "rsrss");
}

#[test]
fn a_list_may_be_saved_in_many_ways_and_no_error_quotes_it() {
    let sandbox = listed(&ENTRIES[..1], "");
    let (key, v) = (format!("{:032X}", ENTRIES[0].0), format!("{:032x}", ENTRIES[0].1));
    for text in [
        format!("\u{feff}sep=;\r\nKey;V;\r\n\"{key}\";\"{v}\";\r\n;;\r\n"),
        format!("packet,,key,note,v\n0,,{key},,{v}\n"),
        format!("# from the phone\n\n0x{key}   0x{v}  # poll"),
        format!("v\tkey\r{v}\t{} {}\r", &key[..16], &key[16..]),
        format!("Door 7, keys\nsaved 2024-05-06\n\nkey,v\n{key},{v}\n"),
        format!("label,key,v\n\"poll, #1\n\"\"A\"\"\",{key},{v} # it's \"first\n"),
        format!("label,key,v\na 5\" tag; red,\"0x{}, 0x{}\",{v}", &key[..16], &key[16..]),
        format!("label key v\n\"the poll\" {key} {v}"),
        format!("\"key,v\"\n\"{key},{v}\"\n"),
    ] {
        sandbox.write("k.csv", &text);
        assert_eq!(verdicts(&receive(&sandbox, "")), "s", "{text}");
    }
    for (text, words) in [
        (format!("{key},{v}\n{key}\n"), ["k.csv:2", "1 value(s)"]),
        (format!("{key},{v}0"), ["k.csv:1", "33 hex digits"]),
        (format!("{key}g,{v}"), ["k.csv:1", "digit 33 of `key`"]),
        (format!("{key}g,{v}\nkey,v\n{key},{v}"), ["k.csv:1", "digit 33"]),
        (format!("n,key,v\n\"a\nb\",{key},{v}\nc,{key},1"), ["k.csv:4", "1 hex digits"]),
        ("key,v\n".into(), ["k.csv", "no keys"]),
    ] {
        sandbox.write("k.csv", text);
        assert!(!run(&sandbox, "receive c --profile p.toml").refused(&words).stderr.contains(&key));
    }
    sandbox.write("k.csv", lines(&ENTRIES));
    run(&sandbox, "receive c --profile p.toml --plot k.csv").refused(&["k.csv"]);
    run(&sandbox, &format!("receive c --profile p.toml --v {v}")).refused(&["key_list", "--v"]);
    run(&sandbox, "make-capture --out d --profile p.toml --packets 5").refused(&["0 to 4"]);
}

#[test]
fn a_counter_gives_a_first_path_for_an_sts_that_is_repeated_or_public() {
    let profile = format!("{PHY}key = '{:032x}'\nv = '{:032x}'\n", 1, 2);
    let (sandbox, made) = record(&profile, "--packets 4 --replay 2:0 --replay 3:1");
    for (more, wanted) in [("", "ssrr"), ("public = true", "pprr")] {
        sandbox.write("p.toml", format!("{profile}{more}"));
        let json = receive(&sandbox, "");
        assert_eq!(verdicts(&json), wanted);
        for (found, truth) in column(&json, "first_path").iter().zip(column(&made, "rmarker")) {
            assert!((found.as_f64().unwrap() - truth.as_f64().unwrap()).abs() < 0.7);
        }
        assert!(json["packets"][2]["rmarker"].is_null() && json["packets"][2]["time_s"].is_null());
    }
}
