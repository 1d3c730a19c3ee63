//! Sessions that are described wrongly.

use firstpath_model::Prf;

use super::{PHY, SESSION_KEY, dynamic, record, static_mode};
use crate::command::run;
use crate::input::parse;

#[test]
fn a_bad_session_is_refused_with_its_place_and_without_its_key() {
    let (sandbox, _) = record(&dynamic(""), "--packets 1");
    let changed = |old: &str, new: &str| dynamic("").replace(old, new);
    for (text, word) in [
        (changed("mode = 'dynamic'", ""), "`mode` is missing"),
        (changed("'dynamic'", "'dynamic_per_responder'"), "static, dynamic, provisioned"),
        (changed("session_id = 7", ""), "`session_id` is missing"),
        (changed("= 7", "= 0x1_0000_0000"), "32-bit"),
        (changed("= 7", &format!("= 0x{SESSION_KEY}")), "32-bit"),
        (changed("session_key", "#"), "`session_key` or `session_key_file`"),
        (changed("session_key", "sessionkye"), "did you mean `session_key`"),
        (changed(SESSION_KEY, &SESSION_KEY.repeat(2)), "64 hex digits"),
        (changed(&format!("'{SESSION_KEY}'"), SESSION_KEY), "not valid TOML"),
        (changed("'dynamic'", "'static'"), "`session_key` is not used"),
        (changed("[sts]", &format!("[sts]\nkey = '{SESSION_KEY}'")), "`key` is not used"),
        (changed("sfd = 2", "sfd = 'decawave8'"), "SFD's number"),
        (changed("symbols = 32", "symbols = 128"), "32 or 64"),
        (dynamic("session_key_file = 'k'"), "keep only one"),
        (dynamic("v_upper64 = '0102030405060708'"), "only a static session"),
        (dynamic("slot_us = 0"), "1 to 65535"),
        (dynamic("slots_per_round = 0"), "1 to 100"),
        (dynamic("slots_per_block = 10"), "a round has 25 slots, and a block 10"),
        (dynamic("block_us = 200"), "`block_us` is 200"),
        (dynamic("block_us = 96000\nslots_per_block = 100"), "holds 48 slots"),
        (dynamic("rotation_rate = 32"), "0 to 31"),
        (dynamic("round_usage = 9"), "ds_twr_deferred"),
        (dynamic("first = { slot = 25 }"), "0 to 24"),
        (dynamic("first = { round = 4 }"), "0 to 3"),
        (dynamic("first = { block = 1e18 }"), "`block`"),
        (dynamic("first = 3"), "must be a table"),
        (static_mode("").replace("0708", "07"), "14 hex digits, not 16"),
        (format!("{PHY}key_list = 'k'\nv = '{SESSION_KEY}'"), "`v` is not used"),
    ] {
        sandbox.write("p.toml", text);
        let refused = run(&sandbox, "receive c --profile p.toml").refused(&["p.toml:", word]);
        assert!(!refused.stderr.contains(&SESSION_KEY[..12]), "{}", refused.stderr);
    }
}

#[test]
fn flags_that_do_not_fit_the_session_are_refused() {
    let (sandbox, _) = record(&static_mode(""), "--packets 1");
    sandbox.write("k", SESSION_KEY);
    sandbox.write("short.toml", dynamic("slot_us = 30"));
    let make = "make-capture --out d --profile p.toml";
    for (line, word) in [
        (format!("receive c --profile p.toml --v {SESSION_KEY}"), "`fira.first`"),
        ("receive c --profile p.toml --key-file k".into(), "takes no key"),
        ("make-capture --out d --rounds 2".into(), "`[fira]`"),
        ("make-capture --out d --profile short.toml".into(), "`slot_us`"),
        (format!("{make} --omit 3"), "3 are sent"),
        (format!("{make} --replay 1:2"), "an earlier packet"),
        (format!("{make} --replay 2:0"), "that has an STS"),
        (format!("{make} --rounds 99999"), "out of range"),
        (format!("{make} --rounds 100 --continuous"), "out of range"),
    ] {
        run(&sandbox, &line).refused(&[word]);
        assert!(!sandbox.path("d.sigmf-data").exists());
    }
}

#[test]
fn spellings_of_one_session_read_alike() {
    let wanted = parse(&static_mode("slots_per_block = 100\nround_usage = 2")).unwrap();
    let other = static_mode("block_us = 2e5\nround_usage = 'DS-TWR deferred'\nfirst = {}")
        .replace("'static'", "'Static'")
        .replace("= 7", "= '0x0000_0007'")
        .replace("'0102030405060708'", "'{0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08}'");
    assert_eq!(parse(&other).unwrap(), wanted);
    let bprf = parse(&static_mode("").replace("code = 25", "code = 10")).unwrap();
    assert_eq!([wanted, bprf].map(|it| it.config.layout.prf()), [Prf::Hprf, Prf::Bprf]);
}

#[test]
fn the_gates_are_given_only_one_secret_key() {
    let counter = format!("{PHY}key = '{SESSION_KEY}'\nv = '{SESSION_KEY}'\n");
    let (sandbox, _) = record(&counter, "--packets 1");
    let line = "receive c --profile p.toml --engine model";
    run(&sandbox, line).ok();
    sandbox.write("k", format!("{SESSION_KEY},{SESSION_KEY}"));
    let list = format!("{PHY}key_list = 'k'");
    for text in [dynamic(""), static_mode(""), list, counter + "public = true"] {
        sandbox.write("p.toml", text);
        run(&sandbox, line).refused(&["p.toml:", "one secret key", "--engine float"]);
    }
}
