//! `NAME_sts`: the core's own generator, for a transmitter.

use super::Description;
use crate::blocks::Generator;
use crate::latency::{STS_CLOCKS, STS_SETTLE_CLOCKS};

pub(super) const TOP: Description = Description {
    name: "sts",
    about: "The STS generator alone",
    clock: "clk",
    build: |_| Box::new(Generator::new()),
    header: |_, ports| vec![ports, timing()],
    attributes: |_| Default::default(),
};

fn timing() -> String {
    format!(
        "Latency: a bit comes {STS_CLOCKS} clocks after advance, which may be high on every clock. \
         ready comes {STS_SETTLE_CLOCKS} clocks after the last load, and no later than that after a \
         packet."
    )
}
