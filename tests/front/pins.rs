//! Each example's resources and delay are those in `tests/pins.tsv`. `make pins` rewrites it.

use std::fs;

use crate::common::{firstpath, repo};

const HEADER: &str = "example\ttop\tyosys\tlut\tff\tcarry\tdsp\tbram\tlogic_delay_ns";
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
    let mut names: Vec<String> = names.filter(|name| name.ends_with(".toml")).collect();
    names.sort();
    let other_tops = [("default.toml", "sts"), ("default.toml", "axi")];
    let main_top = |name: &str| if name == "radio.toml" { "rx" } else { "core" };
    let subjects = names.iter().map(|name| (name.as_str(), main_top(name))).chain(other_tops);
    let now: Vec<String> = subjects.map(|(example, top)| measure(example, top)).collect();

    let path = repo("tests/pins.tsv");
    if std::env::var_os("FIRSTPATH_REPIN").is_some() {
        fs::write(&path, format!("{HEADER}\n{}\n", now.join("\n"))).unwrap();
    }
    let pinned = fs::read_to_string(path).unwrap();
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
