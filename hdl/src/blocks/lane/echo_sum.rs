//! Subtracts the later taps' echoes from the real or the imaginary part of a sample.
//!
//! Two taps times two polarities is plus or minus their sum or their difference, so one subtracter
//! serves a pair and the choice fits in that subtracter's own LUTs. Each echo is biased to be
//! negative, which leaves no sign to extend, and the bias comes off with the sample at the end.
//!
//! An echo is negated by inverting it and borrowing 1. The borrow rides in an extra low bit, so
//! that synthesis sees one subtraction and feeds the carry chain from the running sum.

use super::widths::Widths;
use crate::prelude::*;

/// `residual` shows 3 clocks after `pulse`.
#[derive(LogicBlock, Default)]
pub struct EchoSum {
    title: Title,
    pub pulse: Flag<In>,
    pub sample: Num<In>,
    /// Earlier polarities, newest first. An entry is `empty` until the segment has filled it.
    pub positive: Bus<In, bool>,
    pub empty: Bus<In, bool>,
    pub pairs: Bus<In>,
    /// The tap, if any, whose pair lacks its other half on this pulse.
    pub has_single: Flag<In>,
    pub single_positive: Flag<In>,
    pub single: Num<In>,
    pub residual: Num<OutReg>,

    chosen: Vec<Num<Wire>>,
    /// Each echo's low bits, over its borrow.
    echo: Vec<Num<Wire>>,
    /// Entry g is minus the echoes of pairs g and later, for the pulse that is g ahead.
    partial: Vec<Num<Reg>>,
    paired: Num<Wire>,
    single_tap: Num<Reg>,
    single_was_positive: Flag<Reg>,
    single_echo: Num<Wire>,
    correction: Num<Reg>,
    held_sample: Num<Reg>,
    biased_sample: Num<Reg>,

    frac_bits: Num<Const>,
    /// Half of a tap's range, which biases the single tap and the sample. A pair has twice that.
    bias: Num<Const>,
    idle_partial: Vec<Num<Const>>,
    minus_total_bias: Num<Const>,
    has_pairs: Flag<Const>,
    is_last: Vec<Flag<Const>>,
}

impl EchoSum {
    pub fn new(core: &CoreParams) -> Self {
        let (pairs, bits) = (core.cancel_taps / 2, core.cancel_bits());
        let bias = 1_i64 << (bits - 1);
        let idle_partial = |first: u32| 2 * bias * i64::from(pairs - first);
        let partial_bits = |first: u32| bits_for(2 * idle_partial(first) as u64);
        let history = if pairs == 0 { 0 } else { pairs + 1 };
        let residual_bits = Widths::of(core).residual;
        Self {
            title: Title::new(
                "echo_sum",
                "One part of a sample, less the echoes of earlier pulses.",
            ),
            sample: signed(core.sample_bits),
            positive: flag().bus(history),
            empty: flag().bus(history),
            pairs: signed(bits + 1).bus(2 * pairs),
            single: signed(bits),
            // Yosys 0.23 would pack the last sum into a DSP's pre-adder, where it does not wrap.
            residual: signed(residual_bits).kept(),
            chosen: signed(bits + 1).times(pairs),
            echo: unsigned(bits + 2).times(pairs),
            partial: (0..pairs).map(|g| unsigned(partial_bits(g))).collect(),
            paired: unsigned(partial_bits(0)),
            single_tap: signed(bits),
            single_echo: unsigned(bits + 1),
            correction: unsigned(residual_bits),
            held_sample: signed(core.sample_bits),
            biased_sample: unsigned(bits),
            frac_bits: constant(core.cancel_frac_bits),
            bias: constant(bias),
            idle_partial: (0..pairs).map(|g| constant(idle_partial(g))).collect(),
            minus_total_bias: constant(-2 * bias - idle_partial(0)),
            has_pairs: option(pairs > 0),
            is_last: (1..=pairs).map(|count| option(count == pairs)).collect(),
            ..Self::default()
        }
    }
}

impl Logic for EchoSum {
    #[hdl_gen]
    fn update(&mut self) {
        for g in 0..self.partial.len() {
            self.chosen[g].next = self.pairs[2 * g + 1].val();
            if self.positive[g].val() != self.positive[g + 1].val() {
                self.chosen[g].next = self.pairs[2 * g].val();
            }
            // Flipping the top bit, and setting all those above it, subtracts the bias.
            self.echo[g].next = ((self.chosen[g].val() ^ (2 * self.bias.val())) << 1)
                ^ -unsigned_cast(!self.positive[g].val());
            if self.empty[g + 1].val() {
                self.partial[g].next = self.idle_partial[g].val();
            } else if self.pulse.val() {
                if self.is_last[g].val() {
                    self.partial[g].next = -((-8 * self.bias.val()) | self.echo[g].val()) >> 1;
                } else {
                    self.partial[g].next = ((self.partial[g + 1].val() << 1)
                        - ((-8 * self.bias.val()) | self.echo[g].val()))
                        >> 1;
                }
            }
        }
        self.paired.next = 0;
        if self.has_pairs.val() {
            self.paired.next = self.partial[0].val();
        }

        if self.has_single.val() {
            self.single_tap.next = self.single.val();
        } else {
            self.single_tap.next = 0;
        }
        self.single_was_positive.next = self.single_positive.val();
        self.single_echo.next = ((self.single_tap.val() ^ self.bias.val()) << 1)
            ^ -unsigned_cast(!self.single_was_positive.val());
        self.correction.next =
            ((self.paired.val() << 1) - ((-4 * self.bias.val()) | self.single_echo.val())) >> 1;

        if self.pulse.val() {
            self.held_sample.next = self.sample.val();
        }
        self.biased_sample.next =
            (self.held_sample.val() << self.frac_bits.val()) ^ self.bias.val();
        self.residual.next =
            self.correction.val() + (self.minus_total_bias.val() | self.biased_sample.val());
    }
}
