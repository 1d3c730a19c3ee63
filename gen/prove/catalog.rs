//! The properties, and the proofs that each rests on from the bus to the register.

use firstpath_model::CoreParams;

use super::proofs::*;

pub struct Property {
    pub name: &'static str,
    pub statement: &'static str,
    pub proofs: &'static [&'static Proof],
}

impl Property {
    /// Two properties are those of the `[core]` options of the same names.
    pub fn applies_to(&self, core: &CoreParams) -> bool {
        match self.name {
            "sequential" => core.sequential,
            "secure_bus" => core.secure_bus,
            _ => true,
        }
    }
}

/// What every proof takes for granted.
pub const ASSUMPTIONS: &[&str] = &[
    "Timing is met, and every signal is 0 or 1.",
    "Registers and memories have their declared values at power-up, as they do in an FPGA.",
    "Yosys reads the Verilog as your synthesis tool does, and Yosys and ABC are sound.",
];

/// What no proof shows.
pub const UNPROVED: &[&str] = &[
    "That the reference in each harness says what you need. Read it; `cosim` compares the same Verilog with separate models.",
    "That AES-128 is a secure cipher, and the bound on false acceptance, which is an argument on paper.",
    "That a wipe erases the round keys and the queued STS, which no port shows.",
    "The netlist that synthesis makes, power and timing side channels, and the self-test top.",
];

pub const PROPERTIES: &[Property] = &[
    Property {
        name: "causality",
        statement: "x[n] depends on no s[m] with m >= n, comes from the sample at the lane's tap, and is multiplied by s[n] alone.",
        proofs: &[&CAUSALITY, &FORGETTING, &WIRING, &ALIGNMENT, &CANCELLER, &PRODUCT, &RANGE],
    },
    Property {
        name: "range",
        statement: "|x| <= S, and neither the metric nor the energy wraps.",
        proofs: &[&RANGE, &RESULT],
    },
    Property {
        name: "settings",
        statement: "A packet uses the key, V, layout and lane settings last written before its start. A write during it is for the next.",
        proofs: &[&SETTINGS, &WIRING, &CANCELLER, &COUNTER, &STREAM],
    },
    Property {
        name: "accept",
        statement: "A lane accepts exactly when it summed N pulses with no fault and met the verdict's inequality. The verdict reaches the bus with its own packet's number.",
        proofs: &[&ACCEPT, &RESULT, &WIRING, &ALIGNMENT, &RANGE, &COUNTER, &STREAM],
    },
    Property {
        name: "counter",
        statement: "Unless it is written, the counter only moves on, past all of each packet's blocks, and each bit of the STS is used once.",
        proofs: &[&COUNTER, &STREAM, &CIPHER, &ALIGNMENT, &WIRING, &RESULT],
    },
    Property {
        name: "key",
        statement: "The key reaches the bus only by way of the STS. After a wipe, no packet starts until a whole key has been written.",
        proofs: &[&KEY, &WIRING, &COUNTER, &STREAM, &ACCEPT],
    },
    Property {
        name: "axi",
        statement: "The AXI4-Lite and AXI4-Stream ports keep the handshake rules, and every register does what the map says.",
        proofs: &[&HANDSHAKE, &WIRING, &RESULT],
    },
    Property {
        name: "arithmetic",
        statement: "The metric and the energy are exactly those of the lane's equations, for the samples on the stream.",
        proofs: &[&CANCELLER, &PRODUCT, &RANGE, &ALIGNMENT, &WIRING, &RESULT],
    },
    Property {
        name: "cipher",
        statement: "Pulse n has bit n of AES-128 in counter mode, under the packet's key and from its V.",
        proofs: &[&CIPHER, &STREAM, &COUNTER, &ALIGNMENT, &WIRING],
    },
    Property {
        name: "sequential",
        statement: "The rule is tested after every 32nd pulse, and accept_pulses is the count at the first test that passed, or 0 without an accept.",
        proofs: &[&ACCEPT, &RANGE, &WIRING, &RESULT],
    },
    Property {
        name: "secure_bus",
        statement: "An access with AxPROT[1] high gets SLVERR, changes nothing and reads 0.",
        proofs: &[&SECURE_BUS, &WIRING, &RESULT],
    },
];
