//! Damaged files are read or refused, and never cause a panic.

use std::fs;

use firstpath_sim::config::Config;
use firstpath_sim::input::{self, Document, Result};
use firstpath_sim::sigmf::Reader;
use firstpath_sim::vector::Vector;
use miette::GraphicalReportHandler;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{self, RngSeed, TestRunner};

use crate::common::{Sandbox, repo};

const FRAGMENTS: &[&str] = &[
    "",
    "-",
    "0",
    "9",
    "\"",
    "[",
    "]",
    "{",
    "}",
    ".",
    ",",
    "=",
    "#",
    "\n",
    "\r",
    "\t",
    "\0",
    "é",
    "😀",
    "\u{feff}",
    "0x",
    "nan",
    "inf",
    "1e999",
    "true",
    "null",
    "1979-05-27",
    "[[lane]]",
    "[]",
    "\\u0000",
    "99999999999999999999999999999999999999999",
];

/// Runs `read` on 1,500 mutants of `original`, of which it must accept some and refuse some.
fn mutate(original: &[u8], read: impl Fn(&[u8]) -> Result<()>) {
    let inserted = prop_oneof![
        4 => select(FRAGMENTS).prop_map(|text| text.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..3),
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..6usize, inserted), 1..4);
    let counts = std::cell::Cell::new((0, 0));
    let settings = test_runner::Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let outcome = TestRunner::new(settings).run(&edits, |edits| {
        let mut bytes = original.to_vec();
        for (at, removed, inserted) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), inserted);
        }
        let (accepted, refused) = counts.get();
        let Err(error) = read(&bytes) else {
            counts.set((accepted + 1, refused));
            return Ok(());
        };
        counts.set((accepted, refused + 1));
        let mut shown = String::new();
        GraphicalReportHandler::new().render_report(&mut shown, &error).unwrap();
        prop_assert!(!error.remedy().is_empty());
        prop_assert!(!shown.contains("d1d336aaf86050a8"), "the key is in:\n{shown}");
        Ok(())
    });
    outcome.unwrap();
    assert!(matches!(counts.get(), (20.., 20..)), "accepted and refused: {:?}", counts.get());
}

fn fixture(ending: &str) -> Vec<u8> {
    fs::read(repo(&format!("tests/vectors/bprf-counter-wrap.{ending}"))).unwrap()
}

#[test]
fn configurations() {
    let original = format!("# A comment.\n{}", Config::default().to_toml());
    mutate(original.as_bytes(), |bytes| {
        let config = Config::from_document(&Document::parse("c.toml", input::decode(bytes))?)?;
        config.core().validate().unwrap();
        Ok(())
    });
}

#[test]
fn vectors() {
    let sandbox = Sandbox::new();
    for ending in ["sigmf-meta", "sigmf-data"] {
        sandbox.write(&format!("bprf-counter-wrap.{ending}"), fixture(ending));
    }
    mutate(&fixture("toml"), |bytes| {
        let read = Vector::read(&sandbox.write("v.toml", bytes))?;
        // Whatever the reader lets through, the model must take.
        let settings = read.lanes.into_iter().map(|lane| lane.settings).collect();
        Vector::new(read.core, read.layout, read.key, read.v, read.samples, settings).unwrap();
        Ok(())
    });
}

#[test]
fn sigmf_metadata() {
    let sandbox = Sandbox::new();
    sandbox.write("r.sigmf-data", [1; 64]);
    mutate(&fixture("sigmf-meta"), |bytes| {
        let mut reader = Reader::open(&sandbox.write("r.sigmf-meta", bytes), None, None)?;
        reader.read(&mut Vec::new(), usize::MAX).map(drop)
    });
}

#[test]
fn raw_floats() {
    let sandbox = Sandbox::new();
    let original: Vec<u8> = (0..64).flat_map(|n| (n as f32).sin().to_le_bytes()).collect();
    mutate(&original, |bytes| {
        let mut samples = Vec::new();
        Reader::open(&sandbox.write("r.cfile", bytes), None, Some(1e9))?.read(&mut samples, 99)?;
        assert!(samples.iter().all(|sample| sample.is_finite()));
        Ok(())
    });
}
