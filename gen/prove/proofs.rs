//! The proofs of the core and its AXI top, and the fault that is planted to test each.

use super::engine::fault::{PlantedFault, fault};
use super::engine::proof::{Method, Proof};
use super::suite::CORE;

const ANY_STS: &str = "The STS bits are any sequence, in place of the cipher's.";
pub const ANY_CORE: &str = "The core's outputs are any values.";

/// One stage of one lane of the core.
const fn stage(name: &'static str, fault: PlantedFault) -> Proof {
    Proof { for_each_lane: true, abstractions: &[ANY_STS], ..CORE.whole(name, "core", fault) }
}

/// The AXI top's own logic.
const fn wrapper(name: &'static str, fault: PlantedFault) -> Proof {
    Proof {
        method: Method::MatchRegisters,
        abstractions: &[ANY_CORE],
        ..CORE.whole(name, "axi", fault)
    }
}

pub const CAUSALITY: Proof = Proof {
    abstractions: &[
        ANY_STS,
        "The two runs' products are any values, but equal after equal operands; `forgetting` proves that.",
    ],
    ..stage(
        "causality",
        fault(
            "a sample is inverted by a polarity that has not yet been used",
            "lane",
            &[" clamp (", ".product("],
            "selector_negative ? ~{} : {}",
        ),
    )
};

pub const FORGETTING: Proof = Proof {
    method: Method::FromAnyState,
    ..CORE.whole(
        "forgetting",
        "weight",
        fault(
            "a multiplier accumulates",
            "weight",
            &["re_product_delayed <= "],
            "{} + re_product_delayed",
        ),
    )
};

pub const ALIGNMENT: Proof = stage(
    "alignment",
    fault(
        "a lane takes the sample after its tap",
        "lane",
        &[" selector (", ".phase("],
        "{} + 3'd1",
    ),
);

pub const CANCELLER: Proof = stage(
    "canceller",
    fault("the residual loses its sign", "lane", &[" projector (", ".residual("], "{} << 1 >> 1"),
);

pub const PRODUCT: Proof = Proof {
    abstractions: &[ANY_STS, "The residual is any value."],
    ..stage(
        "product",
        fault("a product's low bit sticks", "weight", &["re_product_delayed <= "], "{} | 1'b1"),
    )
};

pub const RANGE: Proof = Proof {
    abstractions: &[ANY_STS, "The product is any value."],
    ..stage(
        "range",
        fault(
            "x is multiplied by the wrong polarity",
            "lane",
            &[" accumulator (", ".negative("],
            "!{}",
        ),
    )
};

pub const SETTINGS: Proof = stage(
    "settings",
    fault(
        "a lane's settings follow the ports during a packet",
        "lane",
        &[" settings (", ".busy("],
        "1'b0",
    ),
);

pub const ACCEPT: Proof = Proof {
    abstractions: &[ANY_STS, "The product is any value."],
    ..stage(
        "accept",
        fault("the flag for lost samples is ignored", "core", &[" control (", ".lost("], "1'b0"),
    )
};

pub const COUNTER: Proof = CORE.whole(
    "counter",
    "core",
    fault(
        "a start that comes too soon leaves the counter where it was",
        "sts",
        &[".spend("],
        "ready && {}",
    ),
);

pub const STREAM: Proof = Proof {
    abstractions: &["The cipher's output is any value. Its timing is the real one."],
    ..CORE.whole(
        "stream",
        "sts",
        fault("the STS repeats after two blocks", "sts", &[".read_address("], "{} & 5'd15"),
    )
};

pub const CIPHER: Proof = CORE.whole(
    "cipher",
    "sts",
    fault("a round constant is wrong", "aes", &[".round_constant("], "{} & 8'h7f"),
);

pub const KEY: Proof = Proof {
    abstractions: &["Both runs get one STS, of any bits, in place of their ciphers'."],
    ..CORE.whole(
        "key",
        "axi",
        fault(
            "one bit of the key shows in a status flag",
            "key_store",
            &["assign keyed = "],
            "{} ^ frozen_key[77]",
        ),
    )
};

pub const HANDSHAKE: Proof = Proof {
    assumptions: &[
        "For the count of responses only: the master holds each VALID until its READY, as AXI requires.",
    ],
    abstractions: &["The registers read as any value."],
    ..CORE.whole(
        "handshake",
        "axi",
        fault("a write response is dropped before it is taken", "axi", &[".bready("], "1'b1"),
    )
};

pub const WIRING: Proof = wrapper(
    "wiring",
    fault("the stream's flag for lost samples is ignored", "axi", &[" core (", ".lost("], "1'b0"),
);

pub const RESULT: Proof = wrapper(
    "result",
    fault("a result carries the next packet's number", "results", &[" packet <= "], "{} + 16'd1"),
);

pub const SECURE_BUS: Proof = wrapper(
    "secure_bus",
    fault("a non-secure read passes as secure", "axi", &[".arprot("], "3'd0"),
);

/// The quickest first.
pub const ALL: &[&Proof] = &[
    &FORGETTING,
    &COUNTER,
    &SETTINGS,
    &PRODUCT,
    &WIRING,
    &RESULT,
    &SECURE_BUS,
    &HANDSHAKE,
    &ACCEPT,
    &RANGE,
    &STREAM,
    &CIPHER,
    &ALIGNMENT,
    &CANCELLER,
    &CAUSALITY,
    &KEY,
];
