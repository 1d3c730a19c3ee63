//! Numbers each packet, and holds its verdict until software has seen it.

use firstpath_model::cycle::Fault;

use crate::prelude::*;

const RESET: i64 = Fault::Reset as i64;

#[derive(LogicBlock, Default)]
pub struct Results {
    title: Title,
    constants: Constants,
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
    start_counter: Num<Reg>,
    retiring: Flag<Wire>,
}

impl Results {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            title: Title::new("results", "The last packet's verdict, with its number."),
            constants: constants![RESET],
            core_counter: unsigned(32),
            core_fault: unsigned(3),
            core_accept: unsigned(core.lanes),
            acknowledged_packet: unsigned(16),
            packets_started: unsigned(16),
            fault: unsigned(3),
            accept: unsigned(core.lanes),
            packet: unsigned(16),
            counter: unsigned(32),
            start_counter: unsigned(32),
            ..Self::default()
        }
    }
}

impl Logic for Results {
    #[hdl_gen]
    fn update(&mut self) {
        if self.starting.val() {
            self.packets_started.next = self.packets_started.val() + 1;
            self.start_counter.next = self.core_counter.val();
        }
        if self.core_done.val() || self.rst.val() {
            self.packet.next = self.packets_started.val();
            self.counter.next = self.start_counter.val();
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
            self.fault.next = self.core_fault.val();
            self.accept.next = self.core_accept.val();
        } else if self.retiring.val() {
            self.valid.next = false;
            self.overrun.next = false;
            self.accept.next = 0;
        }
    }
}
