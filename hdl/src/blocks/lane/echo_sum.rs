//! Subtracts the later taps' echoes from the real or the imaginary part of a sample.
//!
//! Two taps times two polarities is plus or minus their sum or their difference, so one adder
//! serves a pair and the choice fits in that adder's own LUTs. Each term is biased to be positive,
//! which leaves no sign to extend, and the bias comes off with the sample at the end.

use super::widths::Widths;
use crate::prelude::*;

/// `residual` shows 3 clocks after `pulse`.
#[derive(LogicBlock, Default)]
pub struct EchoSum {
    title: Title,
    pub pulse: Flag<In>,
    pub sample: Num<In>,
    /// Earlier polarities, newest first. An entry is `empty` before the segment has filled it.
    pub negative: Bus<In, bool>,
    pub empty: Bus<In, bool>,
    pub pairs: Bus<In>,
    /// The tap, if any, whose pair lacks its other half on this pulse.
    pub has_single: Flag<In>,
    pub single_negative: Flag<In>,
    pub single: Num<In>,
    pub residual: Num<OutReg>,

    chosen: Vec<Num<Wire>>,
    terms: Vec<Num<Wire>>,
    /// Entry g sums the pairs from g on, for the pulse that is g ahead.
    partial: Vec<Num<Reg>>,
    earlier: Vec<Num<Wire>>,
    single_tap: Num<Reg>,
    single_positive: Flag<Reg>,
    single_term: Num<Wire>,
    echoes: Num<Reg>,
    delayed: Vec<Num<Reg>>,
    sample_term: Num<Wire>,

    frac_bits: Num<Const>,
    /// Half of a tap's range, which biases the single tap and the sample. A pair has twice that.
    bias: Num<Const>,
    idle_partial: Vec<Num<Const>>,
    minus_total_bias: Num<Const>,
}

impl EchoSum {
    pub fn new(core: &CoreParams) -> Self {
        let (pairs, bits) = (core.cancel_taps / 2, core.cancel_bits());
        let bias = 1_i64 << (bits - 1);
        let pairs_from = |first: u32| i64::from(pairs - first);
        let partial_bits = |first: u32| bits_for((4 * bias * pairs_from(first)) as u64);
        let history = if pairs == 0 { 0 } else { pairs + 1 };
        let residual_bits = Widths::of(core).residual;
        Self {
            title: Title::new(
                "echo_sum",
                "One part of a sample, less the echoes of earlier pulses.",
            ),
            sample: signed(core.sample_bits),
            negative: flag().bus(history),
            empty: flag().bus(history),
            pairs: signed(bits + 1).bus(2 * pairs),
            single: signed(bits),
            residual: signed(residual_bits),
            chosen: signed(bits + 1).times(pairs),
            terms: unsigned(bits + 1).times(pairs),
            partial: (0..pairs).map(|g| unsigned(partial_bits(g))).collect(),
            earlier: (0..=pairs).map(|g| unsigned(partial_bits(g))).collect(),
            single_tap: signed(bits),
            single_term: unsigned(bits),
            echoes: unsigned(residual_bits),
            delayed: signed(core.sample_bits).times(2),
            sample_term: unsigned(bits),
            frac_bits: constant(core.cancel_frac_bits),
            bias: constant(bias),
            idle_partial: (0..pairs).map(|g| constant(2 * bias * pairs_from(g))).collect(),
            minus_total_bias: constant(-2 * bias * (i64::from(pairs) + 1)),
            ..Self::default()
        }
    }
}

impl Logic for EchoSum {
    #[hdl_gen]
    fn update(&mut self) {
        for g in 0..self.partial.len() {
            self.chosen[g].next = self.pairs[2 * g + 1].val();
            if self.negative[g].val() != self.negative[g + 1].val() {
                self.chosen[g].next = self.pairs[2 * g].val();
            }
            // Flipping the top bit adds the bias. Flipping the others too, plus a carry, negates.
            self.terms[g].next = self.chosen[g].val()
                ^ (2 * self.bias.val())
                ^ -unsigned_cast(!self.negative[g].val());
            if self.empty[g + 1].val() {
                self.partial[g].next = self.idle_partial[g].val();
            } else if self.pulse.val() {
                self.partial[g].next = self.earlier[g + 1].val()
                    + self.terms[g].val()
                    + unsigned_cast(!self.negative[g].val());
            }
        }
        for g in 0..self.earlier.len() {
            self.earlier[g].next = 0;
        }
        for g in 0..self.partial.len() {
            self.earlier[g].next = self.partial[g].val();
        }

        if self.has_single.val() {
            self.single_tap.next = self.single.val();
        } else {
            self.single_tap.next = 0;
        }
        self.single_positive.next = !self.single_negative.val();
        self.single_term.next =
            self.single_tap.val() ^ self.bias.val() ^ -unsigned_cast(self.single_positive.val());
        self.echoes.next = self.earlier[0].val()
            + self.single_term.val()
            + unsigned_cast(self.single_positive.val());

        self.delayed[0].next = self.sample.val();
        self.delayed[1].next = self.delayed[0].val();
        self.sample_term.next = (self.delayed[1].val() << self.frac_bits.val()) ^ self.bias.val();
        self.residual.next =
            self.echoes.val() + (self.minus_total_bias.val() | self.sample_term.val());
    }
}
