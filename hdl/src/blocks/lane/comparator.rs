//! The threshold comparator, under either verdict rule.
//!
//! One subtracter does the energy rule, so there is no barrel shifter. A margin that outgrows every
//! energy sets a flag, so nothing wraps. It always waits for 15 doublings, so the latency does not
//! depend on k.

use crate::prelude::*;

/// What the energy rule's subtracter does, in turn.
const TAKE_ENERGY: i64 = 0;
const TAKE_THRESHOLD: i64 = 1;
const ADD_METRIC: i64 = 2;
const DOUBLE: i64 = 3;

const LAST_DOUBLING: i64 = (1 << ENERGY_SHIFT_BITS) - 1;

/// Decides whether the metric clears the threshold.
///
/// It takes the sums when a test is `due`, with `verdict_clock` at 0. The plain rule needs no more
/// clocks. The energy rule has one subtracter make (metric - threshold) 2^k - energy: it takes off
/// the threshold while it waits, adds the metric, doubles k times in 15 clocks, and takes off the
/// energy. To add is to subtract the inverse, which adds 1 too many.
#[derive(Block, Default)]
pub struct Comparator {
    pub busy: Flag<In>,
    pub threshold: Num<In>,
    pub energy_shift: Num<In>,
    pub metric: Num<In>,
    pub energy: Num<In>,
    pub due: Flag<In>,
    pub verdict_clock: Num<In>,
    pub passes: Flag<Out>,

    operation: Num<Reg>,
    /// Fewer than k doublings are done.
    doubling: Flag<Reg>,
    operand: Num<Wire>,
    difference: Num<Wire>,
    /// The margin as it doubles. Only `low` needs the subtracter, which keeps its carry chain short.
    low: Num<Reg>,
    high: Num<Reg>,
    /// A 1 has left `high`, so the margin is past any energy.
    huge: Flag<Reg>,
    /// The metric is below the threshold.
    short: Flag<Reg>,
    borrow: Flag<Reg>,
    held_energy: Num<Reg>,
    tested_energy: Num<Wire>,
    /// The plain rule's answer.
    reached: Flag<Reg>,

    low_bits: Num<Const>,
    low_sign: Num<Const>,
    high_top: Num<Const>,
    energy_rule: Flag<Const>,
    /// The sums move on during a test.
    sequential: Flag<Const>,
}

impl Comparator {
    /// The value of `verdict_clock` at which `passes` is right.
    pub fn latency_clocks(core: &CoreParams) -> u32 {
        if core.energy_rule { (1 << ENERGY_SHIFT_BITS) + 1 } else { 1 }
    }

    pub fn new(core: &CoreParams) -> Self {
        let widths = Widths::of(core);
        let low_bits = widths.metric;
        let high_bits = widths.energy.saturating_sub(low_bits).max(1);
        Self {
            threshold: unsigned(widths.threshold),
            energy_shift: unsigned(ENERGY_SHIFT_BITS),
            metric: signed(widths.metric),
            energy: unsigned(widths.energy),
            verdict_clock: unsigned(VERDICT_CLOCK_BITS),
            operation: unsigned(2),
            operand: unsigned(low_bits),
            difference: signed(low_bits + 1),
            low: unsigned(low_bits),
            high: unsigned(high_bits),
            held_energy: unsigned(widths.energy),
            tested_energy: unsigned(widths.energy),
            low_bits: constant(low_bits),
            low_sign: constant(1_i64 << (low_bits - 1)),
            high_top: constant(1_i64 << (high_bits - 1)),
            energy_rule: option(core.energy_rule),
            sequential: option(core.sequential),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Comparator {
    fn update(&mut self) {
        if self.energy_rule.val() {
            if !self.busy.val() {
                self.operation.next = TAKE_ENERGY;
            } else if self.operation.val() < ADD_METRIC
                || (self.operation.val() == ADD_METRIC && self.due.val())
                || self.verdict_clock.val() & LAST_DOUBLING == LAST_DOUBLING
            {
                self.operation.next = wrap(self.operation.val() + 1);
            }
            self.doubling.next = (self.operation.val() == ADD_METRIC || self.doubling.val())
                && self.verdict_clock.val() & LAST_DOUBLING != self.energy_shift.val();

            self.tested_energy.next = self.energy.val();
            if self.sequential.val() {
                if self.operation.val() == ADD_METRIC {
                    self.held_energy.next = self.energy.val();
                }
                self.tested_energy.next = self.held_energy.val();
            }

            if self.operation.val() == TAKE_THRESHOLD {
                self.operand.next = self.threshold.val();
            } else if self.operation.val() == ADD_METRIC {
                self.operand.next = wrap(!self.metric.val());
            } else if self.operation.val() == DOUBLE {
                self.operand.next = wrap(!self.low.val());
            } else {
                self.operand.next = wrap(self.tested_energy.val());
            }
            self.difference.next = self.low.val() - self.operand.val();
            self.borrow.next = self.difference.val() < 0;

            if self.operation.val() == TAKE_ENERGY {
                /// Only the borrow is kept. The next test starts from -1, for the metric's extra 1.
                self.low.next = wrap(-1);
            } else if self.operation.val() == DOUBLE {
                if self.doubling.val() {
                    self.low.next = wrap(self.difference.val() & !1);
                }
            } else if self.operation.val() == TAKE_THRESHOLD || self.due.val() {
                self.low.next = wrap(self.difference.val());
            }
            if self.operation.val() == ADD_METRIC {
                self.high.next = 0;
                self.huge.next = false;
            } else if self.operation.val() == DOUBLE && self.doubling.val() {
                self.high.next = wrap(
                    (self.high.val() << 1)
                        | unsigned_cast(self.low.val() & self.low_sign.val() != 0),
                );
                self.huge.next = self.huge.val() || self.high.val() & self.high_top.val() != 0;
            }
            /// `low` has room for the margin's sign unless the metric itself is negative.
            if self.operation.val() == ADD_METRIC {
                self.short.next = self.metric.val() < 0;
            } else if self.verdict_clock.val() == 1 && self.low.val() & self.low_sign.val() != 0 {
                self.short.next = true;
            }

            self.passes.next = !self.short.val()
                && (self.huge.val()
                    || (self.high.val() << 1) | unsigned_cast(!self.borrow.val())
                        > self.tested_energy.val() >> self.low_bits.val() << 1);
        } else {
            self.reached.next = self.metric.val() >= self.threshold.val();
            self.passes.next = self.reached.val();
        }
    }
}
