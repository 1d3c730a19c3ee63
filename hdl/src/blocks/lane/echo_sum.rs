//! The canceller's arithmetic, for the real or the imaginary part.

use super::echo_table::{TABLE_TAPS, echo_bits, entry_bits, table_count};
use crate::prelude::*;

/// One part, real or imaginary, of a sample less the echoes of earlier pulses. The latency is from
/// `sample` to `residual`. The other inputs come a clock after their pulse's sample.
///
/// Table g gives its echo as if its newest polarity were +1, and so does `partial_g`, which is the
/// echo of that table's taps and all later ones:
/// ```text
/// partial_g = echo_g + or - partial_g+1, as their newest polarities agree or not
/// residual  = y 2^F - s[n - 1] partial_0
/// ```
/// To add is to subtract the inverse and a borrow. The borrow rides in an extra low bit, so that
/// each stage is one subtraction in units of a half.
#[derive(Block, Default)]
#[block(latency = 3)]
pub struct EchoSum {
    /// y.
    pub sample: Num<In>,
    /// Moves the sums on, or else empties them.
    pub advance: Flag<In>,
    pub clear: Flag<In>,
    /// What each table gives.
    pub echoes: Bus<In>,
    pub subtract: Bus<In, bool>,
    /// `s[n - 1]` is +1. This comes a clock later still.
    pub newest_positive: Flag<In>,
    /// Tap Z, which starts the chain, and whether it has a pulse. These come with the sample.
    pub last_tap: Num<In>,
    pub last_known: Flag<In>,
    /// Each adder takes its table's next tap in place of a sum, and so makes an entry.
    pub filling: Flag<In>,
    pub next_taps: Bus<In>,
    pub entries: Bus<Out>,
    /// d.
    pub residual: Num<OutReg>,

    last_echo: Num<Reg>,
    operand: Vec<Num<Wire>>,
    /// Sum g works on the pulse that is g ahead, whose earlier polarities are known.
    partial: Vec<Num<Reg>>,
    /// The sample waits for its echoes.
    waiting: Vec<Num<Reg>>,
    /// F.
    frac_bits: Num<Const>,
}

impl EchoSum {
    pub fn new(core: &CoreParams) -> Self {
        let (tables, bits) = (table_count(core), core.cancel_bits());
        let sum_bits = |table: u32| {
            echo_bits(core, core.cancel_taps - TABLE_TAPS * table).max(entry_bits(core))
        };
        Self {
            sample: signed(core.sample_bits),
            echoes: signed(entry_bits(core)).bus(tables),
            subtract: flag().bus(tables),
            last_tap: signed(bits),
            next_taps: signed(bits).bus(tables),
            entries: signed(entry_bits(core)).bus(tables),
            // Yosys 0.23 would pack the last sum into a DSP's pre-adder, where it does not wrap.
            residual: signed(Widths::of(core).residual).kept(),
            last_echo: signed(bits),
            operand: (0..tables).map(|table| signed(sum_bits(table))).collect(),
            partial: (0..tables).map(|table| signed(sum_bits(table))).collect(),
            waiting: signed(core.sample_bits).kept().times(2),
            frac_bits: constant(core.cancel_frac_bits),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for EchoSum {
    fn update(&mut self) {
        if self.last_known.val() {
            self.last_echo.next = self.last_tap.val();
        } else {
            self.last_echo.next = 0;
        }
        for g in 1..self.partial.len() {
            self.operand[g - 1].next = self.partial[g].val();
        }
        for last in (self.partial.len() - 1)..self.partial.len() {
            self.operand[last].next = self.last_echo.val();
        }

        for g in 0..self.partial.len() {
            if self.filling.val() {
                self.operand[g].next = self.next_taps[g].val();
            }
            if self.advance.val() {
                self.partial[g].next = wrap(
                    ((self.echoes[g].val() << 1)
                        - ((self.operand[g].val() << 1) ^ -unsigned_cast(!self.subtract[g].val())))
                        >> 1,
                );
            }
            self.entries[g].next = wrap(self.partial[g].val());
        }
        /// The first sum is made afresh for each pulse, so it needs no emptying.
        if self.clear.val() {
            for g in 1..self.partial.len() {
                self.partial[g].next = 0;
            }
        }

        self.waiting[0].next = self.sample.val();
        self.waiting[1].next = self.waiting[0].val();
        self.residual.next = wrap(
            ((self.waiting[1].val() << self.frac_bits.val() << 1)
                - ((self.partial[0].val() << 1) ^ -unsigned_cast(!self.newest_positive.val())))
                >> 1,
        );
    }
}
