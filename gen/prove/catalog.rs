//! The properties, and the proofs that each rests on from the bus to the register.

use firstpath_model::CoreParams;

use super::engine::proof::Proof;
use super::proofs::*;
use super::radio::proofs::*;
use super::suite::CORE;

pub struct Property {
    pub name: &'static str,
    pub statement: &'static str,
    pub needs: Needs,
    /// Those of the radio's tops count only for a configuration with `[radio]`.
    pub proofs: &'static [&'static Proof],
}

/// What a configuration must have, to have a property.
pub enum Needs {
    Nothing,
    Sequential,
    SecureBus,
    Radio,
}

impl Property {
    pub fn applies_to(&self, core: &CoreParams) -> bool {
        match self.needs {
            Needs::Nothing => true,
            Needs::Sequential => core.sequential,
            Needs::SecureBus => core.secure_bus,
            Needs::Radio => core.radio.is_some(),
        }
    }

    pub fn proofs_for(&self, core: &CoreParams) -> impl Iterator<Item = &'static Proof> + use<> {
        let core = *core;
        let has = move |proof: &&Proof| {
            (core.radio.is_some() || proof.suite == CORE) && (proof.applies_to)(&core)
        };
        self.proofs.iter().copied().filter(has)
    }
}

/// What every proof takes for granted.
pub const ASSUMPTIONS: &[&str] = &[
    "Timing is met, and every signal is 0 or 1.",
    "Registers and memories have their declared values at power-up, as they do in an FPGA.",
    "Yosys reads the Verilog as your synthesis tool does, and Yosys and ABC are sound.",
];

pub const UNPROVED_OF_A_CORE: usize = 4;

/// What no proof shows: of any core, and then of a `[radio]`.
pub const UNPROVED: &[&str] = &[
    "That the reference in each harness says what you need. Read it; `cosim` compares the same Verilog with separate models.",
    "That AES-128 is a secure cipher, and the bound on false acceptance, which is an argument on paper.",
    "That a wipe erases the round keys and the queued STS, which no port shows.",
    "The netlist that synthesis makes, power and timing side channels, and the self-test top.",
    "That the receiver finds packets, chooses the best paths or stamps them accurately. The proofs hold for any search, tracker, estimate and picker; `receive` compares those with the model.",
    "That RISE and ANTENNA_DELAY cover your filters and converter, and that the stream's clock is true.",
    "That the counter is ahead of every STS already on the air. A packet that LISTEN misses uses no V.",
    "That TX_DELAY is no longer than the way from the port to the antenna, and that a send is refused only when it must be.",
];

pub const PROPERTIES: &[Property] = &[
    Property {
        name: "causality",
        statement: "x[n] depends on no s[m] with m >= n, comes from the sample at the lane's tap, and is multiplied by s[n] alone.",
        needs: Needs::Nothing,
        proofs: &[
            &CAUSALITY,
            &FORGETTING,
            &WIRING,
            &ALIGNMENT,
            &CANCELLER,
            &PRODUCT,
            &RANGE,
            &KEY_PATHS,
        ],
    },
    Property {
        name: "range",
        statement: "|x| <= S, and neither the metric nor the energy wraps.",
        needs: Needs::Nothing,
        proofs: &[&RANGE, &RESULT],
    },
    Property {
        name: "settings",
        statement: "A packet uses the key, V, layout and lane settings last written before its start. A write during it is for the next.",
        needs: Needs::Nothing,
        proofs: &[
            &SETTINGS,
            &WIRING,
            &CANCELLER,
            &COUNTER,
            &STREAM,
            &PLAN,
            &RX_WIRING,
            &RADIO_WIRING,
        ],
    },
    Property {
        name: "accept",
        statement: "A lane accepts exactly when it summed N pulses with no fault and met the verdict's inequality. The verdict reaches the bus with its own packet's number.",
        needs: Needs::Nothing,
        proofs: &[
            &ACCEPT,
            &RESULT,
            &WIRING,
            &ALIGNMENT,
            &RANGE,
            &COUNTER,
            &STREAM,
            &PLAN,
            &STAMP,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "counter",
        statement: "Unless it is written, the counter only moves on, past all of each packet's blocks, and each bit of the STS is used once.",
        needs: Needs::Nothing,
        proofs: &[
            &COUNTER,
            &STREAM,
            &CIPHER,
            &ALIGNMENT,
            &WIRING,
            &RESULT,
            &PLAN,
            &RX_WIRING,
            &RADIO_WIRING,
        ],
    },
    Property {
        name: "key",
        statement: "The key reaches the bus only by way of the STS. After a wipe, no packet starts until a whole key has been written.",
        needs: Needs::Nothing,
        proofs: &[
            &KEY,
            &WIRING,
            &COUNTER,
            &STREAM,
            &ACCEPT,
            &KEY_PATHS,
            &TX_PATHS,
            &PLAN,
            &SENDING,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "axi",
        statement: "The AXI4-Lite and AXI4-Stream ports keep the handshake rules, and every register does what the map says.",
        needs: Needs::Nothing,
        proofs: &[
            &HANDSHAKE,
            &WIRING,
            &RESULT,
            &RX_HANDSHAKE,
            &RADIO_HANDSHAKE,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "arithmetic",
        statement: "The metric and the energy are exactly those of the lane's equations, for the samples on the stream.",
        needs: Needs::Nothing,
        proofs: &[&CANCELLER, &PRODUCT, &RANGE, &ALIGNMENT, &WIRING, &RESULT],
    },
    Property {
        name: "cipher",
        statement: "Pulse n has bit n of AES-128 in counter mode, under the packet's key and from its V.",
        needs: Needs::Nothing,
        proofs: &[
            &CIPHER,
            &STREAM,
            &COUNTER,
            &ALIGNMENT,
            &WIRING,
            &PLAN,
            &RX_WIRING,
            &RADIO_WIRING,
        ],
    },
    Property {
        name: "sequential",
        statement: "The rule is tested after every 32nd pulse, and accept_pulses is the count at the first test that passed, or 0 without an accept.",
        needs: Needs::Sequential,
        proofs: &[&ACCEPT, &RANGE, &WIRING, &RESULT],
    },
    Property {
        name: "secure_bus",
        statement: "An access with AxPROT[1] high gets SLVERR, changes nothing and reads 0.",
        needs: Needs::SecureBus,
        proofs: &[
            &SECURE_BUS,
            &WIRING,
            &RESULT,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "horizon",
        statement: "The timing, the candidates, the lanes' settings and each lane's timestamp depend on no sample later than 64 before tap 0 of the STS, and on none that an edge lane can read. A later one can only fail the packet, or count in a verdict.",
        needs: Needs::Radio,
        proofs: &[
            &EDGE,
            &SAMPLE_PATHS,
            &COAST,
            &DELAY,
            &PLAN,
            &STAMP,
            &SETTINGS,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "look_ahead",
        statement: "No lane reads a sample later than the headroom counts: 2 past its tap at the clock offset that is reported, or for an edge lane its own on the tick counter. With real samples, each of those reads only the words up to the next one.",
        needs: Needs::Radio,
        proofs: &[
            &EDGE,
            &SAMPLE_ORDER,
            &SLIP,
            &COAST,
            &DELAY,
            &PLAN,
            &STAMP,
            &HEADROOM,
            &KEY_PATHS,
            &ALIGNMENT,
            &CANCELLER,
            &PRODUCT,
            &RANGE,
            &ACCEPT,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "clock_limit",
        statement: "A packet whose applied clock offset is past CLOCK_LIMIT never arms the core, and has no timestamp.",
        needs: Needs::Radio,
        proofs: &[
            &COAST,
            &PLAN,
            &STAMP,
            &ACCEPT,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "one_attempt",
        statement: "Each result with a verdict spends its own start of the core, and so its own V. A window gets one start, even if it times out or is stopped.",
        needs: Needs::Radio,
        proofs: &[
            &PLAN,
            &STAMP,
            &TURNS,
            &COUNTER,
            &STREAM,
            &ACCEPT,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "timestamp",
        statement: "There is a timestamp only if a lane accepted that packet, with no beat lost and the headroom within its limit. It is that lane's own position, and reaches the bus with a headroom that a lane has earned for it by accepting.",
        needs: Needs::Radio,
        proofs: &[
            &EDGE,
            &STAMP,
            &HEADROOM,
            &PLAN,
            &DELAY,
            &COAST,
            &ACCEPT,
            &RX_WIRING,
            &RADIO_WIRING,
            &RX_RESULT,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "sent_once",
        statement: "Each send moves V past its STS, and each bit of that leaves in one pulse. A radio never listens for an STS that it has sent, or sends one that it has tried, unless V is written.",
        needs: Needs::Radio,
        proofs: &[
            &SENDING,
            &TX_PATHS,
            &TURNS,
            &STREAM,
            &COUNTER,
            &PLAN,
            &RADIO_WIRING,
            &RADIO_RESULT,
        ],
    },
    Property {
        name: "departure",
        statement: "A packet is reported as sent only if its whole STS left. Pulse n, with bit n, left on the very beat that the reported RMARKER, TX_DELAY and the layout give it, and that bit showed no sooner.",
        needs: Needs::Radio,
        proofs: &[&DEPARTURE, &SENDING, &TX_PATHS, &STREAM, &CIPHER, &RADIO_WIRING, &RADIO_RESULT],
    },
];
