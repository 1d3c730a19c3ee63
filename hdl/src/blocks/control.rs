//! The life of a packet: start, faults, verdict, and the pause in which cancel taps load.

use firstpath_model::cycle::Fault;

use crate::prelude::*;

const SAMPLES_LOST: i64 = Fault::SamplesLost as i64;
const ABORTED: i64 = Fault::Aborted as i64;
const RESET: i64 = Fault::Reset as i64;
const SECOND_START: i64 = Fault::SecondStart as i64;
const NOT_READY: i64 = Fault::NotReady as i64;
const ILLEGAL_SETTING: i64 = Fault::IllegalSetting as i64;

#[derive(LogicBlock, Default)]
pub struct Control {
    title: Title,
    constants: Constants,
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
    /// Clocks since every lane became full.
    pub verdict_clock: Num<OutReg>,
    /// The lanes are copying in their cancel taps, and this is the copy's step.
    pub loading: Flag<Out>,
    pub load_step: Num<OutReg>,

    cause: Num<Wire>,
    settled: Flag<Wire>,
    verdict_due: Flag<Wire>,
    last_verdict_clock: Num<Const>,
}

impl Control {
    pub fn new(core: &CoreParams) -> Self {
        // The energy rule takes a clock to load, up to 15 to shift and one to compare.
        let last_verdict_clock = if core.energy_rule { 17 } else { 1 };
        Self {
            title: Title::new(
                "control",
                "Starts and ends packets. Any fault ends one with no accept.",
            ),
            constants: constants![
                SAMPLES_LOST,
                ABORTED,
                RESET,
                SECOND_START,
                NOT_READY,
                ILLEGAL_SETTING
            ],
            full: flag().bus(core.lanes),
            passes: flag().bus(core.lanes),
            fault: unsigned(3),
            accept: flag().bus(core.lanes),
            verdict_clock: unsigned(bits_for(last_verdict_clock)),
            load_step: unsigned(7),
            cause: unsigned(3),
            last_verdict_clock: constant(last_verdict_clock as i64),
            ..Self::default()
        }
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        // 64 steps read the taps and 2 drain the pipeline. That also outlasts the lanes' flush.
        self.settled.next = self.load_step.val().get_bit(6) && self.load_step.val().get_bit(1);
        self.loading.next = !self.settled.val() && !self.busy.val();
        if self.rst.val() || self.busy.val() || self.tap_written.val() {
            self.load_step.next = 0;
        } else if !self.settled.val() {
            self.load_step.next = self.load_step.val() + 1;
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
            self.cause.next = 0;
        }

        if self.busy.val() && self.full.all() {
            self.verdict_clock.next = self.verdict_clock.val() + 1;
        } else {
            self.verdict_clock.next = 0;
        }
        self.verdict_due.next =
            self.busy.val() && self.verdict_clock.val() == self.last_verdict_clock.val();

        self.done.next = (self.busy.val() || self.start.val())
            && (self.cause.val() != 0 || self.verdict_due.val());
        if self.rst.val() || self.busy.val() || self.start.val() {
            self.busy.next = self.cause.val() == 0 && !self.verdict_due.val();
            self.fault.next = self.cause.val();
            for lane in 0..self.accept.len() {
                self.accept[lane].next =
                    self.cause.val() == 0 && self.verdict_due.val() && self.passes[lane].val();
            }
        }
    }
}
