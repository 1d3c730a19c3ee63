//! Vectors from an independent implementation, and seeded ones, on every engine.

use firstpath_model::sts::{self, Key};
use firstpath_model::{Complex, CoreParams, LaneSettings, Prf, Sample, StsLayout};
use firstpath_sim::cosim::{self, Kind};
use firstpath_sim::formats::vector::Vector;

use crate::common::{Sandbox, firstpath, repo};
use crate::support::{corner_cores, short_layout};

const ALL: [&str; 6] = [
    "adaptive-attack",
    "bprf-counter-wrap",
    "full-scale",
    "full-scale-cancel",
    "weak-first-path-energy",
    "weak-first-path-sign",
];

/// Holds each result against the file's own text, so that it does not rest on `cosim`'s verdict.
fn give_their_stated_results(names: &[&str], engines: &str, top: &str) {
    let paths = names.iter().map(|name| format!("tests/vectors/{name}.toml"));
    let flags = ["cosim", "--json", "--engine", engines, "--top", top].map(String::from);
    let json = firstpath(flags.into_iter().chain(paths)).ok().json();
    let results = json["results"].as_array().unwrap();
    assert_eq!(results.len(), names.len() * engines.split(',').count());
    for result in results {
        let text = std::fs::read_to_string(repo(result["vector"].as_str().unwrap())).unwrap();
        let file: serde_json::Value = toml::from_str(&text).unwrap();
        for (index, lane) in file["lane"].as_array().unwrap().iter().enumerate() {
            for key in ["metric", "energy", "accept"] {
                assert_eq!(result["lanes"][index][key], lane["expect"][key], "{key} of {result}");
            }
        }
    }
}

#[test]
fn built_in_engines_give_every_stated_result() {
    give_their_stated_results(&ALL, "model,cycle,rust-hdl", "core");
}

#[test]
fn icarus_gives_the_stated_results() {
    give_their_stated_results(&["bprf-counter-wrap", "weak-first-path-sign"], "icarus", "core");
}

#[test]
#[ignore = "ci"]
fn verilator_gives_the_stated_results() {
    give_their_stated_results(&["adaptive-attack"], "verilator", "core");
}

#[test]
#[ignore = "slow"]
fn the_netlist_gives_the_stated_results() {
    give_their_stated_results(&["bprf-counter-wrap"], "netlist", "core");
}

#[test]
fn the_buses_give_the_stated_results() {
    give_their_stated_results(&["full-scale", "weak-first-path-energy"], "rust-hdl", "axi");
    give_their_stated_results(&["bprf-counter-wrap"], "icarus", "axi");
}

#[test]
#[ignore = "slow"]
fn the_longest_packet_takes_the_sums_to_their_limits() {
    let (core, layout) = (CoreParams::default(), StsLayout::new(Prf::Hprf, 256, 4).unwrap());
    let (key, sandbox) = (Key::new(5), Sandbox::new());
    let mut samples = vec![Sample::default(); layout.samples_needed(0)];
    for (pulse, polarity) in sts::polarities(&key, 0, layout.pulses()).into_iter().enumerate() {
        samples[layout.pulse_offset_samples(pulse)].re = 100 * i16::from(polarity);
    }
    for (name, weight) in [("up.toml", 1), ("down.toml", -1)] {
        let mut settings = LaneSettings::new(0, Complex::new(weight, 0), 4_000_000);
        settings.energy_shift = 15;
        let vector = Vector::new(core, layout, key, 0, samples.clone(), vec![settings]).unwrap();
        vector.write(&sandbox.path(name)).unwrap();
    }
    let run = sandbox.firstpath(["cosim", "up.toml", "down.toml", "--engine=verilator", "--json"]);
    let json = run.ok().json();
    for (result, sign) in json["results"].as_array().unwrap().iter().zip([1, -1]) {
        let expected = serde_json::json!(
            { "metric": sign * 31 * 131_072, "energy": 31 * 31 * 131_072, "accept": sign == 1 }
        );
        assert_eq!(result["lanes"][0], expected);
    }
}

#[test]
fn seeded_vectors_have_the_verdicts_that_their_kinds_promise() {
    let layouts = [short_layout(), StsLayout::new(Prf::Bprf, 16, 1).unwrap(), StsLayout::default()];
    for (seed, core) in (0..).zip(corner_cores().into_iter().chain([CoreParams::default()])) {
        for (layout, &kind) in
            layouts.iter().flat_map(|it| Kind::ALL.iter().map(move |kind| (it, kind)))
        {
            let vector = cosim::seeded(&core, layout, kind, seed).unwrap();
            for (index, lane) in vector.lanes.iter().enumerate() {
                let promised = match kind {
                    Kind::Clean | Kind::EdgeAccept => true,
                    Kind::Multipath => index % 2 == 0,
                    Kind::FullScale => continue,
                    _ => false,
                };
                assert_eq!(lane.expect.accept, Some(promised), "{kind:?}, lane {index}, {core:?}");
            }
        }
    }
}

#[test]
fn the_two_edge_vectors_differ_by_one_step_of_threshold() {
    let made =
        |kind, seed| cosim::seeded(&CoreParams::default(), &short_layout(), kind, seed).unwrap();
    let (accepted, rejected) = (made(Kind::EdgeAccept, 3), made(Kind::EdgeReject, 3));
    assert_eq!(accepted.samples, rejected.samples);
    assert_eq!(accepted.lanes[0].settings.threshold + 1, rejected.lanes[0].settings.threshold);
    assert_ne!(accepted.samples, made(Kind::EdgeAccept, 4).samples);
}
