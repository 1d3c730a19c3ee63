//! The properties, the proofs that make up each, and the fault planted to test each proof.

pub struct Property {
    pub name: &'static str,
    pub statement: &'static str,
    pub proofs: &'static [Proof],
}

pub struct Proof {
    pub name: &'static str,
    pub harness: &'static str,
    /// The module that the harness instantiates, without the prefix.
    pub module: &'static str,
    pub for_each_lane: bool,
    /// Checks a few clocks from every state, which leaves nothing for an induction to do.
    pub from_any_state: bool,
    pub assumptions: &'static [&'static str],
    pub abstractions: &'static [&'static str],
    pub fault: PlantedFault,
}

/// A change to one module's text that the proof must refute.
pub struct PlantedFault {
    pub what: &'static str,
    pub module: &'static str,
    pub find: &'static str,
    pub replace: &'static str,
}

/// What every proof takes for granted.
pub const ASSUMPTIONS: &[&str] = &[
    "There is one clock, timing is met, and every signal is 0 or 1.",
    "Registers and memories have their declared values at power-up, as they do in an FPGA.",
    "Yosys reads the Verilog as your synthesis tool does, and Yosys and ABC are sound.",
];

const ANY_STS: &str = "The STS bits are any sequence, in place of the cipher's.";
const ANY_PRODUCT: &str = "The multipliers' output is any value.";

/// The common case: one lane of the core, with the cipher and the multipliers left free.
const fn lane_proof(name: &'static str, harness: &'static str, fault: PlantedFault) -> Proof {
    Proof {
        name,
        harness,
        module: "core",
        for_each_lane: true,
        from_any_state: false,
        assumptions: &[],
        abstractions: &[ANY_STS, ANY_PRODUCT],
        fault,
    }
}

/// One module as a whole, with nothing abstracted.
const fn whole_proof(
    name: &'static str,
    module: &'static str,
    harness: &'static str,
    fault: PlantedFault,
) -> Proof {
    Proof { module, for_each_lane: false, abstractions: &[], ..lane_proof(name, harness, fault) }
}

const CAUSALITY: Proof = Proof {
    abstractions: &[
        ANY_STS,
        "The two runs' products are any values, but equal three clocks after equal operands; `forgetting` proves that.",
    ],
    ..lane_proof(
        "causality",
        include_str!("harness/causality.v"),
        PlantedFault {
            what: "a sample is inverted by its own pulse's polarity",
            module: "lane",
            find: ".shift(settings_shift),\n    .product(projector_product)",
            replace: ".shift(settings_shift),\n    .product(negative_delay[5] ? ~projector_product : projector_product)",
        },
    )
};

const FORGETTING: Proof = Proof {
    from_any_state: true,
    ..whole_proof(
        "forgetting",
        "weight",
        include_str!("harness/forgetting.v"),
        PlantedFault {
            what: "a multiplier accumulates",
            module: "weight",
            find: "re_product_delayed <= re_product;",
            replace: "re_product_delayed <= re_product + re_product_delayed;",
        },
    )
};

const ALIGNMENT: Proof = lane_proof(
    "alignment",
    include_str!("harness/alignment.v"),
    PlantedFault {
        what: "x is multiplied by the polarity of the pulse before",
        module: "lane",
        find: ".negative(negative_delay[8])",
        replace: ".negative(negative_delay[7])",
    },
);

const RANGE: Proof = lane_proof(
    "range",
    include_str!("harness/range.v"),
    PlantedFault {
        what: "the metric wraps at 4 bits",
        module: "accumulator",
        find: "metric <= metric +",
        replace: "metric <= metric[3:0] +",
    },
);

const SETTINGS: Proof = lane_proof(
    "settings",
    include_str!("harness/settings.v"),
    PlantedFault {
        what: "a lane's settings follow the ports during a packet",
        module: "settings",
        find: "if (!busy)",
        replace: "if (1'b1)",
    },
);

const ACCEPT: Proof = lane_proof(
    "accept",
    include_str!("harness/accept.v"),
    PlantedFault {
        what: "the flag for lost samples is ignored",
        module: "core",
        find: ".lost(lost)",
        replace: ".lost(1'b0)",
    },
);

const RESULT: Proof = Proof {
    abstractions: &["The lanes' comparisons and sums are any values."],
    ..whole_proof(
        "result",
        "axi",
        include_str!("harness/result.v"),
        PlantedFault {
            what: "a result carries the next packet's number",
            module: "results",
            find: "packet <= packets_started;",
            replace: "packet <= packets_started + 16'd1;",
        },
    )
};

const COUNTER: Proof = whole_proof(
    "counter",
    "core",
    include_str!("harness/counter.v"),
    PlantedFault {
        what: "a start that comes too soon leaves the counter where it was",
        module: "sts",
        find: ".spend(start",
        replace: ".spend(ready && start",
    },
);

const STREAM: Proof = Proof {
    assumptions: &[
        "The cipher's output is AES-128 of its input. Co-simulation tests that; no proof here does.",
    ],
    abstractions: &["The cipher's output is any value. Its timing is the real one."],
    ..whole_proof(
        "stream",
        "sts",
        include_str!("harness/stream.v"),
        PlantedFault {
            what: "the STS repeats after four blocks",
            module: "sts",
            find: ".block_index(blocks_made)",
            replace: ".block_index(blocks_made & 11'd3)",
        },
    )
};

const KEY: Proof = Proof {
    abstractions: &["Both runs get one STS, of any bits, in place of their ciphers'."],
    ..whole_proof(
        "key",
        "axi",
        include_str!("harness/key.v"),
        PlantedFault {
            what: "one bit of the key shows in a status flag",
            module: "sts",
            find: "assign keyed = store_keyed;",
            replace: "assign keyed = store_keyed ^ store_frozen_key[77];",
        },
    )
};

const HANDSHAKE: Proof = Proof {
    assumptions: &[
        "For the count of responses only: the master holds each VALID until its READY, as AXI requires.",
    ],
    abstractions: &["The registers read as any value."],
    ..whole_proof(
        "handshake",
        "axi",
        include_str!("harness/handshake.v"),
        PlantedFault {
            what: "a write response is dropped before it is taken",
            module: "axi_lite",
            find: "bvalid <= write || (bvalid && !bready);",
            replace: "bvalid <= write;",
        },
    )
};

pub const PROPERTIES: &[Property] = &[
    Property {
        name: "causality",
        statement: "x[n] depends on no s[m] with m >= n, comes from the sample at the lane's tap, and is multiplied by s[n] alone.",
        proofs: &[CAUSALITY, FORGETTING, ALIGNMENT],
    },
    Property {
        name: "range",
        statement: "|x| <= S, and neither the metric nor the energy wraps.",
        proofs: &[RANGE],
    },
    Property {
        name: "settings",
        statement: "The key, V, layout and each lane's settings do not change within a packet.",
        proofs: &[SETTINGS],
    },
    Property {
        name: "accept",
        statement: "An accept implies exactly N pulses, no fault and the verdict's inequality, and reaches the bus with its own packet's number.",
        proofs: &[ACCEPT, RESULT],
    },
    Property {
        name: "counter",
        statement: "Unless it is written, the counter only moves on, past all of each packet's blocks, and each bit of the STS is used once.",
        proofs: &[COUNTER, STREAM],
    },
    Property {
        name: "key",
        statement: "The key reaches the bus only by way of the STS.",
        proofs: &[KEY],
    },
    Property {
        name: "axi",
        statement: "The AXI4-Lite and AXI4-Stream ports keep the handshake rules.",
        proofs: &[HANDSHAKE],
    },
];
