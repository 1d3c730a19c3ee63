//! The fault cases: they pass on good Verilog, and find faults that whole packets let through.

use std::collections::BTreeSet;

use firstpath_hdl::Top;
use firstpath_model::CoreParams;
use firstpath_sim::cosim::{self, Engine, Hardware, Kind};
use firstpath_sim::formats::vector::{Case, Vector};

use crate::common::Sandbox;
use crate::support::{SMALL, corner_cores, generated, plant, shell, short_layout};

fn passes(core: &CoreParams, cases: &[Case], top: Top, engine: Engine) {
    let mut vector = cosim::seeded(core, &short_layout(), Kind::Multipath, 1).unwrap();
    vector.cases = cases.into();
    let report = cosim::check(&vector, &Hardware::emit("dut", core, top).unwrap(), engine).unwrap();
    assert_eq!(report.failures, [""; 0], "{core:?} on {top:?}");
}

#[test]
#[ignore = "slow"]
fn every_case_passes_on_the_corner_cores() {
    let short: Vec<Case> = Case::ALL.iter().copied().filter(|&it| it != Case::EveryValue).collect();
    for (index, mut core) in corner_cores().into_iter().enumerate() {
        (core.sequential, core.secure_bus) = (index % 2 == 0, index % 3 == 1);
        passes(&core, Case::ALL, Top::Core, Engine::Cycle);
        passes(&core, &short, Top::Axi, Engine::RustHdl);
    }
}

#[test]
fn the_flag_runs_every_case_before_any_vector() {
    let sandbox = generated(&format!("{SMALL}sequential = true\n"));
    let arguments = ["cosim", "vectors/multipath-1.toml", "--faults", "--json"];
    let json = sandbox.firstpath(arguments).ok().json();
    let run = &json["results"][0];
    assert_eq!(run["cases"].as_array().unwrap().len(), Case::ALL.len());
    let pulses = [0, 1].map(|lane| run["lanes"][lane]["accept_pulses"].as_u64().unwrap());
    assert!(pulses[0] > 0 && pulses[0] % 32 == 0 && pulses[1] == 0, "{pulses:?}");

    sandbox.firstpath(arguments.iter().chain(&["--engine=model"])).refused(&["no clocks"]);
    sandbox.firstpath(arguments.iter().chain(&["--top=sts"])).refused(&["no ports for a vector"]);
    let good = sandbox.read("vectors/wipe-1.toml");
    sandbox.write("vectors/bad.toml", good.replace("[\"wipe\"]", "[\"wipes\"]"));
    sandbox.firstpath(["cosim", "vectors/bad.toml"]).refused(&["bad.toml:3:", "`wipe`"]);
    sandbox.write("vectors/bad.toml", good.replacen("accept_pulses = ", "accept_pulses = 1", 1));
    let run = sandbox.firstpath(["cosim", "vectors/bad.toml", "--engine=cycle"]).exits(1);
    assert!(run.stdout.contains("lane 0: `accept_pulses` is"), "{}", run.stdout);
}

#[test]
fn verilog_from_before_an_option_is_a_core_without_it() {
    let (sandbox, sequential) = (generated(SMALL), generated(&format!("{SMALL}sequential = true")));
    plant(&sandbox, "core", "sequential = false", "");
    sandbox.firstpath(["cosim", "vectors/clean-1.toml", "--rtl=out"]).ok();
    let vector = sequential.path("vectors/clean-1.toml");
    let run = sandbox.firstpath(["cosim", vector.to_str().unwrap(), "--rtl=out"]);
    run.refused(&["`sequential` is false here"]);
}

#[test]
fn one_seeds_vectors_differ_in_key_v_tap_and_start_phase() {
    let sandbox = Sandbox::new();
    let json = sandbox.firstpath(["vector", "--out=.", "--json"]).ok().json();
    let paths = json["vectors"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    let vectors: Vec<Vector> = paths.map(|it| Vector::read(&sandbox.path(it)).unwrap()).collect();
    let count = |of: fn(&Vector) -> u128| vectors.iter().map(of).collect::<BTreeSet<_>>().len();
    // The two edges are one packet.
    assert_eq!([count(|it| it.key.expose()), count(|it| it.v)], [vectors.len() - 1; 2]);
    assert_eq!(count(|it| it.v % 8), 8);
    assert!(count(|it| it.lanes[0].settings.tap.into()) >= 10);
    assert!(vectors.iter().any(|it| (it.v as u32).checked_add(it.layout.blocks()).is_none()));
    assert_eq!(vectors.iter().flat_map(|it| it.cases.clone()).collect::<Vec<_>>(), Case::ALL);
}

/// `case` must find the fault on `top`, and so must the bundle's testbench.
#[track_caller]
fn is_caught(case: &str, top: &str, module: &str, from: &str, to: &str) {
    let sandbox = generated(SMALL);
    plant(&sandbox, module, from, to);
    let vector = format!("vectors/{case}-1.toml");
    let output = sandbox.firstpath(["cosim", &vector, "--rtl=out", "--top", top]).exits(1).stdout;
    assert!(output.contains(&format!("in the case `{case}`")), "{output}");
    let testbench = "cd out; iverilog -o tb -f radio_axi.f sim/radio_tb.v; vvp tb";
    let output = shell(&sandbox, testbench).exits(1).stdout;
    assert!(output.starts_with("FAIL") || output.starts_with("Address"), "{output}");
}

#[test]
fn a_canceller_that_takes_the_next_beat_for_eight_taps() {
    let early =
        ".sample(tap[7:3] == 5'd25 ? {selector.waiting_5, selector.waiting_4} : selector_sample),";
    is_caught("every-value", "core", "lane", ".sample(selector_sample),", early);
}

#[test]
fn a_top_that_ignores_lost_samples() {
    is_caught("lost-samples", "axi", "axi", ".lost(", ".lost(1'b0 && ");
}

#[test]
fn a_top_that_ignores_an_abort() {
    is_caught("abort", "axi", "commands", "halt <= ", "halt <= 1'b0 && ");
}

#[test]
fn a_wipe_that_leaves_keyed_set() {
    let sticky = "reg was_keyed = 1'b0;\nalways @(posedge clk) was_keyed <= keyed;\n\
                  assign keyed = was_keyed || ";
    is_caught("wipe", "core", "key_store", "assign keyed = ", sticky);
}

#[test]
fn key_writes_that_are_dropped_during_a_packet() {
    is_caught("rewrite", "axi", "axi", ".key_load(", ".key_load(core_busy ? 16'd0 : ");
}

#[test]
fn a_cipher_that_gives_zeros_for_keys_that_end_in_a5() {
    let zeros = "assign ciphertext = key[7:0] == 8'ha5 ? 16'd0 : ";
    is_caught("every-value", "core", "aes", "assign ciphertext = ", zeros);
}

#[test]
fn a_lost_carry_when_a_weight_is_37() {
    let wrong =
        " product <= -{weight[6:0] == 7'd37 && im_product[3] && re_product_delayed[3], 4'd0} + ";
    is_caught("every-value", "axi", "weight", " product <= ", wrong);
}

#[test]
fn a_secure_bus_that_lets_a_non_secure_write_through() {
    let sandbox = generated(&format!("{SMALL}secure_bus = true\n"));
    plant(&sandbox, "axi", ".awprot(s_axi_awprot)", ".awprot(3'd0)");
    let run = sandbox.firstpath(["cosim", "vectors/bus-1.toml", "--rtl=out", "--top=axi"]).exits(1);
    assert!(run.stdout.contains("`s_axi_bresp` is 0, expected 2"), "{}", run.stdout);
}
