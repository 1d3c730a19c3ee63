//! Keeps one result still while software reads it.

use crate::prelude::*;

/// A queue of two: the result that the registers hold, and the newest, which the receiver holds.
#[derive(Block, Default)]
pub struct ResultQueue {
    pub rst: Flag<In>,
    /// The receiver's result has just changed.
    pub done: Flag<In>,
    pub newest_secure: Flag<In>,
    pub newest_accept: Num<In>,
    pub acknowledge: Flag<In>,
    pub acknowledged_packet: Num<In>,
    /// The registers copy the receiver's result on this clock.
    pub take: Flag<Out>,
    /// A reset does not clear this, so no number comes round again early.
    pub newest_packet: Num<OutReg>,
    pub valid: Flag<OutReg>,
    pub overrun: Flag<OutReg>,
    pub secure: Flag<OutReg>,
    pub accept: Num<OutReg>,
    pub packet: Num<OutReg>,
    /// The receiver's result has not been copied.
    waiting: Flag<Reg>,
    /// It replaced another that had not.
    dropped: Flag<Reg>,
    retiring: Flag<Reg>,
}

impl ResultQueue {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            newest_accept: unsigned(core.lanes),
            acknowledged_packet: unsigned(PACKET_NUMBER_BITS),
            newest_packet: unsigned(PACKET_NUMBER_BITS),
            accept: unsigned(core.lanes),
            packet: unsigned(PACKET_NUMBER_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for ResultQueue {
    fn update(&mut self) {
        self.take.next = self.waiting.val() && !self.valid.val() && !self.done.val();
        self.retiring.next = self.acknowledge.val()
            && self.valid.val()
            && self.acknowledged_packet.val() == self.packet.val();
        if self.done.val() {
            self.newest_packet.next = wrap(self.newest_packet.val() + 1);
            self.waiting.next = true;
            self.dropped.next = self.waiting.val();
        }
        if self.take.val() {
            self.waiting.next = false;
            self.valid.next = true;
            join!(self => self: overrun = dropped, secure = newest_secure, accept = newest_accept,
                packet = newest_packet);
        }
        if self.retiring.val() || self.rst.val() {
            self.valid.next = false;
            self.overrun.next = false;
            self.secure.next = false;
            self.accept.next = 0;
        }
        if self.rst.val() {
            self.waiting.next = false;
        }
    }
}
