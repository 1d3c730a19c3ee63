//! The canceller's arithmetic, for the real or the imaginary part.

use crate::prelude::*;

/// One part, real or imaginary, of a sample less the echoes of earlier pulses. The latency is from
/// `pulse` to `residual`.
///
/// Two taps times two polarities is plus or minus their sum or their difference, so one subtracter
/// serves a pair. At most one tap lacks its pair, and has a subtracter of its own.
///
/// Each echo is biased to be negative, which leaves no sign to extend. With `TAP_BIAS` half of a
/// tap's range, and `PAIR_BIAS` twice that:
/// ```text
/// partial_g     = the sum of (PAIR_BIAS - echo), over pair g and those after it
///               = IDLE_PARTIAL_g - their echoes
/// correction    = partial_0 + TAP_BIAS - the single tap's echo
/// biased_sample = y 2^F + TAP_BIAS
/// residual      = correction + biased_sample + MINUS_TOTAL_BIAS
/// ```
/// So the residual is exact when `MINUS_TOTAL_BIAS = -(IDLE_PARTIAL_0 + 2 TAP_BIAS)`, and each
/// `IDLE_PARTIAL` is `PAIR_BIAS` times the pairs that it covers. With no pair, `IDLE_PARTIAL_0` is 0.
///
/// To bias an echo, its top bit is flipped, which adds the bias, and ones are put above it, which
/// takes off twice that. To negate it, it is inverted and 1 is borrowed. The borrow rides in an
/// extra low bit, so that each stage is one subtraction in units of a half.
#[derive(Block, Default)]
#[block(latency = 3)]
pub struct EchoSum {
    pub pulse: Flag<In>,
    /// y.
    pub sample: Num<In>,
    /// Earlier polarities, newest first. An entry is `empty` until the segment has filled it.
    pub positive: Bus<In, bool>,
    pub empty: Bus<In, bool>,
    /// For each pair, the difference of its taps and then their sum.
    pub pairs: Bus<In>,
    /// The tap, if any, whose pair lacks its other half on this pulse.
    pub has_single: Flag<In>,
    pub single_positive: Flag<In>,
    pub single: Num<In>,
    /// d.
    pub residual: Num<OutReg>,

    /// The sum if the two polarities agree, and otherwise the difference.
    chosen: Vec<Num<Wire>>,
    /// Each pair's echo with its top bit flipped, over its borrow.
    echo: Vec<Num<Wire>>,
    /// Pair g works on the pulse that is g ahead, whose earlier polarities are known.
    partial: Vec<Num<Reg>>,
    paired: Num<Wire>,
    single_tap: Num<Reg>,
    single_was_positive: Flag<Reg>,
    /// The same for the single tap.
    single_echo: Num<Wire>,
    correction: Num<Reg>,
    held_sample: Num<Reg>,
    biased_sample: Num<Reg>,

    /// F.
    frac_bits: Num<Const>,
    /// Half of a tap's range.
    tap_bias: Num<Const>,
    /// `2 TAP_BIAS`.
    pair_bias: Num<Const>,
    /// The ones above the single tap's echo: `-2 TAP_BIAS`, in halves.
    single_ones: Num<Const>,
    /// The ones above a pair's echo: `-2 PAIR_BIAS`, in halves.
    pair_ones: Num<Const>,
    /// `PAIR_BIAS` for pair g and for each after it: the partial sum with no echo in it.
    idle_partial: Vec<Num<Const>>,
    /// `-(IDLE_PARTIAL_0 + 2 TAP_BIAS)`. Its low bits are 0, so the sample fits beside it.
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
            tap_bias: constant(bias),
            pair_bias: constant(2 * bias),
            single_ones: constant(-4 * bias),
            pair_ones: constant(-8 * bias),
            idle_partial: (0..pairs).map(|g| constant(idle_partial(g))).collect(),
            minus_total_bias: constant(-2 * bias - idle_partial(0)),
            has_pairs: option(pairs > 0),
            is_last: (1..=pairs).map(|count| option(count == pairs)).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for EchoSum {
    fn update(&mut self) {
        for g in 0..self.partial.len() {
            self.chosen[g].next = self.pairs[2 * g + 1].val();
            if self.positive[g].val() != self.positive[g + 1].val() {
                self.chosen[g].next = self.pairs[2 * g].val();
            }
            self.echo[g].next = wrap(
                ((self.chosen[g].val() ^ self.pair_bias.val()) << 1)
                    ^ -unsigned_cast(!self.positive[g].val()),
            );
            if self.empty[g + 1].val() {
                self.partial[g].next = self.idle_partial[g].val();
            } else if self.pulse.val() {
                if self.is_last[g].val() {
                    self.partial[g].next = wrap(-(self.pair_ones.val() | self.echo[g].val()) >> 1);
                } else {
                    self.partial[g].next = wrap(
                        ((self.partial[g + 1].val() << 1)
                            - (self.pair_ones.val() | self.echo[g].val()))
                            >> 1,
                    );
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
        self.single_echo.next = wrap(
            ((self.single_tap.val() ^ self.tap_bias.val()) << 1)
                ^ -unsigned_cast(!self.single_was_positive.val()),
        );
        self.correction.next = wrap(
            ((self.paired.val() << 1) - (self.single_ones.val() | self.single_echo.val())) >> 1,
        );

        if self.pulse.val() {
            self.held_sample.next = self.sample.val();
        }
        self.biased_sample.next =
            wrap((self.held_sample.val() << self.frac_bits.val()) ^ self.tap_bias.val());
        self.residual.next =
            wrap(self.correction.val() + (self.minus_total_bias.val() | self.biased_sample.val()));
    }
}
