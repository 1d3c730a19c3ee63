//! What the proofs of a `[radio]` share: their Verilog files, and the numbers in them.

use firstpath_hdl::Top;
use firstpath_hdl::registers::{self, Map};
use firstpath_model::CoreParams;
use firstpath_model::phy::Code;
use firstpath_model::radio::rx::Cause;

use super::clocks;
use crate::prove::engine::proof::Suite;
use crate::prove::engine::rtl::Rtl;
use crate::prove::engine::template::{Folder, Template, files};
use crate::prove::suite::shared_template;

pub const RADIO: &Suite = &Suite {
    outer: &[Top::Rx, Top::Radio],
    inner: &[Top::Tx],
    instances: &[
        ("rx", "receiver", "receiver"),
        ("rx", "receiver.core", "core"),
        ("rx", "receiver.stamp.margin", "headroom"),
        ("radio", "receiver", "receiver"),
        ("radio", "transmitter", "tx"),
        ("tx", "generator", "sts"),
    ],
    obstacle: earlier_radio,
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
    "departure.vh" "preamble.vh");

/// Each proof's choice from the reference, with its lemmas, covers and traffic.
const HARNESSES: Folder = files!("harness":
    "back_traffic.vh" "coast.v" "delay.v" "headroom.v" "host_traffic.vh" "plan.v"
    "receiver_traffic.vh" "sending.v" "slip.v" "stamp.v" "top_handshake.v" "top_result.v"
    "top_wiring.v" "turns.v"
    "departure.v" "packet_traffic.vh");

/// The radios from before the check of the SFD have faults that the proofs now rule out.
fn earlier_radio(rtl: &Rtl) -> Option<String> {
    let is_earlier = rtl.module("sfd_check").is_null();
    is_earlier.then(|| {
        "this radio is an earlier release's, with faults that have since been mended; generate it again"
            .into()
    })
}

fn template(rtl: &Rtl, core: &CoreParams, module: &str, _lane: u32) -> Template {
    let (mut template, radio) = (shared_template(rtl, core), core.radio.unwrap_or_default());
    template.add([REFERENCE, HARNESSES]);
    template.set([("ADC_BITS", radio.adc_bits), ("SEPARATE_IQ", radio.separate_iq.into())]);
    template.set([("BUILT_RISE_TICKS", radio.rise_ticks())]);
    template.set(clocks::ALL.iter().copied());
    for &cause in Cause::ALL {
        template.set([(&*format!("CAUSE_{}", cause.name().to_uppercase()), cause as u32)]);
    }
    let options = [("HAS_SEPARATE_IQ", radio.separate_iq), ("HAS_TRANSMITTER", module == "radio")];
    options.iter().filter(|it| it.1).for_each(|it| template.choose(it.0));
    template.set([("TRANSMITTER", (module == "radio").into())]);
    if module == "tx" {
        (0..24).for_each(|index| template.declare(&preamble_code(index)));
    }
    if let Some(map) = Map::ALL.iter().find(|map| map.top() == module) {
        template.set([("CORE_WORD", registers::core_value(core))]);
        template.set_registers(&map.registers(core));
    }
    template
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
