//! The threshold comparator, under either verdict rule.

use super::widths::Widths;
use crate::prelude::*;

/// `passes` is right once `verdict_clock` reaches 1, or 17 under the energy rule.
#[derive(LogicBlock, Default)]
pub struct Comparator {
    title: Title,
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
}

impl Comparator {
    pub fn new(core: &CoreParams) -> Self {
        let widths = Widths::of(core);
        Self {
            title: Title::new("comparator", "Decides whether the metric clears the threshold."),
            threshold: unsigned(widths.threshold),
            energy_shift: unsigned(4),
            metric: signed(widths.metric),
            energy: unsigned(widths.energy),
            verdict_clock: unsigned(5),
            margin: signed(widths.metric + 1),
            scaled_energy: unsigned(widths.energy + 1),
            energy_rule: option(core.energy_rule),
            ..Self::default()
        }
    }
}

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        if self.energy_rule.val() {
            // margin 2^k >= energy exactly when margin >= energy / 2^k, rounded up.
            self.margin.next = self.metric.val() - self.threshold.val();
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
