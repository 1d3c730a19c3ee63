//! One use of the core, from its start to the cause of its end.

use firstpath_model::radio::rx::Cause;

use super::widths::*;
use crate::prelude::*;

const GOING_ON: i64 = Cause::Secure as i64;
pub const JUDGED: i64 = Cause::NoPathValidated as i64;
const CLOCK_OFFSET: i64 = Cause::ClockOffset as i64;
const SAMPLES_LOST: i64 = Cause::SamplesLost as i64;
pub const ABORTED: i64 = Cause::Aborted as i64;
const TIMEOUT: i64 = Cause::Timeout as i64;
const NOT_READY: i64 = Cause::NotReady as i64;
const ILLEGAL_SETTING: i64 = Cause::IllegalSetting as i64;

/// A packet ends 72 beats after its last segment, when every lane has its verdict.
const BEAT_BEFORE_VERDICT: i64 = 71;

/// Times a packet and says what ends it. Its length depends on the layout, and never on the lanes.
#[derive(Block, Default)]
pub struct Attempt {
    pub rst: Flag<In>,
    /// The window's.
    pub start: Flag<In>,
    pub packet: Flag<In>,
    pub refuse: Flag<In>,
    pub stopping: Flag<In>,
    /// The values that the stamp needs are being rewritten.
    pub replanning: Flag<In>,
    /// Goes with the beat at the core's input.
    pub spoiled: Flag<In>,
    pub clock_offset: Num<In>,
    pub clock_limit: Num<In>,
    pub threshold: Num<In>,
    pub length_code: Num<In>,
    pub extra_segments: Num<In>,
    /// The core's.
    pub ready: Flag<In>,
    pub next_counter: Num<In>,
    /// The result is out.
    pub stamped: Flag<In>,
    /// The core may accept this start.
    pub armed: Flag<Out>,
    /// From the clock after the start until the result.
    pub busy: Flag<OutReg>,
    /// A pulse that halts the core and starts the stamp.
    pub ended: Flag<OutReg>,
    /// Why. It is "no path validated" if the lanes are to decide.
    pub cause: Num<OutReg>,
    pub has_packet: Flag<OutReg>,
    pub counter: Num<OutReg>,

    too_fast: Flag<Reg>,
    too_slow: Flag<Reg>,
    illegal: Flag<Reg>,
    running: Flag<Reg>,
    beats: Num<Reg>,
    /// From the first segment's start to the last one's end, in gaps.
    span_gaps: Num<Reg>,
    verdict_due: Flag<Reg>,
    /// What would end a packet on this clock.
    ending: Num<Wire>,
    max_threshold: Num<Const>,
}

impl Attempt {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            clock_offset: signed(OFFSET_BITS),
            clock_limit: unsigned(CLOCK_LIMIT_BITS),
            threshold: unsigned(WORD_BITS),
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            next_counter: unsigned(COUNTER_BITS),
            cause: unsigned(CAUSE_BITS).initially(ABORTED),
            counter: unsigned(COUNTER_BITS),
            beats: unsigned(PULSES_BITS),
            span_gaps: unsigned(PULSES_BITS - GAP_BITS),
            ending: unsigned(CAUSE_BITS),
            max_threshold: constant(core.max_threshold()),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Attempt {
    fn update(&mut self) {
        self.too_fast.next = self.clock_offset.val() > self.clock_limit.val();
        self.too_slow.next = self.clock_offset.val() + self.clock_limit.val() < 0;
        self.illegal.next =
            self.threshold.val() == 0 || self.threshold.val() > self.max_threshold.val();
        self.armed.next =
            self.start.val() && self.packet.val() && !self.too_fast.val() && !self.too_slow.val();

        self.beats.next = 1;
        if self.running.val() {
            self.beats.next = wrap(self.beats.val() + 1);
        } else {
            self.span_gaps.next = wrap(
                ((self.extra_segments.val() + 1) << self.length_code.val() << SEGMENT_GAPS_BITS)
                    | self.extra_segments.val(),
            );
        }
        self.verdict_due.next =
            self.beats.val() == (self.span_gaps.val() << GAP_BITS) | BEAT_BEFORE_VERDICT;

        if self.stopping.val() || self.replanning.val() {
            self.ending.next = ABORTED;
        } else if self.too_fast.val() || self.too_slow.val() {
            self.ending.next = CLOCK_OFFSET;
        } else if self.illegal.val() {
            self.ending.next = ILLEGAL_SETTING;
        } else if self.start.val() && !self.ready.val() {
            self.ending.next = NOT_READY;
        } else if self.verdict_due.val() {
            self.ending.next = JUDGED;
        } else if self.spoiled.val() {
            self.ending.next = SAMPLES_LOST;
        } else {
            self.ending.next = GOING_ON;
        }

        if self.start.val() || self.refuse.val() {
            self.counter.next = self.next_counter.val();
            self.has_packet.next = self.start.val() && self.packet.val();
        }
        self.busy.next =
            self.start.val() || self.refuse.val() || (self.busy.val() && !self.stamped.val());
        self.ended.next = self.start.val() || self.refuse.val();
        if self.running.val() || (self.start.val() && self.packet.val()) {
            self.running.next = self.ending.val() == GOING_ON;
            self.ended.next = self.ending.val() != GOING_ON;
            self.cause.next = self.ending.val();
        } else if self.start.val() {
            self.cause.next = TIMEOUT;
        } else if self.refuse.val() {
            self.cause.next = ILLEGAL_SETTING;
        } else if self.has_packet.val() && (self.stopping.val() || self.replanning.val()) {
            self.cause.next = ABORTED;
        }
        if self.rst.val() {
            self.busy.next = false;
            self.running.next = false;
            self.ended.next = false;
        }
    }
}
