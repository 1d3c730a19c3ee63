//! docs/files.md has every key that the parsers take.

use std::fs;

use crate::common::{Sandbox, repo};

/// Checks one section of the page. Each of `files` has an unknown key, which makes `command` list
/// the keys that could stand there.
fn check(heading: &str, command: &str, files: &[&str]) {
    let page = fs::read_to_string(repo("docs/files.md")).unwrap();
    let section = page.split("\n## ").find(|text| text.starts_with(heading)).unwrap();
    let code = section.split('`').skip(1).step_by(2);
    let is_break = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let words: Vec<&str> = code.flat_map(|text| text.split(is_break)).collect();
    let sandbox = Sandbox::new();
    for file in files {
        sandbox.write("f.toml", file);
        let run = sandbox.firstpath(command.split(' ').chain(["f.toml", "--json"]));
        let json = run.refused(&["unknown key `zzzz`"]).json();
        let (_, keys) = json["remedy"].as_str().unwrap().split_once("choices are: ").unwrap();
        for key in keys.split(", ").filter(|key| *key != "format") {
            assert!(words.contains(&key), "{heading} in docs/files.md lacks `{key}`");
        }
    }
}

#[test]
fn the_configuration_is_the_one_that_init_writes() {
    let sandbox = Sandbox::new();
    sandbox.firstpath(["init"]).ok();
    let page = fs::read_to_string(repo("docs/files.md")).unwrap();
    let written = sandbox.read("firstpath.toml");
    assert!(page.contains(&written), "copy examples/default.toml into docs/files.md");
    let files = ["zzzz = 1", "core.zzzz = 1", "radio.zzzz = 1", "target.zzzz = 1"];
    check("Configuration", "generate --out out", &files);
}

#[test]
fn every_key_of_a_profile_is_there() {
    let phy = "phy = { code = 25, sync_symbols = 64, sfd = 2, channel = 9 }";
    let keyed = format!("{phy}\nsts.key = '{0}'\nsts.v = '{0}'", "1".repeat(32));
    let tables = ["sts", "fira", "security"];
    let [sts, fira, security] = tables.map(|table| format!("{keyed}\n{table}.zzzz = 1"));
    let files: [&str; 5] = ["zzzz = 1", "phy.zzzz = 1", &sts, &fira, &security];
    check("Profile", "make-capture --out out --profile", &files);
}

#[test]
fn every_key_of_a_scenario_is_there() {
    let files = [
        "zzzz = 1",
        "phy.zzzz = 1",
        "sts.zzzz = 1",
        "security.zzzz = 1",
        "channel.zzzz = 1",
        "channel.paths = [{ zzzz = 1 }]",
        "channel.snr_db = 0\nattack.zzzz = 1",
        "channel.snr_db = 0\nreceiver.zzzz = 1",
    ];
    check("Scenario", "simulate", &files);
}

#[test]
fn every_key_of_a_vector_is_there() {
    let sts = format!("sts.key = '{0}'\nsts.v = '{0}'", "1".repeat(32));
    let lane =
        format!("{sts}\n[[lane]]\ntap = 0\nweight = [1, 0]\nthreshold = 1\nenergy_shift = 8");
    let ends = ["zzzz = 1", "expect.zzzz = 1", "[samples]\nzzzz = 1"];
    let [setting, expect, samples] = ends.map(|end| format!("{lane}\n{end}"));
    let files: [&str; 5] = ["zzzz = 1", "sts.zzzz = 1", &setting, &expect, &samples];
    check("Vector", "cosim", &files);
}
