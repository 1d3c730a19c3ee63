//! `[radio]` in a configuration.

use firstpath::bundle::Bundle;
use firstpath_model::CoreParams;
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::{Document, Result};

use crate::common::{Sandbox, firstpath, repo};

fn parse(text: &str) -> Result<Config> {
    Config::from_document(&Document::parse("c.toml", text)?)
}

#[test]
fn even_an_empty_table_changes_the_cores_defaults() {
    for text in ["[radio]", "radio = {}", "radio.adc_bits = 12", "[radio]\n[core]"] {
        assert_eq!(*parse(text).unwrap().core(), CoreParams::for_radio(), "{text}");
    }
    assert_eq!(parse("[radio]").unwrap(), Config::read(&repo("examples/radio.toml")).unwrap());

    let config = parse("core = { lanes = 1, sequential = false, clamp_bits = 1 }\n[radio]\nadc_bits = 16\nseparate_iq = true").unwrap();
    let (core, radio) = (config.core(), config.core().radio.unwrap());
    assert_eq!((core.lanes, core.sequential, core.energy_rule), (1, false, false));
    assert_eq!((radio.adc_bits, radio.separate_iq), (16, true));
    assert_eq!(parse(&config.to_toml()).unwrap(), config);
}

#[test]
fn a_mistake_gets_its_place_and_remedy() {
    let sandbox = Sandbox::new();
    for (text, words) in [
        ("[radio]\nadc_bits = 7", ["c.toml:2", "8 to 16"]),
        ("[radio]\nadc_bits = 17", ["c.toml:2", "8 to 16"]),
        ("[radio]\nadc_bit = 12", ["c.toml:2", "`adc_bits`"]),
        ("[radio]\nseparate_iq = 2", ["c.toml:2", "true"]),
        ("[radio]\nlanes = 2", ["c.toml:2", "under a `[core]` line"]),
        ("[core]\nadc_bits = 12", ["c.toml:2", "under a `[radio]` line"]),
        ("adc_bits = 12", ["c.toml:1", "under a `[radio]` line"]),
        ("radio = true", ["c.toml:1", "[radio]"]),
    ] {
        sandbox.write("c.toml", text);
        sandbox.firstpath(["generate", "c.toml", "--out", "out"]).refused(&words);
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn without_the_table_there_is_no_radio() {
    let bundle = Bundle::new(&Config::default()).unwrap();
    assert_eq!(bundle.tops().count(), 4);
    assert!(!bundle.files().keys().any(|path| path.contains("rx") || path.contains("radio")));
    firstpath(["report", "examples/default.toml", "--top", "rx"]).refused(&["[radio]", "`rx`"]);
}

#[test]
fn the_radio_changes_none_of_the_cores_own_files() {
    let files = |text| Bundle::new(&parse(text).unwrap()).unwrap().files().clone();
    let (radio, core) = (files("[radio]"), files("core = { lanes = 4, sequential = true }"));
    let changed: Vec<_> = core.keys().filter(|&path| radio[path] != core[path]).collect();
    assert_eq!(changed, ["datasheet.md", "vivado/build.tcl"]);
}
