//! The proofs of a `[radio]`'s tops, and the fault that is planted to test each.

use firstpath_model::CoreParams;

use super::paths;
use super::suite::RADIO;
use crate::prove::engine::fault::{PlantedFault, fault};
use crate::prove::engine::flow::Flow;
use crate::prove::engine::proof::{Method, Proof};
use crate::prove::proofs::{ANY_CORE, HANDSHAKE};

const ANY_RECEIVER: &str = "The outputs of the receiver, and of any transmitter, are any values.";

/// A top's own logic.
const fn wrapper(
    name: &'static str,
    harness: &'static str,
    top: &'static str,
    fault: PlantedFault,
) -> Proof {
    Proof {
        harness,
        method: Method::MatchRegisters,
        abstractions: &[ANY_RECEIVER],
        ..RADIO.whole(name, top, fault)
    }
}

pub const RX_WIRING: Proof = wrapper(
    "rx_wiring",
    "top_wiring",
    "rx",
    fault("the receiver's time is a clock behind", "rx", &[" receiver (", ".now("], "{} - 31'd1"),
);

pub const RX_RESULT: Proof = wrapper(
    "rx_result",
    "top_result",
    "rx",
    fault("every result shows as secure", "rx_registers", &[".newest_secure("], "1'b1"),
);

pub const RX_HANDSHAKE: Proof = Proof {
    method: Method::Induction,
    assumptions: HANDSHAKE.assumptions,
    ..wrapper(
        "rx_handshake",
        "top_handshake",
        "rx",
        fault("a read response is dropped before it is taken", "host", &[".rready("], "1'b1"),
    )
};

const ONE_WORD: &str =
    "Each RAM keeps the one word that is followed, and reads as any value elsewhere.";
const ANY_PLAN: &str = "The front end, the estimate and the picker give any values.";

/// Claims about the receiver's netlist.
const fn shape(
    name: &'static str,
    claims: fn(&CoreParams) -> Vec<Flow>,
    fault: PlantedFault,
) -> Proof {
    Proof { method: Method::Paths(claims), ..RADIO.whole(name, "receiver", fault) }
}

/// One stretch of the receiver.
const fn part(
    name: &'static str,
    abstractions: &'static [&'static str],
    fault: PlantedFault,
) -> Proof {
    Proof { abstractions, ..RADIO.whole(name, "receiver", fault) }
}

pub const SAMPLE_ORDER: Proof = shape(
    "sample_order",
    paths::sample_order,
    fault(
        "the gain reacts to a sample that has not been rotated yet",
        "front",
        &[" rotator (", ".phasor("],
        "{} ^ beat[7]",
    ),
);

pub const SAMPLE_PATHS: Proof = shape(
    "sample_paths",
    paths::sample_paths,
    fault(
        "a live sample moves the picker's floor",
        "planner",
        &[" picker (", ".peak_level("],
        "{} ^ samples[0]",
    ),
);

pub const KEY_PATHS: Proof = shape(
    "key_paths",
    paths::key_paths,
    fault(
        "one bit of the key shows in the noise level",
        "receiver",
        &["assign noise_level = "],
        "{} ^ key[77]",
    ),
);

pub const SLIP: Proof = part(
    "slip",
    &["The rotated samples and the position are any values.", ONE_WORD],
    fault(
        "the resampler reads a sample further ahead",
        "resampler",
        &[" slip (", ".offset("],
        "{} + 8'd1",
    ),
);

pub const COAST: Proof = Proof {
    assumptions: &[
        "The layout changes, and the time jumps, only with a stop; each top's wiring proves that.",
    ],
    ..part(
        "coast",
        &["The search, the tracker, the oscillator and the drift's product give any values."],
        fault("the clock offset follows the STS", "front", &[" drift (", ".frozen("], "1'b0"),
    )
};

pub const DELAY: Proof = part(
    "delay",
    &["The front end's stream is any values.", ONE_WORD],
    fault("a spoiled beat loses its mark", "receiver", &[" core_delay (", ".mark("], "1'b0"),
);

pub const PLAN: Proof = part(
    "plan",
    &[ANY_PLAN, ANY_CORE, ONE_WORD],
    fault("a slow clock is never refused", "attempt", &[" too_slow <= "], "1'b0"),
);

pub const STAMP: Proof = part(
    "stamp",
    &[
        ANY_PLAN,
        "The core gives any verdict, once for each armed start with a legal layout; `accept` proves that.",
        "An edge lane gives any verdict, which holds once it accepts; `edge` proves that.",
        "The headroom is any value that holds while its operands do; `headroom` proves that.",
    ],
    fault(
        "a lane with a path counts as one that accepted",
        "receiver",
        &[" stamp (", ".core_accept("],
        "used",
    ),
);

pub const EDGE: Proof = Proof {
    applies_to: CoreParams::has_edge_lane,
    ..part(
        "edge",
        &[
            "The delayed samples, the plan, the core's start and STS, and the lane's product are any values.",
        ],
        fault(
            "the edge lane reads a sample later than it says",
            "edge_lane",
            &["assign phase = "],
            "{} | 3'd1",
        ),
    )
};

pub const HEADROOM: Proof = RADIO.whole(
    "headroom",
    "headroom",
    fault(
        "the headroom leaves out half of a slow clock's gain",
        "headroom",
        &[" gained_ticks <= "],
        "{} >> 1",
    ),
);

pub const RADIO_WIRING: Proof = wrapper(
    "radio_wiring",
    "top_wiring",
    "radio",
    fault(
        "a jump in the time does not stop the receiver",
        "radio",
        &[" receiver (", ".stop("],
        "rx_registers_stop",
    ),
);

pub const RADIO_RESULT: Proof = wrapper(
    "radio_result",
    "top_result",
    "radio",
    fault(
        "the headroom is halved on its way to the bus",
        "radio",
        &[" rx_registers (", ".headroom_ticks("],
        "{} >> 1",
    ),
);

pub const RADIO_HANDSHAKE: Proof =
    Proof { name: "radio_handshake", module: "radio", ..RX_HANDSHAKE };

pub const TURNS: Proof = Proof {
    abstractions: &[
        "Software gives any commands. Each side's counter takes its loads, and moves on by any amount when that side may start; `counter`, `plan` and `sending` prove that.",
    ],
    ..RADIO.whole(
        "turns",
        "radio",
        fault(
            "the receiver's counter does not follow the transmitter's",
            "duplex",
            &[" differ <= "],
            "1'b0",
        ),
    )
};

pub const SENDING: Proof = Proof {
    abstractions: &["The generator, the framer and the schedule give any values."],
    ..RADIO.whole(
        "sending",
        "tx",
        fault("a send spends half of its blocks", "tx", &[" generator (", ".blocks("], "{} >> 1"),
    )
};

pub const DEPARTURE: Proof = Proof {
    assumptions: &[
        "During a packet `now` goes up by 1 on every clock, except after a halt; `radio_wiring` proves that of the radio.",
    ],
    abstractions: &["The cipher and the key's store give any values."],
    ..RADIO.whole(
        "departure",
        "tx",
        fault(
            "three segments are sent without their gaps",
            "sequencer",
            &["assign in_gap = "],
            "{} && kilopulses != 8'd3 && kilopulses != 8'd6",
        ),
    )
};

pub const TX_PATHS: Proof = Proof {
    module: "tx",
    ..shape(
        "tx_paths",
        paths::tx_paths,
        fault(
            "one bit of the key shows in the time",
            "tx",
            &["assign rmarker_ticks = "],
            "{} ^ key[5]",
        ),
    )
};

/// The quickest first.
pub const ALL: &[&Proof] = &[
    &TX_PATHS,
    &SENDING,
    &TURNS,
    &RX_HANDSHAKE,
    &RADIO_HANDSHAKE,
    &RX_WIRING,
    &RADIO_WIRING,
    &RX_RESULT,
    &RADIO_RESULT,
    &KEY_PATHS,
    &SAMPLE_ORDER,
    &SAMPLE_PATHS,
    &SLIP,
    &COAST,
    &EDGE,
    &HEADROOM,
    &DEPARTURE,
    &DELAY,
    &PLAN,
    &STAMP,
];
