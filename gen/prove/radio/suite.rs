//! What the proofs of a `[radio]` share: their Verilog files, and the numbers in them.

use std::f64::consts::PI;

use firstpath_hdl::Top;
use firstpath_hdl::registers::{self, Map};
use firstpath_model::CoreParams;
use firstpath_model::phy::{self, Code, pulse};
use firstpath_model::radio::rx::Cause;

use super::clocks;
use crate::prove::engine::proof::Suite;
use crate::prove::engine::rtl::Rtl;
use crate::prove::engine::source;
use crate::prove::engine::template::{Folder, Template, files};
use crate::prove::suite::shared_template;

pub const RADIO: &Suite = &Suite {
    outer: &[Top::Rx, Top::Radio, Top::Core],
    inner: &[Top::Tx],
    instances: &[
        ("rx", "receiver", "receiver"),
        ("rx", "receiver.stamp.margin", "headroom"),
        ("radio", "receiver", "receiver"),
        ("radio", "transmitter", "tx"),
        ("tx", "generator", "sts"),
    ],
    obstacle: |rtl| earlier_radio(rtl).or_else(|| another_core(rtl)),
    template,
    models_rams: true,
    has_slow_reads: true,
    search_clocks: 10_000,
};

/// What the hardware must do. These files see the design only at its ports and links.
pub const REFERENCE: Folder = files!("reference":
    "coast.vh" "commands.vh" "core_inputs.vh" "delay.vh" "duplex.vh" "headroom.vh" "host.vh"
    "operands.vh" "plan.vh" "read_back.vh" "receiver_inputs.vh" "receiver_outputs.vh"
    "results.vh" "sending.vh" "slip.vh" "stamp.vh" "tx_commands.vh" "tx_inputs.vh"
    "tx_results.vh" "window.vh"
    "departure.vh" "edge.vh" "preamble.vh");

/// Each proof's choice from the reference, with its lemmas, covers and traffic.
const HARNESSES: Folder = files!("harness":
    "back_traffic.vh" "coast.v" "delay.v" "headroom.v" "host_traffic.vh" "plan.v"
    "receiver_traffic.vh" "sending.v" "slip.v" "stamp.v" "top_handshake.v" "top_result.v"
    "top_wiring.v" "turns.v"
    "departure.v" "edge.v" "packet_traffic.vh");

/// The radios from before the check of the SFD have faults that the proofs now rule out.
fn earlier_radio(rtl: &Rtl) -> Option<String> {
    let is_earlier = rtl.module("sfd_check").is_null();
    is_earlier.then(|| {
        "this radio is an earlier release's, with faults that have since been mended; generate it again"
            .into()
    })
}

/// What the receiver's core has beyond `NAME_core`, if an edge lane needs its STS.
const SHOWN_STS: [&str; 2] = [
    ", output wire shown_valid, output wire shown_negative",
    "assign shown_valid = sts_valid; assign shown_negative = sts_negative;",
];

/// The core's own proofs count only if the receiver holds that very module, or one that is word for
/// word the same but for two outputs.
fn another_core(rtl: &Rtl) -> Option<String> {
    let (words, core) = (source::words(&rtl.text), format!("{}_core", rtl.prefix));
    let body = |wanted: &str| {
        source::modules(&words).find(|it| it.0 == wanted).map(|it| it.1[1..].join(" "))
    };
    let held = rtl.module_at("rx", "receiver.core").and_then(|name| body(&name));
    let without = |body: String, added: &&str| {
        body.replacen(&format!(" {}", source::words(added).join(" ")), "", 1)
    };
    let is_same =
        held.is_some_and(|held| Some(SHOWN_STS.iter().fold(held, without)) == body(&core));
    (!is_same).then(|| {
        format!("{}_rx has no instance `receiver.core` of {core}, or of its like", rtl.prefix)
    })
}

fn template(rtl: &Rtl, core: &CoreParams, module: &str, _lane: u32) -> Template {
    let (mut template, radio) = (shared_template(rtl, core), core.radio.unwrap_or_default());
    template.add([REFERENCE, HARNESSES]);
    template.set([("ADC_BITS", radio.adc_bits), ("SEPARATE_IQ", radio.separate_iq.into())]);
    template.set([("BUILT_RISE_TICKS", radio.rise_ticks())]);
    template.set([("ADC_OVERSAMPLING", radio.adc_oversampling), ("ADC_WORDS", radio.adc_words())]);
    template.set([("DAC_OVERSAMPLING", radio.dac_oversampling), ("DAC_WORDS", radio.dac_words())]);
    template.set([("CHIP_WORDS", 2 * radio.dac_oversampling)]);
    let intake_clocks = clocks::intake_clocks(core);
    template.set([("INTAKE_CLOCKS", intake_clocks), ("COAST_DEPTH", intake_clocks + 4)]);
    // One more lane shares rho.
    let log_odds = (f64::from(core.lanes + 1) / f64::from(core.lanes)).ln();
    template.set([("EDGE_SHARE", (log_odds * f64::from(1 << core.clamp_bits)).ceil() as u32)]);
    template.set(clocks::ALL.iter().copied());
    for &cause in Cause::ALL {
        template.set([(&*format!("CAUSE_{}", cause.name().to_uppercase()), cause as u32)]);
    }
    let options = [
        ("HAS_SEPARATE_IQ", radio.separate_iq),
        ("HAS_REAL_DAC", radio.has_real_dac()),
        ("HAS_EDGE", core.has_edge_lane()),
        ("HAS_TRANSMITTER", module == "radio"),
    ];
    options.iter().filter(|it| it.1).for_each(|it| template.choose(it.0));
    template.set([("TRANSMITTER", (module == "radio").into())]);
    if module == "tx" {
        (0..24).for_each(|index| template.declare(&preamble_code(index)));
        template.declare(&real_pulse(radio.dac_oversampling));
    }
    if let Some(map) = Map::ALL.iter().find(|map| map.top() == module) {
        template.set([("CORE_WORD", registers::core_value(core))]);
        template.set_registers(&map.registers(core));
    }
    template
}

/// For a DAC of real samples: the pulse, and every channel's carrier at each word of a chip. Both peak
/// at 2^14.
fn real_pulse(oversampling: u32) -> String {
    let table = |name: String, count: u32, value: &dyn Fn(u32) -> f64| {
        let word = |index| format!("{:04x}", (16384.0 * value(index)).round() as i16);
        format!(
            "localparam {name} = {}'h{};\n",
            16 * count,
            String::from_iter((0..count).rev().map(word))
        )
    };
    let samples = |word: u32| f64::from(word) / f64::from(oversampling);
    let cycles = |channel| phy::cycles_per_chip(channel).expect("there are 16 channels");
    let carrier = |word| {
        table(format!("CARRIERS_{word}"), 16, &|channel| {
            (PI * samples(cycles(channel) * word)).cos()
        })
    };
    let envelope = table("ENVELOPE".into(), 16 * oversampling, &|word| pulse::at(samples(word)));
    envelope + &String::from_iter((0..2 * oversampling).map(carrier))
}

/// Code 9 + `index`: its elements that are -1, over those that are not 0.
fn preamble_code(index: u32) -> String {
    let code = Code::new(9 + index).expect("the standard has codes 9 to 32");
    let mask = |test: fn(i8) -> bool| {
        code.elements().iter().rfold(0, |mask, &it| mask << 1 | u128::from(test(it)))
    };
    let (negative, nonzero) = (mask(|it| it < 0), mask(|it| it != 0));
    format!("localparam PREAMBLE_CODE_{index} = 256'h{negative:032x}{nonzero:032x};\n")
}
