//! `NAME_tx`: the transmitter, on plain ports.

use super::{Description, header};
use crate::blocks::tx::Transmitter;
use crate::latency::STS_SETTLE_CLOCKS;

pub(super) const TOP: Description = Description {
    name: "tx",
    about: "The transmitter: SP3 packets at a scheduled tick, as a DAC's samples and as chips",
    clock: "clk",
    build: |core| Box::new(Transmitter::new(core.radio.unwrap_or_default().dac_oversampling)),
    header: |core, ports| vec![header::radio(core), ports, timing()],
    attributes: |_| Default::default(),
};

fn timing() -> String {
    format!(
        "Time: clk is 124.8 MHz, and a tick is 1/512 of it. The \
         first pulse of SYNC comes {} clocks after send at the earliest; a packet that would have to \
         begin sooner is refused as late. ready comes {STS_SETTLE_CLOCKS} clocks after the last load, \
         and no later than that after a packet.",
        Transmitter::LEAD_CLOCKS
    )
}
