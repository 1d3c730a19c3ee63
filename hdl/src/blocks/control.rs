//! The life of a packet: start, faults, verdict, and the pause in which cancel taps load.
//!
//! After a packet, a reset or a write to a cancel tap, the lanes have 66 clocks to make their
//! tables and drain their delay lines. `ready` waits for that and for the generator.

use firstpath_model::cycle::Fault;

use super::lane::Comparator;
use crate::prelude::*;

const NO_FAULT: i64 = Fault::None as i64;
const SAMPLES_LOST: i64 = Fault::SamplesLost as i64;
const ABORTED: i64 = Fault::Aborted as i64;
const RESET: i64 = Fault::Reset as i64;
const SECOND_START: i64 = Fault::SecondStart as i64;
const NOT_READY: i64 = Fault::NotReady as i64;
const ILLEGAL_SETTING: i64 = Fault::IllegalSetting as i64;

/// The load plan ends within these, and so does the lanes' flush.
const LOAD_STEPS: i64 = (1 << CANCEL_INDEX_BITS) + 2;

/// Starts and ends packets. Any fault ends one with no accept. The latency is from a fault, or from
/// the lanes' answers, to `done`.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct Control {
    pub rst: Flag<In>,
    pub start: Flag<In>,
    pub armed: Flag<In>,
    pub halt: Flag<In>,
    pub lost: Flag<In>,
    pub illegal: Flag<In>,
    pub sts_ready: Flag<In>,
    pub tap_written: Flag<In>,
    /// Each lane has summed all its pulses.
    pub full: Bus<In, bool>,
    /// Each lane's comparison, which is right on the last clock of `verdict_clock`.
    pub passes: Bus<In, bool>,
    pub ready: Flag<Out>,
    pub busy: Flag<OutReg>,
    pub done: Flag<OutReg>,
    pub fault: Num<OutReg>,
    pub accept: Bus<OutReg, bool>,
    /// Every lane is full, and these are the clocks since they were.
    pub deciding: Flag<Out>,
    pub verdict_clock: Num<OutReg>,
    /// The lanes are making tables of their cancel taps, and this is the load plan's step.
    pub loading: Flag<Out>,
    pub load_step: Num<OutReg>,

    /// What would end a packet on this clock, most drastic first.
    cause: Num<Wire>,
    settled: Flag<Wire>,
    verdict_due: Flag<Wire>,
    /// The clocks that a comparator takes.
    last_verdict_clock: Num<Const>,
}

impl Control {
    /// From the last write of a cancel tap until `ready`.
    pub const TAP_SETTLE_CLOCKS: u32 = LOAD_STEPS as u32 + 1;

    pub fn new(core: &CoreParams) -> Self {
        let last_verdict_clock = Comparator::latency_clocks(core);
        Self {
            full: flag().bus(core.lanes),
            passes: flag().bus(core.lanes),
            fault: unsigned(FAULT_BITS),
            accept: flag().bus(core.lanes),
            verdict_clock: unsigned(bits_for(last_verdict_clock.into())),
            load_step: unsigned(LOAD_STEP_BITS),
            cause: unsigned(FAULT_BITS),
            last_verdict_clock: constant(last_verdict_clock),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Control {
    fn update(&mut self) {
        /// The count stops at the first value that has all of these bits.
        self.settled.next = self.load_step.val() & LOAD_STEPS == LOAD_STEPS;
        self.loading.next = !self.settled.val() && !self.busy.val();
        if self.rst.val() || self.busy.val() || self.tap_written.val() {
            self.load_step.next = 0;
        } else if !self.settled.val() {
            self.load_step.next = wrap(self.load_step.val() + 1);
        }
        self.ready.next = self.sts_ready.val() && self.settled.val() && !self.busy.val();

        if self.rst.val() {
            self.cause.next = RESET;
        } else if self.start.val() && self.busy.val() {
            self.cause.next = SECOND_START;
        } else if self.start.val() && !(self.ready.val() && self.armed.val()) {
            self.cause.next = NOT_READY;
        } else if self.halt.val() {
            self.cause.next = ABORTED;
        } else if self.lost.val() {
            self.cause.next = SAMPLES_LOST;
        } else if self.busy.val() && self.illegal.val() {
            self.cause.next = ILLEGAL_SETTING;
        } else {
            self.cause.next = NO_FAULT;
        }

        self.deciding.next = self.busy.val() && self.full.all();
        if self.deciding.val() {
            self.verdict_clock.next = wrap(self.verdict_clock.val() + 1);
        } else {
            self.verdict_clock.next = 0;
        }
        self.verdict_due.next =
            self.busy.val() && self.verdict_clock.val() == self.last_verdict_clock.val();

        self.done.next = (self.busy.val() || self.start.val())
            && (self.cause.val() != NO_FAULT || self.verdict_due.val());
        if self.rst.val() || self.busy.val() || self.start.val() {
            self.busy.next = self.cause.val() == NO_FAULT && !self.verdict_due.val();
            self.fault.next = self.cause.val();
            for lane in 0..self.accept.len() {
                self.accept[lane].next = self.cause.val() == NO_FAULT
                    && self.verdict_due.val()
                    && self.passes[lane].val();
            }
        }
    }
}
