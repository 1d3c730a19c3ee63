//! A lane's settings, which follow the inputs until a packet starts and then hold.

use super::widths::Widths;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Settings {
    title: Title,
    pub busy: Flag<In>,
    pub next_start_phase: Num<In>,
    pub next_tap: Num<In>,
    pub next_weight: Bus<In>,
    pub next_shift: Num<In>,
    pub next_threshold: Num<In>,
    pub next_energy_shift: Num<In>,
    pub delay_beats: Num<OutReg>,
    /// The start's phase plus the tap's, which may carry into one more beat.
    pub phase: Num<OutReg>,
    pub weight: Bus<OutReg>,
    pub shift: Num<OutReg>,
    pub threshold: Num<OutReg>,
    pub energy_shift: Num<OutReg>,
    /// Judged on all 32 bits, so that a huge threshold cannot pass as a small one.
    pub illegal: Flag<OutReg>,
    /// The largest threshold is a whole number of these units of 2^17.
    whole_units: Num<Wire>,
    has_remainder: Flag<Wire>,
    max_units: Num<Const>,
}

impl Settings {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            title: Title::new(
                "settings",
                "One lane's settings, frozen for the length of a packet.",
            ),
            next_start_phase: unsigned(3),
            next_tap: unsigned(8),
            next_weight: signed(core.weight_bits).bus(2),
            next_shift: unsigned(5),
            next_threshold: unsigned(32),
            next_energy_shift: unsigned(4),
            delay_beats: unsigned(5),
            phase: unsigned(4),
            weight: signed(core.weight_bits).bus(2),
            shift: unsigned(5),
            threshold: unsigned(Widths::of(core).threshold),
            energy_shift: unsigned(4),
            whole_units: unsigned(15),
            max_units: constant(core.clamp_limit()),
            ..Self::default()
        }
    }
}

impl Logic for Settings {
    #[hdl_gen]
    fn update(&mut self) {
        self.whole_units.next = self.next_threshold.val() >> 17;
        self.has_remainder.next = self.next_threshold.val().get_bits::<17>(0) != 0;
        if !self.busy.val() {
            self.delay_beats.next = self.next_tap.val() >> 3;
            self.phase.next = (self.next_tap.val() & 7) + self.next_start_phase.val();
            for part in 0..2 {
                self.weight[part].next = self.next_weight[part].val();
            }
            self.shift.next = self.next_shift.val();
            self.threshold.next = self.next_threshold.val();
            self.energy_shift.next = self.next_energy_shift.val();
            // S is all ones, so no subtraction is needed to see whether it is passed.
            self.illegal.next = self.whole_units.val() & !self.max_units.val() != 0
                || (self.whole_units.val() == self.max_units.val() && self.has_remainder.val())
                || (self.whole_units.val() == 0 && !self.has_remainder.val());
        }
    }
}
