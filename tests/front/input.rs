//! Configurations and vectors as people save and type them.

use std::fs;

use firstpath_sim::config::Config;
use firstpath_sim::input::{self, Document, Result};
use firstpath_sim::vector::Vector;

use crate::assert_refused;
use crate::common::{Sandbox, repo};

const KEY: &str = "14148674d1d336aaf86050a814eb220f";

fn config(text: &str) -> Result<Config> {
    Config::from_document(&Document::parse("radio.toml", text)?)
}

/// A copy of a vector and its samples, with `from` replaced by `to`.
fn edited_vector(from: &str, to: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["bprf-counter-wrap.sigmf-meta", "bprf-counter-wrap.sigmf-data"] {
        sandbox.write(name, fs::read(repo("tests/vectors").join(name)).unwrap());
    }
    let text = fs::read_to_string(repo("tests/vectors/bprf-counter-wrap.toml")).unwrap();
    assert!(text.contains(from), "{from}");
    sandbox.write("v.toml", text.replacen(from, to, 1));
    sandbox
}

fn vector(from: &str, to: &str) -> Result<Vector> {
    Vector::read(&edited_vector(from, to).path("v.toml"))
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_configuration() {
    let text = "# Größe für das Café\nname = \"radio\"\n[core]\nlanes = 3\n";
    let expected = config(text).unwrap();
    assert_eq!((expected.name(), expected.core().lanes), ("radio", 3));
    let (crlf, marked) = (text.replace('\n', "\r\n"), format!("\u{feff}{text}"));
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let windows_1252 = crlf.chars().map(|c| c as u8).collect();
    let saved: [Vec<u8>; 9] = [
        little(&marked),
        big(&marked),
        little(&crlf),
        big(text),
        windows_1252,
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{a0}").into(),
        marked.into(),
        crlf.into(),
    ];
    let sandbox = Sandbox::new();
    for bytes in saved {
        assert_eq!(Config::read(&sandbox.write("mon café/c.toml", bytes)).unwrap(), expected);
    }
}

#[test]
fn case_and_number_forms_do_not_matter() {
    let clean = config("[core]\nlanes = 2\n[target]\nclock_mhz = 125.0").unwrap();
    let typed = "core.lanes = 2.0\ntarget = { part = ' XC7A35TICSG324-1l', clock_mhz = 125 }";
    assert_eq!(config(typed).unwrap(), clean);
    let rfsoc = config("target.part = 'XCZU48DR-FFVG1517-2-E'").unwrap();
    assert_eq!(rfsoc.part(), "xczu48dr-ffvg1517-2-e");
    assert_eq!(config(&rfsoc.to_toml()).unwrap(), rfsoc);

    let clean = vector("bprf", "bprf").unwrap();
    assert_eq!(vector("\"bprf\"", "\"BPRF\"").unwrap(), clean);
    for key in [
        "\"0X14148674D1D336AAF86050A814EB220F\"",
        "\"14148674 d1d336aa f86050a8 14eb220f\"",
        "\"14:14:86:74:d1:d3:36:aa:f8:60:50:a8:14:eb:22:0f\"",
        "\"0x14148674, 0xd1d336aa, 0xf86050a8, 0x14eb220f\"",
        "0x14148674_d1d336aa_f86050a8_14eb220f",
    ] {
        assert_eq!(vector(&format!("\"{KEY}\""), key).unwrap(), clean, "{key}");
    }
}

#[test]
fn rho_has_one_value_however_it_is_written() {
    let rho = |value: &str| {
        let document = Document::parse("p.toml", format!("rho = {value}"))?;
        document.root(&["rho"])?.parsed("rho", input::rho)
    };
    for value in ["'2^-48'", "'2**-48'", "'2 ^ (\u{2212}48)'"] {
        assert_eq!(rho(value).unwrap(), Some(1.0 / (1u64 << 48) as f64), "{value}");
    }
    for value in ["1e-6", "'1E-6'", "0.000_001", "'10^-6'"] {
        assert_eq!(rho(value).unwrap(), Some(1e-6), "{value}");
    }
    for value in ["0", "1", "'2^48'", "nan", "'2^-5000'", "'small'"] {
        assert_refused(rho(value), &["p.toml:1:7", "2^-48"]);
    }
    assert_refused(rho("2^-48"), &["p.toml:1:", "quotes"]);
}

#[test]
fn a_bad_configuration_gets_the_place_the_cause_and_the_remedy() {
    let cases: [(&str, &[&str]); 12] = [
        ("[core]\nclamp_bit = 1", &["radio.toml:2:1", "did you mean `clamp_bits`"]),
        ("[Core]", &["radio.toml:1:2", "did you mean `core`"]),
        ("[core]\n\ncancel_taps = 65", &["radio.toml:3:15", "0 to 64"]),
        ("[core]\nlanes = -1", &["radio.toml:2:9", "1 to 8"]),
        ("[core]\nlanes = 4294967297", &["1 to 8"]),
        ("[core]\nlanes = 1.5", &["whole number"]),
        ("[core]\nclamp_bits = 1\nenergy_rule = true", &["radio.toml:3:15", "no energy rule"]),
        ("core = 3", &["must be a table"]),
        ("target.clock_mhz = 124.8e6", &["1 to 1000"]),
        ("format = 2\nnovelty = 1", &["format 2", "upgrade"]),
        ("name = 'a'\nname = 'b'", &["radio.toml:2:1", "duplicate"]),
        (" \n", &["empty"]),
    ];
    for (text, words) in cases {
        assert_refused(config(text), words);
    }
    assert!(!config("core.clamp_bits = 1").unwrap().core().energy_rule);
}

#[test]
fn a_name_or_part_cannot_carry_code() {
    for text in
        ["x; exec ls", "x[exit]", "x$(ls)", "x\\nendmodule", "../x", "x y", "xé", "x@NAME@", ""]
    {
        assert_refused(config(&format!("name = \"{text}\"")), &["radio.toml:1:8", "letters"]);
        assert_refused(config(&format!("target.part = \"{text}\"")), &["Xilinx part"]);
    }
}

#[test]
fn a_file_that_is_no_configuration_is_refused_unread() {
    let sandbox = Sandbox::new();
    assert_refused(Config::read("/dev/zero".as_ref()), &["limit of 1024 KiB"]);
    assert_refused(Config::read(&sandbox.write("c", b"PK\x03\x04\0\0")), &["binary"]);
    assert_refused(Config::read(&sandbox.path("")), &["not a folder"]);
    assert_refused(config(&format!("a = {}", "[".repeat(100_000))), &["not valid TOML"]);
}

#[test]
fn a_bad_vector_gets_the_place_the_cause_and_the_remedy() {
    let cases: [(&str, &str, &[&str]); 10] = [
        ("sts_start = 5", "sts_start = 9999", &["v.toml:21:8", "too short"]),
        ("sts_start = 5", "sts_start = 9223372036854775807", &["too short"]),
        ("wrap.sigmf-meta", "gone.sigmf-meta", &["v.toml:21:8", "gone.sigmf-meta"]),
        ("lanes = 2", "lanes = 3", &["v.toml:11:9", "has 2 `[[lane]]`"]),
        ("[4, 0]", "[8, 0]", &["v.toml:28:20", "-8 to 7"]),
        ("[3, -3]", "[3]", &["[re, im]"]),
        ("threshold = 2738", "", &["`threshold` is missing"]),
        ("shift = 2", "energy_shift = 2", &["no energy rule"]),
        ("\"bprf\"", "\"bpfr\"", &["did you mean `bprf`"]),
        ("220f", "220", &["31 hex digits"]),
    ];
    for (from, to, words) in cases {
        assert_refused(vector(from, to), words);
    }
    let sandbox = edited_vector("tap", "tap");
    let mut samples = fs::read(sandbox.path("bprf-counter-wrap.sigmf-data")).unwrap();
    samples[400..402].copy_from_slice(&8i16.to_le_bytes());
    sandbox.write("bprf-counter-wrap.sigmf-data", samples);
    assert_refused(Vector::read(&sandbox.path("v.toml")), &["sample 100 ", "-8 to 7"]);
}

#[test]
fn no_error_shows_the_key() {
    let line = format!("key = \"{KEY}\"");
    for broken in [
        format!("key = \"{KEY}0\""),
        format!("kye = \"{KEY}\""),
        format!("key = {KEY}"),
        format!("key = \"{KEY}"),
        format!("\"{KEY}\" = 1"),
        format!("{line}\n{line}"),
        format!("{line}\nfoo = 1"),
        "kye = \"14148674 d1d336aa f86050a8 14eb220f\"".into(),
        "key = [0x14148674, 0xd1d336aa, 0xf86050a8, 0x14eb220f]".into(),
    ] {
        let run = edited_vector(&line, &broken).firstpath(["cosim", "v.toml", "--json"]);
        let run = run.refused(&["v.toml:1"]);
        for word in ["14148674", "d1d336aa", "f86050a8", "14eb220f"] {
            assert!(!run.stderr.contains(word) && !run.stdout.contains(word), "{}", run.stderr);
        }
    }
}

#[test]
fn every_vector_reads_back_as_it_was_written() {
    let sandbox = Sandbox::new();
    let paths = fs::read_dir(repo("tests/vectors")).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().unwrap() == "toml").collect();
    assert!(paths.len() >= 6);
    for path in paths {
        let original = Vector::read(&path).unwrap();
        let mut described = original.clone();
        described.description = "two\nformat = 9 \u{7}".into();
        let copy = sandbox.path("l'été/a \"copy\".toml");
        described.write(&copy).unwrap();
        assert!(Vector::read(&copy).unwrap() == original, "{path:?}");
    }
}
