//! The proofs leave no wire between them, and each refutes a rare fault in its own stage.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use firstpath_hdl::{Direction, Top};
use firstpath_model::CoreParams;
use firstpath_sim::tools::Scratch;
use rayon::prelude::*;

use super::catalog::PROPERTIES;
use super::engine::fault::PlantedFault;
use super::engine::job::Job;
use super::engine::proof::Proof;
use super::engine::rtl::Rtl;
use super::engine::template::call;
use super::engine::verdict::{Status, Verdict};
use super::engine::{structure, yosys};
use super::suite::{CORE, REFERENCE};
use super::{proofs, radio};

fn core() -> CoreParams {
    let mut core = CoreParams::default();
    (core.sample_bits, core.cancel_taps, core.cancel_frac_bits, core.clamp_bits) = (4, 3, 0, 3);
    (core.weight_bits, core.sequential, core.secure_bus) = (7, true, true);
    core
}

fn emit(top: Top) -> firstpath_hdl::Design {
    firstpath_hdl::emit("radio", &core(), top).unwrap()
}

static RTL: LazyLock<Rtl> = LazyLock::new(|| {
    let design = emit(Top::Axi);
    let files: Vec<_> = design.modules.iter().map(|it| &*it.text).collect();
    Rtl::new("radio", &["axi"], &files, CORE.models_rams).unwrap()
});

/// The first two arguments of each use of a macro in the proofs of one top.
fn uses(module: &str, wanted: &str) -> BTreeMap<String, String> {
    let proofs = proofs::ALL.iter().filter(|proof| proof.module == module);
    let template = (CORE.template)(&RTL, &core(), module, 0);
    let statements = proofs.flat_map(|it| template.statements(&format!("{}.v", it.name)));
    let pair = |statement: String| {
        let (_, arguments) = call(&statement).filter(|it| it.0 == wanted)?;
        Some((arguments[0].replace("_LANE", "_0"), arguments.get(1).unwrap_or(&"").to_string()))
    };
    statements.filter_map(pair).collect()
}

/// The path of each wire that a proof of this top defines.
fn defined(module: &str) -> BTreeSet<String> {
    let links = uses(module, "LINK");
    let path = |name: String| links.get(&name).cloned().unwrap_or(name);
    uses(module, "DEFINE").into_keys().map(path).collect()
}

fn ports(top: Top, direction: Direction) -> Vec<String> {
    emit(top).ports.into_iter().filter(|it| it.direction == direction).map(|it| it.name).collect()
}

#[test]
fn every_output_of_every_top_is_defined() {
    for top in [Top::Sts, Top::Core, Top::Axi] {
        let defined = defined(top.name());
        for port in ports(top, Direction::Out) {
            assert!(defined.contains(&port), "{} leaves out {port}", top.name());
        }
    }
}

#[test]
fn every_input_of_an_inner_top_and_every_link_is_defined() {
    for (outer, inner) in [("axi", Top::Core), ("core", Top::Sts)] {
        let (defined, inside) = (defined(outer), |port| format!("dut.{}.{port}", inner.name()));
        let outputs: Vec<String> = ports(inner, Direction::Out).into_iter().map(inside).collect();
        let links = uses(outer, "LINK").into_values().filter(|path| !outputs.contains(path));
        for path in ports(inner, Direction::In).into_iter().map(inside).chain(links) {
            assert!(defined.contains(&path), "{outer} leaves out {path}");
        }
    }
    let links = uses("sts", "LINK");
    assert!(uses("sts", "ABSTRACT").keys().all(|link| defined("sts").contains(&links[link])));
}

#[test]
fn the_reference_sees_the_design_only_at_its_links() {
    for (file, text) in REFERENCE {
        for line in text.lines().map(str::trim) {
            let is_naming = line.starts_with("`LINK(") || line.starts_with("`DEFINE(dut.");
            assert_eq!(line.matches("dut.").count(), usize::from(is_naming), "{file}: {line}");
            assert!(!line.contains("`LEMMA"), "{file}: {line}");
        }
    }
}

#[test]
fn every_proof_serves_a_property_and_is_run() {
    let used: BTreeSet<_> = PROPERTIES.iter().flat_map(|it| it.proofs).map(|it| it.name).collect();
    assert_eq!(used, proofs::ALL.iter().chain(radio::proofs::ALL).map(|it| it.name).collect());
}

#[test]
fn the_mapping_of_a_product_to_gates_is_exact() {
    let scratch = Scratch::new().unwrap();
    scratch.write("multiplier.v", include_str!("harness/multiplier.v")).unwrap();
    let products = "module products (input [3:0] a, input [2:0] b, output [8:0] u, s, output [4:0] t);\n\
        assign u = a * b, s = $signed(a) * $signed(b), t = $signed(a) * $signed(b);\nendmodule\n";
    scratch.write("products.v", products).unwrap();
    let script = "read_verilog products.v; copy products mapped; techmap -map multiplier.v mapped; \
        select -assert-none mapped/t:$mul; miter -equiv -flatten products mapped miter; \
        sat -prove trigger 0 -verify miter";
    yosys::run_yosys(scratch.path(), &["-p", script]).unwrap();
}

fn adding(rtl: &Rtl, module: &str, more: &str) -> String {
    let start = rtl.text.find(&format!("module radio_{module} (")).unwrap();
    let (before, after) = rtl.text.split_at(start + rtl.text[start..].find("endmodule").unwrap());
    format!("{before}{more}{after}")
}

/// One expression changed, and `more` added to the same module.
fn with(
    rtl: &Rtl,
    module: &'static str,
    after: &'static [&str],
    replace: &'static str,
    more: &str,
) -> Rtl {
    let mut rtl = PlantedFault { what: "", module, after, replace }.plant(rtl).unwrap();
    rtl.text = adding(&rtl, module, more);
    rtl
}

fn run(proof: &'static Proof, rtl: &Rtl) -> Verdict {
    let rtl = rtl.with_text(rtl.text.clone()).unwrap();
    Job { proof, lane: 0, plant: false }.run(&rtl, &core()).unwrap().0
}

fn next_beats_sample_for_taps_200_to_207(rtl: &Rtl) -> Rtl {
    let mut rtl =
        with(rtl, "lane", &[" canceller_0 (", ".sample("], "early", "wire [7:0] early;\n");
    rtl = with(&rtl, "lane", &[" selector (", ".clk("], "clk), .early(early", "");
    let early = "assign early = delay_beats == 25 ? {waiting_5, waiting_4} : sample;\n";
    rtl.text = adding(&rtl, "selector", early)
        .replace("module radio_selector (", "module radio_selector (output [7:0] early,");
    rtl
}

fn lost_samples_ignored(rtl: &Rtl) -> Rtl {
    with(rtl, "axi", &[" core (", ".lost("], "1'b0", "")
}

fn abort_ignored(rtl: &Rtl) -> Rtl {
    with(rtl, "axi", &[" core (", ".halt("], "1'b0", "")
}

fn keyed_after_a_wipe(rtl: &Rtl) -> Rtl {
    let sticky = "reg was_keyed = 0;\nalways @(posedge clk) was_keyed <= keyed;\n";
    with(rtl, "key_store", &["assign keyed = "], "{} || was_keyed", sticky)
}

fn key_writes_dropped_in_a_packet(rtl: &Rtl) -> Rtl {
    with(rtl, "sts", &[" store (", ".key_load("], "busy ? 16'd0 : {}", "")
}

fn zeros_for_keys_that_end_in_a5(rtl: &Rtl) -> Rtl {
    with(rtl, "aes", &["assign ciphertext = "], "valid && key[7:0] == 8'ha5 ? 16'd0 : {}", "")
}

fn wrong_carry_for_a_weight_of_37(rtl: &Rtl) -> Rtl {
    let carry = "{} + {weight[6:0] == 37 && im_product[3] && re_product_delayed[3], 4'd0}";
    with(rtl, "weight", &[" product <= "], carry, "")
}

/// Faults that hide between stages or behind a rare value, each with the claim that it breaks.
type RareFault = (fn(&Rtl) -> Rtl, &'static Proof, &'static str);
const RARE_FAULTS: &[RareFault] = &[
    (next_beats_sample_for_taps_200_to_207, &proofs::CANCELLER, "d_is_exact"),
    (lost_samples_ignored, &proofs::WIRING, "core_lost_is_exact"),
    (abort_ignored, &proofs::WIRING, "core_halt_is_exact"),
    (keyed_after_a_wipe, &proofs::COUNTER, "keyed_is_exact"),
    (key_writes_dropped_in_a_packet, &proofs::STREAM, "ready_means_the_last_key_and_v"),
    (zeros_for_keys_that_end_in_a5, &proofs::CIPHER, "ciphertext_is_exact"),
    (wrong_carry_for_a_weight_of_37, &proofs::PRODUCT, "p_is_exact"),
];

#[test]
#[ignore = "slow"]
fn each_rare_fault_is_refuted_alone() {
    RARE_FAULTS.par_iter().for_each(|&(plant, proof, claim)| {
        let verdict = run(proof, &plant(&RTL));
        assert_eq!((verdict.status, verdict.failed_claim), (Status::Refuted, Some(claim.into())));
    });
}

#[test]
#[ignore = "slow"]
fn the_rare_faults_do_not_hide_each_other() {
    let rtl = RARE_FAULTS.iter().fold(RTL.clone(), |rtl, fault| fault.0(&rtl));
    let proofs: BTreeMap<_, _> = RARE_FAULTS.iter().map(|it| (it.1.name, it.1)).collect();
    (proofs.par_iter())
        .for_each(|(name, proof)| assert_eq!(run(proof, &rtl).status, Status::Refuted, "{name}"));
}

#[test]
fn a_canceller_one_stage_early_is_refuted() {
    let rtl = with(&RTL, "canceller", &[".positive("], "{} << 1 | !negative", "");
    let claim = run(&proofs::CAUSALITY, &rtl).failed_claim;
    assert_eq!(claim.as_deref(), Some("x_ignores_its_own_and_later_bits"));
}

#[test]
#[ignore = "slow"]
fn a_fault_too_deep_to_find_is_bounded_and_never_proved() {
    let timer = "reg [31:0] age = 0;\nalways @(posedge clk) age <= age + 1;\n";
    let rtl = with(&RTL, "axi_lite", &[" bvalid <= "], "{} && !(&age)", timer);
    let verdict = run(&proofs::HANDSHAKE, &rtl);
    assert_eq!((verdict.status, verdict.inductive), (Status::Bounded, false));
    assert!(verdict.depth_clocks > Some(3));
    assert!(verdict.obstacle.unwrap().contains("write_response_holds"));
}

#[test]
fn a_proof_whose_cover_is_never_reached_does_not_count() {
    let rtl = with(&RTL, "axi_lite", &["SLVERR;", "if ("], "1'b1", "");
    let rtl = with(&rtl, "axi_lite", &[" write_refused <= "], "1'b0", "");
    assert_eq!(run(&proofs::HANDSHAKE, &rtl).status, Status::Uncovered);
}

#[test]
fn a_sequential_test_that_reads_a_stale_metric_is_refuted() {
    let stale = "reg [19:0] stale = 0;\nalways @(posedge clk) stale <= metric;\n";
    let rtl = with(&RTL, "lane", &[" comparator (", ".metric("], "stale", stale);
    assert_eq!(run(&proofs::ACCEPT, &rtl).status, Status::Refuted);
}

#[test]
fn a_non_secure_write_that_takes_effect_is_refuted() {
    let rtl = with(&RTL, "axi", &[" pages_0 (", ".write("], "bus_write && write_to_lane", "");
    assert_eq!(run(&proofs::WIRING, &rtl).status, Status::Refuted);
}

#[test]
fn a_signal_that_a_claim_needs_is_named_when_it_is_missing() {
    let mut rtl = RTL.clone();
    rtl.text = rtl.text.replace(" projector (", " renamed (");
    let verdict = run(&proofs::PRODUCT, &rtl);
    assert_eq!(verdict.status, Status::Bounded);
    assert!(verdict.obstacle.unwrap().contains("lanes_0.projector.residual"));
}

#[test]
fn verilog_that_a_circuit_of_gates_would_misrepresent_is_an_obstacle() {
    let tops = [Top::Axi, Top::Core, Top::Sts].map(|top| (top.name(), emit(top)));
    let obstacle = |text| structure::obstacle(CORE, &RTL.with_text(text).unwrap(), &tops);
    assert_eq!(obstacle(RTL.text.clone()), None);

    let added = |module, more| adding(&RTL, module, more);
    for (text, words) in [
        (with(&RTL, "lane", &[" clamp (", ".clk("], "{} && busy", "").text, "gates its clock"),
        (with(&RTL, "lane", &[" clamp (", ".clk("], "busy", "").text, "another clock"),
        (RTL.text.replace("posedge clk", "negedge clk"), "rising edge"),
        (added("clamp", "reg held;\nalways @* if (shift[0]) held = shift[1];\n"), "$dlatch"),
        (added("core", "assign lost = 1'b0;\n"), "driven from inside"),
        (
            added("core", "always @(posedge clk) control.accept <= 1;\n")
                .replace("_nettype none", "_nettype wire"),
            "another scope",
        ),
        (added("clamp", "`ifndef YOSYS\nwire other;\n`endif\n"), "`ifndef"),
        (
            added("clamp", "// synthesis translate_off\n// synthesis translate_on\n"),
            "translate_off",
        ),
        (RTL.text.replace("module radio_axi (", "module radio_axi (output leak,"), "`leak`"),
    ] {
        let found = obstacle(text).unwrap_or_default();
        assert!(found.contains(words), "{words}: {found}");
    }
}
