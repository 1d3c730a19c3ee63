//! One packet from `send` to `done`.
//!
//! It freezes the settings and starts the STS generator on `send`, so that V is used up before
//! anything can go wrong. It refuses an illegal or late packet 7 clocks later, when the schedule
//! has its answer. `done` waits for the last pulse to leave the shaper.

use firstpath_model::radio::tx::Refusal;

use super::schedule::Schedule;
use super::shaper::Shaper;
use crate::blocks::rx::widths::*;
use crate::parts::Delay;
use crate::prelude::*;

pub const TX_CAUSE_BITS: u32 = 3;
const SENT: i64 = 0;
const LATE: i64 = Refusal::Late as i64;
const NOT_READY: i64 = Refusal::NotReady as i64;
const ILLEGAL_SETTING: i64 = Refusal::IllegalSetting as i64;
const ABORTED: i64 = Refusal::Aborted as i64;
const SECOND_SEND: i64 = Refusal::SecondSend as i64;
const INHIBITED: i64 = Refusal::Inhibited as i64;

const DECIDED_AGE: i64 = Schedule::LATENCY_CLOCKS as i64;

/// Waits for a packet's time, or refuses it, and holds the result.
#[derive(Block, Default)]
#[block(name = "tx_control")]
pub struct Control {
    pub rst: Flag<In>,
    pub send: Flag<In>,
    pub abort: Flag<In>,
    pub inhibit: Flag<In>,
    /// Taken with `send`.
    pub scheduled: Flag<In>,
    pub illegal: Flag<In>,
    pub due: Flag<In>,
    pub late: Flag<In>,
    /// The generator has bits to give. It has none if it did not take the `send`.
    pub sts_remains: Flag<In>,
    pub stamp_ticks: Num<In>,
    pub busy: Flag<OutReg>,
    /// The framer's.
    pub run: Flag<Out>,
    /// Pulses may leave.
    pub sending: Flag<OutReg>,
    pub done: Flag<OutReg>,
    pub cause: Num<OutReg>,
    pub rmarker_ticks: Num<OutReg>,

    /// Clocks since `send`, until the schedule has its answer.
    age: Num<Reg>,
    waiting: Flag<Wire>,
    was_scheduled: Flag<Reg>,
    was_inhibited: Flag<Reg>,
    fault: Num<Wire>,
    /// The last pulse has passed the shaper.
    drained: Delay<bool>,
}

impl Control {
    pub fn new() -> Self {
        Self {
            stamp_ticks: unsigned(TICKS_BITS),
            cause: unsigned(TX_CAUSE_BITS),
            rmarker_ticks: unsigned(TICKS_BITS),
            age: unsigned(bits_for(DECIDED_AGE as u64)),
            fault: unsigned(TX_CAUSE_BITS),
            drained: Delay::new(flag(), Shaper::LATENCY_CLOCKS + 1),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Control {
    fn update(&mut self) {
        if !self.busy.val() {
            self.age.next = 0;
            self.was_scheduled.next = self.scheduled.val();
            self.was_inhibited.next = self.inhibit.val();
        } else if self.age.val() != DECIDED_AGE {
            self.age.next = wrap(self.age.val() + 1);
        }
        self.waiting.next = self.busy.val() && self.age.val() == DECIDED_AGE && !self.sending.val();
        self.run.next = self.sending.val()
            || (self.waiting.val() && (self.due.val() || !self.was_scheduled.val()));

        if self.rst.val() || self.abort.val() {
            self.fault.next = ABORTED;
        } else if self.send.val() {
            self.fault.next = SECOND_SEND;
        } else if self.inhibit.val() || self.was_inhibited.val() {
            self.fault.next = INHIBITED;
        } else if !self.sending.val() && !self.sts_remains.val() {
            self.fault.next = NOT_READY;
        } else if self.waiting.val() && self.illegal.val() {
            self.fault.next = ILLEGAL_SETTING;
        } else if self.waiting.val() && self.was_scheduled.val() && self.late.val() {
            self.fault.next = LATE;
        } else {
            self.fault.next = SENT;
        }

        self.drained.now.next = self.sending.val() && !self.sts_remains.val();
        self.done.next = false;
        if !self.busy.val() {
            self.busy.next = self.send.val() && !self.rst.val();
        } else if self.fault.val() != SENT || (self.sending.val() && self.drained.late.val()) {
            self.busy.next = false;
            self.sending.next = false;
            self.done.next = true;
            self.cause.next = self.fault.val();
            self.rmarker_ticks.next = 0;
            if self.fault.val() == SENT {
                self.rmarker_ticks.next = self.stamp_ticks.val();
            }
        } else {
            self.sending.next = self.run.val();
        }
    }
}
