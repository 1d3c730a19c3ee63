//! docs/files.md has every key that the parsers take.

use std::fs;

use firstpath_sim::formats::input::Keys;
use firstpath_sim::formats::{profile, vector};
use firstpath_sim::montecarlo::SCENARIO_KEYS;

use crate::common::{Sandbox, assert_recorded, repo};

const PAGE: &str = "docs/files.md";

/// The Markdown for a file that has these tables.
fn reference(file: &[Keys]) -> String {
    let mut text = String::from("| Key | Meaning | Default |\n|---|---|---|");
    for Keys { path, rows } in file {
        let dot = if path.is_empty() { "" } else { "." };
        for (names, meaning, default) in *rows {
            let names = Vec::from_iter(names.iter().map(|name| format!("`{path}{dot}{name}`")));
            text += &format!("\n| {} | {meaning} | {default} |", names.join(", "));
        }
    }
    text
}

#[test]
fn the_tables_of_keys_are_the_parsers() {
    let page = fs::read_to_string(repo(PAGE)).unwrap();
    let mut paragraphs: Vec<String> = page.split("\n\n").map(String::from).collect();
    for (kind, keys) in
        [("profile", profile::KEYS), ("scenario", SCENARIO_KEYS), ("vector", vector::KEYS)]
    {
        let mark = format!("<!-- The keys of a {kind},");
        let at = paragraphs.iter().position(|it| it.starts_with(&mark)).expect(&mark);
        paragraphs[at + 1] = reference(keys);
    }
    assert_recorded(PAGE, &paragraphs.join("\n\n"));
}

#[test]
fn the_configuration_is_the_one_that_init_writes_and_has_every_key() {
    let sandbox = Sandbox::new();
    sandbox.firstpath(["init"]).ok();
    let page = fs::read_to_string(repo(PAGE)).unwrap();
    let written = sandbox.read("firstpath.toml");
    assert!(page.contains(&written), "copy examples/default.toml into {PAGE}");
    let words: Vec<&str> = written.split([' ', '\n', '[', ']']).collect();
    for table in ["", "core.", "radio.", "target."] {
        // The refusal lists the keys that could stand there.
        sandbox.write("f.toml", format!("{table}zzzz = 1"));
        let run = sandbox.firstpath(["generate", "--out", "out", "f.toml", "--json"]);
        let json = run.refused(&["unknown key `zzzz`"]).json();
        let (_, keys) = json["remedy"].as_str().unwrap().split_once("choices are: ").unwrap();
        for key in keys.split(", ") {
            assert!(words.contains(&key), "examples/default.toml lacks `{key}`");
        }
    }
}
