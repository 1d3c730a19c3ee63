//! `NAME_core`: the core on plain ports.

use super::{Description, header};
pub(super) use crate::blocks::Core;
use crate::latency::{STS_SETTLE_CLOCKS, TAP_SETTLE_CLOCKS, verdict_clocks};
use crate::prelude::*;

pub(super) const TOP: Description = Description {
    name: "core",
    about: "The generator and the lanes, on plain ports",
    clock: "clk",
    build: |core| Box::new(Core::new(core)),
    header: |core, ports| {
        vec![header::configuration(core), ports, header::scaling(core), timing(core)]
    },
    attributes: |_| Default::default(),
};

fn timing(core: &CoreParams) -> String {
    format!(
        "Latency: done comes {} clocks after the last beat that a lane needs. ready comes \
         {TAP_SETTLE_CLOCKS} clocks after the last cancel tap is written and {STS_SETTLE_CLOCKS} \
         after the last load of key or v, and no later than that after a packet.",
        verdict_clocks(core),
    )
}
