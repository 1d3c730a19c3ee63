//! Numbers each packet, and holds its verdict until software has seen it.

use firstpath_model::cycle::Fault;

use crate::prelude::*;

const RESET: i64 = Fault::Reset as i64;

/// The last packet's verdict, with its number.
#[derive(Block, Default)]
pub struct Results {
    pub rst: Flag<In>,
    pub starting: Flag<In>,
    pub core_counter: Num<In>,
    pub core_done: Flag<In>,
    pub core_fault: Num<In>,
    pub core_accept: Num<In>,
    pub acknowledge: Flag<In>,
    pub acknowledged_packet: Num<In>,
    /// A reset does not clear this, so no number comes round again early.
    pub packets_started: Num<OutReg>,
    pub valid: Flag<OutReg>,
    pub overrun: Flag<OutReg>,
    pub fault: Num<OutReg>,
    pub accept: Num<OutReg>,
    pub packet: Num<OutReg>,
    pub counter: Num<OutReg>,
    /// The counter when the last packet started.
    start_counter: Num<Reg>,
    /// The acknowledgement names the result that is held.
    retiring: Flag<Wire>,
}

impl Results {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            core_counter: unsigned(COUNTER_BITS),
            core_fault: unsigned(FAULT_BITS),
            core_accept: unsigned(core.lanes),
            acknowledged_packet: unsigned(PACKET_NUMBER_BITS),
            packets_started: unsigned(PACKET_NUMBER_BITS),
            fault: unsigned(FAULT_BITS),
            accept: unsigned(core.lanes),
            packet: unsigned(PACKET_NUMBER_BITS),
            counter: unsigned(COUNTER_BITS),
            start_counter: unsigned(COUNTER_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Results {
    fn update(&mut self) {
        if self.starting.val() {
            self.packets_started.next = wrap(self.packets_started.val() + 1);
            self.start_counter.next = self.core_counter.val();
        }
        if self.core_done.val() || self.rst.val() {
            join!(self => self: packet = packets_started, counter = start_counter);
        }

        self.retiring.next =
            self.acknowledge.val() && self.acknowledged_packet.val() == self.packet.val();
        if self.rst.val() {
            self.valid.next = false;
            self.overrun.next = false;
            self.fault.next = RESET;
            self.accept.next = 0;
        } else if self.core_done.val() {
            self.valid.next = true;
            self.overrun.next = self.valid.val() && !self.retiring.val();
            join!(self => self: fault = core_fault, accept = core_accept);
        } else if self.retiring.val() {
            self.valid.next = false;
            self.overrun.next = false;
            self.accept.next = 0;
        }
    }
}
