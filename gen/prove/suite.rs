//! What the proofs of the core and its AXI top share: their Verilog files, and the numbers in them.

use firstpath_hdl::{Top, latency, registers};
use firstpath_model::CoreParams;
use firstpath_model::cycle::Fault;
use firstpath_sim::cosim::expected_version;

use super::engine::proof::Suite;
use super::engine::rtl::Rtl;
use super::engine::template::{Folder, Template, files};

pub const CORE: &Suite = &Suite {
    outer: &[Top::Axi],
    inner: &[Top::Core, Top::Sts],
    instances: &[("axi", "core", "core"), ("core", "sts", "sts")],
    obstacle: |_| None,
    template,
    models_rams: false,
    has_slow_reads: false,
    search_clocks: 5_000,
};

/// What the hardware must do. These files see the design only at its ports and links.
pub const REFERENCE: Folder = files!("reference":
    "aes.vh" "blocks.vh" "bus.vh" "canceller.vh" "control.vh" "echoes.vh" "generator.vh"
    "generator_inputs.vh" "key_store.vh" "links.vh" "packet.vh" "product.vh" "registers.vh"
    "selector.vh" "sums.vh" "verdict.vh" "wiring.vh");

/// Each proof's choice from the reference, with its lemmas, covers and traffic.
const HARNESSES: Folder = files!("harness":
    "accept.v" "alignment.v" "axi.vh" "axi_traffic.vh" "canceller.v" "causality.v" "cipher.v"
    "core_traffic.vh" "counter.v" "drain.vh" "forgetting.v" "handshake.v" "handshake.vh" "key.v" "lane.vh"
    "pairs.vh" "product.v" "range.v" "result.v" "schedule.vh" "secure_bus.v" "sequential.vh"
    "settings.v" "stream.v" "sts_traffic.vh" "wiring.v"
    "margin.vh" "paired_taps.vh" "same_table.vh" "table.vh" "table_sums.vh" "tables.vh");

fn template(rtl: &Rtl, core: &CoreParams, module: &str, lane: u32) -> Template {
    let mut template = shared_template(rtl, core);
    template.set([("LANE", lane), ("RESIDUAL_BITS", bits(rtl, "weight", "residual") / 2)]);
    if module == "axi" {
        set_register_map(&mut template, core);
    }
    template
}

/// What a proof of any Verilog that holds a core needs.
pub fn shared_template(rtl: &Rtl, core: &CoreParams) -> Template {
    let mut template = Template::default();
    template.add([REFERENCE, HARNESSES]);
    let options = [
        ("HAS_TAPS", core.cancel_taps > 0),
        ("HAS_PAIRS", core.cancel_taps > 1),
        ("HAS_PAIRED_TAPS", rtl.module_at("canceller", "long_history").is_some()),
        ("HAS_ENERGY_RULE", core.energy_rule),
        ("HAS_SEQUENTIAL", core.sequential),
    ];
    options.iter().filter(|it| it.1).for_each(|it| template.choose(it.0));
    set_core(&mut template, core);
    set_latencies(&mut template, core);
    template.set([
        ("ACCEPT_PULSES_BITS", bits(rtl, "core", "accept_pulses") / core.lanes),
        ("VERSION_WORD", expected_version(&rtl.text)),
    ]);
    template
}

fn bits(rtl: &Rtl, module: &str, signal: &str) -> u32 {
    rtl.signal_bits(module, signal).unwrap_or(0) as u32
}

fn set_core(template: &mut Template, core: &CoreParams) {
    template.set([
        ("LANES", core.lanes),
        ("SAMPLE_BITS", core.sample_bits),
        ("WEIGHT_BITS", core.weight_bits),
        ("CANCEL_BITS", core.cancel_bits()),
        ("CANCEL_FRAC_BITS", core.cancel_frac_bits),
        ("WORD_BITS", core.cancel_bits() + 1),
        ("CLAMP_BITS", core.clamp_bits),
        ("TAPS", core.cancel_taps),
        ("ODD_TAPS", core.cancel_taps.div_ceil(2)),
        ("PAIRS", core.cancel_taps / 2),
        ("TABLED_TAPS", core.cancel_taps.saturating_sub(1)),
        ("TABLES", core.cancel_taps.saturating_sub(1).div_ceil(5).max(1)),
        ("LIMIT", core.clamp_limit() as u32),
        ("ENERGY_RULE", core.energy_rule.into()),
        ("SEQUENTIAL", core.sequential.into()),
        ("SECURE_BUS", core.secure_bus.into()),
        ("FAULT_SAMPLES_LOST", Fault::SamplesLost as u32),
        ("FAULT_ABORTED", Fault::Aborted as u32),
        ("FAULT_RESET", Fault::Reset as u32),
        ("FAULT_SECOND_START", Fault::SecondStart as u32),
        ("FAULT_NOT_READY", Fault::NotReady as u32),
        ("FAULT_ILLEGAL_SETTING", Fault::IllegalSetting as u32),
    ]);
}

fn set_latencies(template: &mut Template, core: &CoreParams) {
    template.set([
        ("GENERATOR_CLOCKS", latency::STS_CLOCKS),
        ("READY_CLOCKS", latency::STS_SETTLE_CLOCKS),
        ("TAP_LOAD_CLOCKS", latency::TAP_SETTLE_CLOCKS - 1),
        ("SELECTOR_CLOCKS", latency::INPUT_CLOCKS + latency::SELECTOR_CLOCKS),
        ("CANCELLER_CLOCKS", latency::CANCELLER_CLOCKS),
        ("WEIGHT_CLOCKS", latency::WEIGHT_CLOCKS),
        ("CLAMP_CLOCKS", latency::CLAMP_CLOCKS),
        ("ACCUMULATOR_CLOCKS", latency::ACCUMULATOR_CLOCKS),
        ("PIPELINE_CLOCKS", latency::POLARITY_DELAY_CLOCKS + latency::ACCUMULATOR_CLOCKS - 1),
        ("VERDICT_CLOCKS", latency::comparator_clocks(core)),
    ]);
}

/// The AXI top's.
fn set_register_map(template: &mut Template, core: &CoreParams) {
    template.set([
        ("LANE_BASE", registers::LANE_BASE),
        ("LANE_STRIDE", registers::LANE_STRIDE),
        ("TUSER_START", registers::TUSER_START as u32),
        ("TUSER_LOST", registers::TUSER_LOST as u32),
        ("TUSER_PHASE", registers::TUSER_PHASE as u32),
        ("ID_WORD", registers::ID_VALUE),
        ("CORE_WORD", registers::core_value(core)),
    ]);
    let lane = registers::lane(core);
    let optional = lane.iter().filter(|it| registers::LANE.iter().all(|all| all.name != it.name));
    template.set_registers(registers::GLOBAL.iter().chain(registers::LANE).chain(optional));
}
