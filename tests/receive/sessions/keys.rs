//! The key ladder against its vectors, and `sts` for a slot.

use std::fs;

use firstpath_model::fira::{Ladder, Slot};
use firstpath_model::sts;
use toml::Table;

use super::SESSION_KEY;
use crate::command::run;
use crate::common::{Run, Sandbox, repo};
use crate::input::parse;

fn hex(octets: &[u8]) -> String {
    octets.iter().map(|octet| format!("{octet:02x}")).collect()
}

fn octets(hex: &str) -> Vec<u8> {
    let octet = |at: usize| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    (0..hex.len()).step_by(2).map(octet).collect()
}

fn profile(fira: &str) -> String {
    format!("[phy]\ncode = 10\nsync_symbols = 64\nsfd = 2\nchannel = 9\n[fira]\n{fira}")
}

fn ladder(profile: &str) -> Ladder {
    parse(profile).unwrap().config.ladder().unwrap().unwrap()
}

/// The profile of the session that the vectors called `name` belong to.
fn session(name: &str, vector: &Table) -> String {
    let mode = name.trim_end_matches("_slot");
    let rotation = vector.get("rotation_rate").map(|rate| format!("rotation_rate = {rate}"));
    let secret = match mode {
        "qorvo_cli_defaults" => {
            return fs::read_to_string(repo("examples/profiles/fira-qorvo.toml")).unwrap();
        }
        "static" => "v_upper64 = '0001020304050607'".into(),
        _ => format!("session_key = '{SESSION_KEY}'\n{}", rotation.unwrap_or_default()),
    };
    profile(&format!("mode = '{mode}'\nsession_id = 0x01234567\n{secret}"))
}

/// Checks each figure of `vector`, and returns how many there are.
fn check(ladder: &Ladder, vector: &Table) -> Result<usize, String> {
    let number = |name| vector.get(name).map_or(0, |value| value.as_integer().unwrap() as u32);
    let text = |name: &str| vector.get(name).map_or("", |value| value.as_str().unwrap());
    let slot = Slot { block: number("block").into(), round: number("round"), slot: number("slot") };
    let (keys, (key, v)) = (ladder.keys(slot.block), ladder.sts(slot));
    let source = u16::from_str_radix(text("source_address"), 16).unwrap_or(0);
    let frame = ladder.seal(slot, source, 0xaaa2, &octets(text("frame_plain"))).unwrap();
    let whole = |value: u128| format!("{value:032x}");
    let mut figures = 0;
    for (name, wanted) in vector {
        let found = match name.as_str() {
            "config" => hex(&keys.configuration),
            "config_digest" => whole(keys.config_digest),
            "data_protection_key" => whole(keys.data_protection_key.expose()),
            "privacy_key" => whole(keys.privacy_key.expose()),
            "sts_index_init" => format!("{:08x}", keys.sts_index_init),
            "authentication_iv" => whole(keys.authentication_iv),
            "authentication_key" => whole(keys.authentication_key.expose()),
            "payload_key" => whole(keys.payload_key.expose()),
            "sts_index" => format!("{:08x}", ladder.sts_index(slot)),
            "key" => whole(key.expose()),
            "v" => whole(v),
            "v_upper64" => whole(v)[..16].into(),
            "first_block" => whole(sts::blocks(&key, v).next().unwrap()),
            "frame_header" => hex(&frame[..28]),
            "header_ie_sealed" => hex(&frame[10..26]),
            "frame_sealed" => hex(&frame[28..]),
            "header_ie_plain" => {
                let (id, slot) = ladder.announced(&octets(text("frame_header"))).ok_or(name)?;
                let index = ladder.sts_index(slot.ok_or(name)?);
                hex(&[&[8; 8][..], &id.to_le_bytes(), &index.to_le_bytes()].concat())
            }
            "session_key" | "source_address" | "frame_plain" => continue,
            "block" | "round" | "slot" | "rotation_rate" => continue,
            _ => panic!("nothing checks {name}"),
        };
        if wanted.as_str() != Some(&found) {
            return Err(format!("{name} is {found}, not {wanted}"));
        }
        figures += 1;
    }
    Ok(figures)
}

#[test]
fn every_figure_of_the_vectors_is_reproduced() {
    let vectors: Table = include_str!("vectors.toml").parse().unwrap();
    let mut figures = 0;
    for (name, value) in &vectors {
        for vector in value.as_array().map_or(std::slice::from_ref(value), |list| list) {
            let vector = vector.as_table().unwrap();
            let text = session(name, vector);
            figures += check(&ladder(&text), vector).unwrap_or_else(|bad| panic!("{name}: {bad}"));
            assert!(check(&ladder(&text.replace("channel = 9", "channel = 5")), vector).is_err());
        }
    }
    assert_eq!(figures, 69);
}

#[test]
fn each_setting_has_its_byte_of_the_digest() {
    let text = "[phy]\ncode = 27\nsync_symbols = 32\nsfd = 4\nchannel = 5\nsp = 1\n\
        mode = 'hprf_27m2'\nfcs = 32\n[fira]\nmode = 'static'\nsession_id = -2\n\
        v_upper64 = 0x0001020304050607\nslot_us = 1000\nround_usage = 'ss_twr_deferred'\n\
        multi_node_mode = 2";
    assert_eq!(hex(&ladder(text).keys(0).configuration), "0100020503e801011b04020003fffffffe");
}

#[test]
fn sts_gives_a_slots_v_and_its_key_only_on_request() {
    const KEY: &str = "e97c3ede8bce7eda7c77d0fa7c85f205";
    let sandbox = Sandbox::new();
    let text = fs::read_to_string(repo("examples/profiles/fira-dynamic.toml")).unwrap();
    sandbox.write("p.toml", &text);
    let line = "sts --profile p.toml --block 7 --round 1 --slot 2";
    for flags in ["", "--json"] {
        let Run { stdout, stderr, .. } = run(&sandbox, &format!("{line} {flags}")).ok();
        assert!(stdout.contains("095d632855e08f97041f3e77797200e3"), "{stdout}");
        assert!(!stdout.contains(KEY) && !stdout.contains(SESSION_KEY) && stderr.is_empty());
    }
    let json = run(&sandbox, &format!("{line} --show-key --json")).ok().json();
    assert_eq!([&json["key"], &json["blocks"][0]], [KEY, "8327dba924ee672256f31d15633449ad"]);
    assert_eq!((&json["sts_index"], &json["public"]), (&0x041f3e77.into(), &false.into()));

    sandbox.write("p.toml", text.replace("session_key =", "#"));
    let mut command = sandbox.command();
    command.env("FIRSTPATH_KEY", SESSION_KEY).args(line.split(' ')).arg("--show-key");
    assert!(Run::of(&mut command).ok().stdout.contains(KEY));

    sandbox.write("p.toml", fs::read(repo("examples/profiles/fira-qorvo.toml")).unwrap());
    assert!(run(&sandbox, line).ok().stderr.contains("public"));
    run(&sandbox, "sts --profile p.toml --slot 25").refused(&["`slot` is 25", "0 to 24"]);
    run(&sandbox, "sts --profile p.toml --round 4 --slot 0").refused(&["`round`", "0 to 3"]);
    sandbox.write("p.toml", firstpath_sim::formats::profile::EXAMPLE_PROFILE);
    run(&sandbox, line).refused(&["p.toml", "no `[fira]` table"]);
}
