//! The channel: the fold, correlated with the code.
//!
//! It makes 12 passes of 128 clocks, for either length of code. Taps come in runs of 8, for the
//! lags 0, 12, 24, 1, 13 and so on.

use super::code_copy::CodeCopy;
use super::correlator::Correlator;
use super::readout::Readout;
use super::widths::*;
use crate::parts::{Delay, Rom};
use crate::prelude::*;

pub const CORRELATORS: u32 = 3;
pub const PASSES: u32 = ESTIMATE_TAPS / BEAT_SAMPLES / CORRELATORS;
/// A pass has a step for each element of the longer code, and one more to copy and clear the sums.
const LAST_STEP: i64 = CODE_ELEMENTS as i64;
const LAST_PASS: i64 = PASSES as i64 - 1;
const LAST_ELEMENT: i64 = LAST_STEP - 1;
const LAST_SHORT_ELEMENT: i64 = 90;
/// The low bits of a count of symbols, which is never 0.
const COUNT_BITS: u32 = SYMBOLS_BITS - 1;
const COUNT_MASK: i64 = (1 << COUNT_BITS) - 1;

/// A table of a function of the pulses in the fold, which `pulse_count` addresses.
pub fn per_pulse_count(title: Title, word: impl Fn(i64) -> i64) -> Rom {
    Rom::new(title.keep_hierarchy(), COUNT_BITS + 1, |address| {
        let symbols = ((address - 1) & COUNT_MASK) + 1;
        word(symbols * if address >> COUNT_BITS == 1 { 81 } else { 64 })
    })
}

/// Correlates the fold with the code at 36 lags, which gives 288 taps.
///
/// The rows go round without a pause, and the code waits a clock in each pass, which moves it on one
/// lag. Each correlator gets the code 12 clocks after the last, so it is 12 lags later, and finishes
/// when the last has been read out. The latency is from start to the last tap.
#[derive(Block, Default)]
#[block(latency = PASSES * (CODE_ELEMENTS + 1) + 1 + Readout::PASS_CLOCKS)]
pub struct Estimate {
    pub start: Flag<In>,
    pub code_write: Flag<In>,
    pub code_index: Num<In>,
    pub code_element: Num<In>,
    pub short_code: Flag<In>,
    pub symbols: Num<In>,
    pub read_row: Num<OutReg>,
    /// That row of the fold, 2 clocks later.
    pub row: Bus<In>,
    /// The code's length and the symbols in the fold, for tables of its pulses.
    pub pulse_count: Num<Out>,
    /// Taps come in runs of 8, for the lags 0, 12, 24, 1, 13 and so on.
    pub valid: Flag<Out>,
    pub index: Num<Out>,
    pub tap: Bus<Out>,

    running: Flag<Reg>,
    step: Num<Reg>,
    pass: Num<Reg>,
    element: Num<Reg>,
    last_element: Num<Wire>,
    /// The step is one of the code's elements, and the last one was.
    summing: Flag<Reg>,
    summed: Flag<Reg>,
    clearing: Flag<Reg>,
    ending: Flag<Reg>,
    ended_pass: Num<Reg>,
    /// For each correlator: nonzero in bit 0, then negative, then clear.
    controls: Vec<Num<Reg>>,
    code: CodeCopy,
    staggers: Vec<Delay<i64>>,
    correlators: Vec<Correlator>,
    readout: Readout,
}

impl Estimate {
    pub fn new() -> Self {
        let pass_bits = bits_for(PASSES.into());
        Self {
            code_index: unsigned(ELEMENT_BITS),
            code_element: unsigned(ELEMENT_FLAGS),
            symbols: unsigned(SYMBOLS_BITS),
            read_row: unsigned(ELEMENT_BITS),
            row: signed(ROW_BITS).bus(BEAT_PARTS),
            pulse_count: unsigned(COUNT_BITS + 1),
            index: unsigned(TAP_INDEX_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            step: unsigned(ELEMENT_BITS),
            pass: unsigned(pass_bits),
            element: unsigned(ELEMENT_BITS),
            last_element: unsigned(ELEMENT_BITS),
            ended_pass: unsigned(pass_bits),
            controls: unsigned(3).kept().times(CORRELATORS),
            code: CodeCopy::new(),
            staggers: (1..CORRELATORS).map(|_| Delay::new(unsigned(3), PASSES - 1)).collect(),
            correlators: (0..CORRELATORS).map(|_| Correlator::new()).collect(),
            readout: Readout::new(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Estimate {
    fn update(&mut self) {
        self.last_element.next = LAST_ELEMENT;
        if self.short_code.val() {
            self.last_element.next = LAST_SHORT_ELEMENT;
        }
        if self.start.val() || self.read_row.val() == self.last_element.val() {
            self.read_row.next = 0;
        } else {
            self.read_row.next = wrap(self.read_row.val() + 1);
        }

        self.ending.next = false;
        if self.start.val() {
            self.running.next = true;
            self.summing.next = true;
            self.step.next = 0;
            self.pass.next = 0;
            self.element.next = 0;
        } else if self.step.val() == LAST_STEP {
            self.running.next = self.pass.val() != LAST_PASS;
            self.summing.next = self.pass.val() != LAST_PASS;
            self.step.next = 0;
            self.pass.next = wrap(self.pass.val() + 1);
            self.ending.next = true;
            self.ended_pass.next = self.pass.val();
        } else if self.running.val() {
            self.step.next = wrap(self.step.val() + 1);
            self.element.next = wrap(self.element.val() + 1);
            if self.element.val() == self.last_element.val() {
                self.element.next = 0;
            }
            if self.step.val() == self.last_element.val() {
                self.summing.next = false;
            }
        }

        join!(self => self.code: code_write, code_index, code_element, index = element);
        self.summed.next = self.summing.val();
        self.clearing.next = self.start.val() || self.step.val() == LAST_STEP;
        self.controls[0].next = (unsigned_cast(self.clearing.val()) << 2)
            | (unsigned_cast(self.code.negative.val()) << 1)
            | unsigned_cast(self.summed.val() && !self.code.zero.val());
        for k in 0..self.staggers.len() {
            self.staggers[k].now.next = self.controls[k].val();
            self.controls[k + 1].next = self.staggers[k].late.val();
        }
        for k in 0..self.correlators.len() {
            join!(self => self.correlators[k]: row);
            self.correlators[k].nonzero.next = self.controls[k].val().get_bit(0);
            self.correlators[k].negative.next = self.controls[k].val().get_bit(1);
            self.correlators[k].clear.next = self.controls[k].val().get_bit(2);
            join!(self.correlators[k] => share(self.readout, k): sums);
        }

        self.pulse_count.next = (unsigned_cast(self.short_code.val()) << COUNT_BITS)
            | (self.symbols.val() & COUNT_MASK);
        join!(self => self.readout: restart = start, ending, lag = ended_pass, pulse_count);
        join!(self.readout => self: valid, index, tap);
    }
}
