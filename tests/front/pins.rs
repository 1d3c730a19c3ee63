//! Each example's resources and delay are those in `tests/pins*.tsv`. `make pins` rewrites them.

use std::fs;

use firstpath::report::SynthesisReport;
use firstpath_hdl::Top;
use firstpath_sim::formats::config::Config;
use serde_json::json;

use crate::common::repo;

const HEADER: &str = "example\ttop\tyosys\tlut\tff\tcarry\tdsp\tbram\tlogic_delay_ns";
const RADIO: &str = "radio.toml";
/// Another Yosys maps differently, so there only a figure this far above its pin fails.
const OTHER_YOSYS_MARGIN: f64 = 1.3;

/// How the row `now` departs from the row `pinned`.
fn departures(pinned: &str, now: &str) -> Vec<String> {
    let [names, pinned, now] = [HEADER, pinned, now].map(|row| row.split('\t').collect::<Vec<_>>());
    assert_eq!(pinned[..2], now[..2], "the examples have changed: run `make pins`");
    let departs = |&column: &usize| {
        let [before, after] = [&pinned, &now].map(|row| row[column].parse::<f64>().unwrap());
        if pinned[2] == now[2] { after != before } else { after > before * OTHER_YOSYS_MARGIN }
    };
    let say = |at: usize| {
        format!("{} {}: {} was {}, is {}", now[0], now[1], names[at], pinned[at], now[at])
    };
    (3..names.len()).filter(departs).map(say).collect()
}

fn measure(example: &str, top: Top) -> String {
    let config = Config::read(&repo("examples").join(example)).unwrap();
    let (json, top) = (json!(SynthesisReport::new(&config, top).unwrap()), top.name());
    let figures: Vec<String> =
        HEADER.split('\t').skip(3).map(|name| json[name].to_string()).collect();
    format!("{example}\t{top}\t{}\t{}", json["yosys"].as_str().unwrap(), figures.join("\t"))
}

#[test]
#[ignore = "slow"]
fn examples() {
    let entries = fs::read_dir(repo("examples")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> =
        names.filter(|name| name.ends_with(".toml") && name != RADIO).collect();
    names.sort();
    let other_tops = [("default.toml", Top::Sts), ("default.toml", Top::Axi)];
    let subjects = names.iter().map(|name| (name.as_str(), Top::Core)).chain(other_tops);
    check(subjects, "tests/pins.tsv");
}

#[test]
#[ignore = "slow"]
fn the_receiver_and_the_transmitter() {
    check([(RADIO, Top::Rx), (RADIO, Top::Tx)].into_iter(), "tests/pins-radio.tsv");
}

/// The cache shares its synthesis with `tests/exchange/netlist.rs`.
#[test]
#[ignore = "ci"]
fn the_whole_radio() {
    check([(RADIO, Top::Radio)].into_iter(), "tests/pins-whole-radio.tsv");
}

/// Measures each example's top against `file`.
fn check<'a>(subjects: impl Iterator<Item = (&'a str, Top)>, file: &str) {
    let now: Vec<String> = subjects.map(|(example, top)| measure(example, top)).collect();
    if std::env::var_os("FIRSTPATH_REPIN").is_some() {
        fs::write(repo(file), format!("{HEADER}\n{}\n", now.join("\n"))).unwrap();
    }
    let pinned = fs::read_to_string(repo(file)).unwrap_or_default();
    let pinned: Vec<&str> = pinned.lines().skip(1).collect();
    assert_eq!(pinned.len(), now.len(), "the examples have changed: run `make pins`");
    let found: Vec<String> =
        pinned.iter().zip(&now).flat_map(|(pin, now)| departures(pin, now)).collect();
    assert!(found.is_empty(), "{}\nIf that is meant, run `make pins`.", found.join("\n"));
}

#[test]
fn a_regression_is_caught() {
    let row = |yosys: &str, lut: u32, ns: f64| format!("a\tcore\t{yosys}\t{lut}\t9\t9\t2\t0\t{ns}");
    let against_pin = |now: String| departures(&row("0.23", 100, 2.0), &now);
    assert!(against_pin(row("0.23", 100, 2.0)).is_empty());
    assert_eq!(against_pin(row("0.23", 101, 2.0)), ["a core: lut was 100, is 101"]);
    assert_eq!(against_pin(row("0.23", 100, 2.001)).len(), 1);
    assert!(against_pin(row("0.70", 120, 1.9)).is_empty());
    assert_eq!(against_pin(row("0.70", 140, 2.0)).len(), 1);
}
