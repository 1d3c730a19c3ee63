//! The per-tap canceller.
//!
//! Only later taps are cancelled, and each gap clears the history of polarities. The adders form a
//! systolic chain that starts from the last tap. Table g works g pulses ahead, on polarities that
//! are already known, so the latency does not depend on the number of taps.

use super::echo_sum::EchoSum;
use super::echo_table::{EchoTable, TABLE_TAPS, table_count};
use super::tap_bank::TapBank;
use crate::parts::Delay;
use crate::prelude::*;

const TAPS_EACH: usize = TABLE_TAPS as usize;
/// Each table works a pulse further ahead than the one before, so their histories overlap by one.
const STRIDE: usize = TAPS_EACH - 1;

/// Takes the echoes of earlier pulses off the lane's sample:
/// ```text
/// d = y 2^F - the sum of c[z] s[n - z], for z from 1 to TAPS
/// ```
/// A polarity enters the history only on the clock that its own pulse leaves, so d never depends on
/// `s[n]`. The security bound rests on that.
///
/// Each `echo_table` gives the echo of five taps, and `echo_sum` adds those and the last tap's. The
/// latency is from `pulse` to `residual`.
#[derive(Block, Default)]
#[block(latency = EchoSum::LATENCY_CLOCKS)]
pub struct Canceller {
    pub cancel_write: Bus<In, bool>,
    pub cancel_index: Num<In>,
    pub cancel: Bus<In>,
    /// The load plan, which fills the tables between packets.
    pub filling: Flag<In>,
    pub tap_index: Num<In>,
    pub shift_taps: Flag<In>,
    pub parent: Num<In>,
    pub subtract: Flag<In>,
    pub write: Flag<In>,
    pub entry: Num<In>,
    pub pulse: Flag<In>,
    /// This pulse's own polarity is -1.
    pub negative: Flag<In>,
    /// Forgets every earlier pulse.
    pub gap: Flag<In>,
    /// y.
    pub sample: Bus<In>,
    /// d.
    pub residual: Bus<Out>,

    /// Whether each earlier polarity was +1, newest first.
    history: Bus<Reg, bool>,
    /// The segment has had a pulse that long ago.
    known: Bus<Reg, bool>,
    /// The same without the oldest, which is tap Z's, and padded if the last table has few taps.
    tabled_positive: Bus<Wire, bool>,
    tabled_known: Bus<Wire, bool>,
    /// For each table, the first polarity past its own.
    following: Bus<Wire, bool>,
    /// These wait a clock, while the tables are read.
    advance: Flag<Reg>,
    clear: Flag<Reg>,
    opposed: Bus<Reg, bool>,
    newest_delay: Delay<bool>,
    tables: Vec<EchoTable>,
    /// The real part, then the imaginary.
    banks: Vec<TapBank>,
    sums: Vec<EchoSum>,
}

impl Canceller {
    /// For a core with one tap or more.
    pub fn new(core: &CoreParams) -> Self {
        let tables = table_count(core);
        let history = core.cancel_taps + 1 - tables;
        Self {
            cancel_write: flag().bus(PARTS),
            cancel_index: unsigned(CANCEL_INDEX_BITS),
            cancel: signed(core.cancel_bits()).bus(PARTS),
            tap_index: unsigned(CANCEL_INDEX_BITS),
            parent: unsigned(TABLE_TAPS),
            entry: unsigned(TABLE_TAPS),
            sample: signed(core.sample_bits).bus(PARTS),
            residual: signed(Widths::of(core).residual).bus(PARTS),
            history: flag().bus(history),
            known: flag().bus(history),
            tabled_positive: flag().bus(STRIDE as u32 * tables + 1),
            tabled_known: flag().bus(STRIDE as u32 * tables + 1),
            following: flag().bus(tables),
            opposed: flag().bus(tables),
            newest_delay: Delay::new(flag(), EchoSum::LATENCY_CLOCKS - 1),
            tables: (0..tables).map(|_| EchoTable::new(core)).collect(),
            banks: vec![TapBank::new(core), TapBank::new(core)],
            sums: vec![EchoSum::new(core), EchoSum::new(core)],
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Canceller {
    fn update(&mut self) {
        if self.pulse.val() {
            self.history[0].next = !self.negative.val();
            self.known[0].next = true;
            for age in 1..self.history.len() {
                self.history[age].next = self.history[age - 1].val();
                self.known[age].next = self.known[age - 1].val();
            }
        }
        if self.gap.val() {
            for age in 0..self.known.len() {
                self.known[age].next = false;
            }
        }
        self.advance.next = self.pulse.val() || self.filling.val();
        self.clear.next = self.gap.val() && !self.filling.val();
        self.newest_delay.now.next = self.history[0].val();

        for age in 0..self.tabled_known.len() {
            self.tabled_positive[age].next = false;
            self.tabled_known[age].next = false;
        }
        for age in 0..(self.history.len() - 1) {
            self.tabled_positive[age].next = self.history[age].val();
            self.tabled_known[age].next = self.known[age].val();
        }
        for oldest in (self.history.len() - 1)..self.history.len() {
            for g in 0..self.following.len() {
                self.following[g].next = self.history[oldest].val();
            }
            for part in 0..2 {
                self.sums[part].last_known.next = self.known[oldest].val();
            }
        }
        for g in 1..self.following.len() {
            self.following[g - 1].next = self.history[STRIDE * g + 1].val();
        }

        for g in 0..self.tables.len() {
            for tap in 0..TAPS_EACH {
                self.tables[g].positive[tap].next = self.tabled_positive[STRIDE * g + tap].val();
                self.tables[g].known[tap].next = self.tabled_known[STRIDE * g + tap].val();
            }
            join!(self => self.tables[g]: filling, parent, write, entry);
            self.opposed[g].next = self.history[STRIDE * g].val() != self.following[g].val();
            if self.filling.val() {
                self.opposed[g].next = self.subtract.val();
            }
            for part in 0..2 {
                self.sums[part].echoes[g].next = self.tables[g].echo[part].val();
                self.tables[g].value[part].next = self.sums[part].entries[g].val();
            }
        }

        for part in 0..2 {
            join!(share(self, part) => self.banks[part]: write = cancel_write, value = cancel);
            join!(self => self.banks[part]: index = cancel_index, tap_index, shift_taps);
            join!(self.banks[part] => self.sums[part]: next_taps, last_tap);
            join!(self => self.sums[part]: advance, clear, subtract = opposed, filling);
            join!(self.newest_delay => self.sums[part]: newest_positive = late);
            join!(share(self, part) => self.sums[part]: sample);
            join!(self.sums[part] => share(self, part): residual);
        }
    }
}
