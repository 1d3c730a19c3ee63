//! `transmit`, on the model and on the Verilog.

use std::fs;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::common::{Run, Sandbox};
use crate::support::generated;

/// A profile with the key and V of the published packets.
fn profile(prf: &str, [code, sync_symbols, sfd, segments, segment_length]: [&str; 5]) -> String {
    format!(
        "format = 1\n[phy]\ncode = {code}\nsync_symbols = {sync_symbols}\nsfd = {sfd}\nchannel = 9\n\
         [sts]\nkey = '4a5572bc90798c8e518d2449092f1b55'\nv = '68debd3a599939dd57fdbb0e2a10fac0'\n\
         prf = '{prf}'\nsegments = {segments}\nsegment_length = {segment_length}\n"
    )
}

fn short_profile() -> String {
    profile("hprf", ["25", "32", "1", "1", "16"])
}

fn transmit(sandbox: &Sandbox, profile: &str, flags: &[&str]) -> Run {
    sandbox.write("p.toml", profile);
    sandbox.firstpath(["transmit", "--profile=p.toml", "--out=tx", "--json"].iter().chain(flags))
}

#[test]
#[ignore = "ci"]
fn the_verilogs_chips_are_those_of_the_published_packets() {
    let sandbox = Sandbox::new();
    let rows = include_str!("sp3.tsv").lines().filter(|line| !line.starts_with('#'));
    let checked = rows.map(|row| {
        let cells: Vec<&str> = row.split('\t').collect();
        let profile = profile(&cells[0][..4], cells[1..6].try_into().unwrap());
        transmit(&sandbox, &profile, &["--engine=verilator", "--chips=chips.txt"]).ok();
        let chips = sandbox.read("chips.txt");
        let hash = format!("{:x}", Sha256::digest(&chips));
        assert_eq!([&*chips.len().to_string(), &hash], cells[6..], "{}", cells[0]);
    });
    assert_eq!(checked.count(), 25);
}

#[test]
#[ignore = "ci"]
fn the_floating_point_receiver_validates_the_samples_at_the_rmarker_given() {
    let sandbox = Sandbox::new();
    for profile in [
        profile("hprf", ["25", "64", "2", "1", "64"]),
        profile("hprf", ["32", "32", "4", "4", "16"]),
        profile("bprf", ["9", "64", "0", "1", "64"]),
        profile("bprf", ["15", "100", "'----+-00'", "2", "32"]),
    ] {
        let sent = transmit(&sandbox, &profile, &["--engine=verilator"]).ok().json();
        assert!(sandbox.read("tx.sigmf-meta").contains("ci16_le"));
        let received =
            sandbox.firstpath(["receive", "tx", "--profile=p.toml", "--json"]).ok().json();
        let [packet] = &received["packets"].as_array().unwrap()[..] else { panic!("{received:#}") };
        assert_eq!(packet["secure"], true, "{received:#}");
        let rmarker = |it: &Value| it["rmarker"].as_f64().unwrap();
        assert!((rmarker(packet) - rmarker(&sent)).abs() < 0.1, "{packet:#} {sent:#}");
    }
}

#[test]
#[ignore = "slow"]
fn every_engine_writes_the_same_recording() {
    let sandbox = Sandbox::new();
    let recordings = ["model", "rust-hdl", "icarus", "verilator"].map(|engine| {
        let rmarker = transmit(&sandbox, &short_profile(), &["--engine", engine]).ok().json();
        (rmarker["rmarker"].clone(), fs::read(sandbox.path("tx.sigmf-data")).unwrap())
    });
    assert!(recordings.iter().all(|it| *it == recordings[0]));
}

#[test]
#[ignore = "slow"]
fn the_synthesised_transmitter_is_the_models() {
    transmit(&Sandbox::new(), &short_profile(), &["--engine=netlist"]).ok();
}

#[test]
fn a_planted_fault_is_caught() {
    let sandbox = generated();
    let run = || transmit(&sandbox, &short_profile(), &["--rtl=out", "--engine=icarus"]);
    run().ok();
    for (module, from, to, code, words) in [
        ("tx_shaper", "5418", "5419", 2, "not the pulses of its chips"),
        ("tx_schedule", "2202", "2714", 2, "not where its RMARKER puts"),
        ("tx_schedule", "2202", "2203", 1, ""),
    ] {
        let path = format!("out/rtl/firstpath_{module}.v");
        let good = sandbox.read(&path);
        assert!(good.contains(from), "{path} has no {from}");
        sandbox.write(&path, good.replace(from, to));
        assert!(run().exits(code).stderr.contains(words), "{module}");
        sandbox.write(&path, good);
    }
}

#[test]
fn what_it_cannot_send_or_must_not_replace_is_refused() {
    let (sandbox, good) = (Sandbox::new(), short_profile());
    for (from, to, word) in [
        ("code = 25", "code = 3", "9 to 32"),
        ("sfd = 1", "sfd = 'legacy_long'", "4 to 32"),
        ("sfd = 1", "sfd = 1\nsp = 1", "SP3"),
    ] {
        transmit(&sandbox, &good.replace(from, to), &[]).refused(&["p.toml", word]);
    }
    transmit(&sandbox, &good, &["--chips=p.toml"]).refused(&["replace"]);
    transmit(&sandbox, &good, &["--rtl=.", "--engine=model"]).refused(&["--rtl"]);
    assert!(!sandbox.path("tx.sigmf-data").exists());
    sandbox.write("tx.sigmf-data", "somebody's recording");
    transmit(&sandbox, &good, &[]).refused(&["did not write"]);
}
