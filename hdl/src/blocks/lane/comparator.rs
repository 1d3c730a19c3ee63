//! The threshold comparator, under either verdict rule.

use crate::prelude::*;

/// Decides whether the metric clears the threshold.
///
/// It takes the sums while `verdict_clock` is 0. The energy rule then needs up to 15 clocks to scale
/// the energy and one to compare, and the plain rule none.
#[derive(Block, Default)]
pub struct Comparator {
    pub threshold: Num<In>,
    pub energy_shift: Num<In>,
    pub metric: Num<In>,
    pub energy: Num<In>,
    pub verdict_clock: Num<In>,
    pub passes: Flag<OutReg>,

    margin: Num<Reg>,
    /// The energy, halved once a clock, over one more bit that is set if any 1 was shifted out.
    scaled_energy: Num<Reg>,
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
        Self {
            threshold: unsigned(widths.threshold),
            energy_shift: unsigned(ENERGY_SHIFT_BITS),
            metric: signed(widths.metric),
            energy: unsigned(widths.energy),
            verdict_clock: unsigned(VERDICT_CLOCK_BITS),
            margin: signed(widths.metric + 1),
            scaled_energy: unsigned(widths.energy + 1),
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
            /// margin 2^k >= energy exactly when margin >= energy / 2^k, rounded up.
            if !self.sequential.val() || self.verdict_clock.val() == 0 {
                self.margin.next = self.metric.val() - self.threshold.val();
            }
            if self.verdict_clock.val() == 0 {
                self.scaled_energy.next = self.energy.val() << 1;
            } else if self.verdict_clock.val() <= self.energy_shift.val() {
                self.scaled_energy.next =
                    (self.scaled_energy.val() >> 1) | (self.scaled_energy.val() & 1);
            }
            self.passes.next = self.margin.val() << 1 >= self.scaled_energy.val();
        } else {
            self.passes.next = self.metric.val() >= self.threshold.val();
        }
    }
}
