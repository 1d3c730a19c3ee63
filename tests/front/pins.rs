//! Each example's resources and delay are those in `tests/pins.tsv`. `make pins` rewrites it.
//! The radio's take minutes to measure, so they have a file and make targets of their own.

use std::fs;

use crate::common::{firstpath, repo};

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

fn measure(example: &str, top: &str) -> String {
    let json =
        firstpath(["report", &format!("examples/{example}"), "--top", top, "--json"]).ok().json();
    let figures: Vec<String> =
        HEADER.split('\t').skip(3).map(|name| json[name].to_string()).collect();
    format!("{example}\t{top}\t{}\t{}", json["yosys"].as_str().unwrap(), figures.join("\t"))
}

#[test]
fn examples() {
    let entries = fs::read_dir(repo("examples")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> =
        names.filter(|name| name.ends_with(".toml") && name != RADIO).collect();
    names.sort();
    let other_tops = [("default.toml", "sts"), ("default.toml", "axi")];
    let subjects = names.iter().map(|name| (name.as_str(), "core")).chain(other_tops);
    check(subjects, "tests/pins.tsv", "pins");
}

#[test]
#[ignore = "synthesises the whole receiver: make check-pins-radio"]
fn radio() {
    check([(RADIO, "rx"), (RADIO, "tx")].into_iter(), "tests/pins-radio.tsv", "pins-radio");
}

/// Measures each example's top against `file`, which `make TARGET` rewrites.
fn check<'a>(subjects: impl Iterator<Item = (&'a str, &'a str)>, file: &str, target: &str) {
    let now: Vec<String> = subjects.map(|(example, top)| measure(example, top)).collect();
    if std::env::var_os("FIRSTPATH_REPIN").is_some() {
        fs::write(repo(file), format!("{HEADER}\n{}\n", now.join("\n"))).unwrap();
    }
    let pinned = fs::read_to_string(repo(file)).unwrap();
    let pinned: Vec<&str> = pinned.lines().skip(1).collect();
    assert_eq!(pinned.len(), now.len(), "the examples have changed: run `make {target}`");
    let found: Vec<String> =
        pinned.iter().zip(&now).flat_map(|(pin, now)| departures(pin, now)).collect();
    assert!(found.is_empty(), "{}\nIf that is meant, run `make {target}`.", found.join("\n"));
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
