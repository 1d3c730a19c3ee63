//! Correlates each symbol at the 8 taps around the lock.

use super::ELEMENT_BITS;
use super::{BEAT_PARTS, ELEMENT_FLAGS, STREAM_BITS};
use crate::blocks::rx::code_copy::CodeCopy;
use crate::prelude::*;

pub const RAKE_BITS: u32 = STREAM_BITS + ELEMENT_BITS;

/// The sum over a symbol of each beat times its code element.
#[derive(Block, Default)]
#[block(latency = 3)]
pub struct Rake {
    pub code_write: Flag<In>,
    pub code_index: Num<In>,
    pub code_element: Num<In>,
    pub tracking: Flag<In>,
    pub samples: Bus<In>,
    pub element: Num<In>,
    /// The beat is a symbol's last.
    pub last: Flag<In>,
    pub taps: Bus<OutReg>,
    /// The taps change on the next clock.
    pub ending: Flag<OutReg>,
    late_samples: Bus<Reg>,

    late_ending: Flag<Reg>,
    /// The sums start again after this beat, on each clock of the pipeline.
    restarts: Bus<Reg, bool>,
    /// 0 where the code is.
    terms: Bus<Reg>,
    positive: Flag<Reg>,
    totals: Bus<Wire>,
    sums: Bus<Reg>,
    code: CodeCopy,
}

impl Rake {
    pub fn new() -> Self {
        Self {
            code_index: unsigned(ELEMENT_BITS),
            code_element: unsigned(ELEMENT_FLAGS),
            code: CodeCopy::new(),
            samples: signed(STREAM_BITS).bus(BEAT_PARTS),
            element: unsigned(ELEMENT_BITS),
            taps: signed(RAKE_BITS).bus(BEAT_PARTS),
            late_samples: signed(STREAM_BITS).bus(BEAT_PARTS),
            restarts: flag().bus(2),
            terms: signed(STREAM_BITS).bus(BEAT_PARTS),
            totals: signed(RAKE_BITS).bus(BEAT_PARTS),
            sums: signed(RAKE_BITS).bus(BEAT_PARTS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Rake {
    fn update(&mut self) {
        join!(self => self: late_samples = samples, ending = late_ending);
        join!(self => self.code: code_write, code_index, code_element, index = element);
        self.positive.next = !self.code.negative.val();
        self.late_ending.next = self.tracking.val() && self.last.val();
        self.restarts[0].next = !self.tracking.val() || self.last.val();
        self.restarts[1].next = self.restarts[0].val();
        for i in 0..16 {
            self.terms[i].next = self.late_samples[i].val();
            if self.code.zero.val() {
                self.terms[i].next = 0;
            }
            /// Adding is subtracting the complement, with a borrow. As a subtraction, it takes one LUT a bit.
            self.totals[i].next = wrap(
                ((self.sums[i].val() << 1)
                    - ((self.terms[i].val() << 1) ^ -unsigned_cast(self.positive.val())))
                    >> 1,
            );
            self.sums[i].next = self.totals[i].val();
            if self.restarts[1].val() {
                self.sums[i].next = 0;
            }
            if self.ending.val() {
                self.taps[i].next = self.totals[i].val();
            }
        }
    }
}
