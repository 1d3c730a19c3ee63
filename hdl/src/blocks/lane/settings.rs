//! A lane's settings, which follow the inputs until a packet starts and then hold.
//!
//! The start's phase is added to the tap, which gives a delay of 0 to 32 beats and one of a beat's
//! 8 samples.

use crate::prelude::*;

/// The longest packet has 2 to this power pulses.
const UNIT_BITS: usize = PULSES_BITS as usize - 1;

/// One lane's settings, frozen for the length of a packet.
#[derive(Block, Default)]
pub struct Settings {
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
    /// The threshold, in whole units of the longest packet's pulses.
    whole_units: Num<Wire>,
    has_remainder: Flag<Wire>,
    /// S. The largest threshold is this many units.
    max_units: Num<Const>,
}

impl Settings {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            next_start_phase: unsigned(PHASE_BITS),
            next_tap: unsigned(TAP_BITS),
            next_weight: signed(core.weight_bits).bus(PARTS),
            next_shift: unsigned(SHIFT_BITS),
            next_threshold: unsigned(WORD_BITS),
            next_energy_shift: unsigned(ENERGY_SHIFT_BITS),
            delay_beats: unsigned(DELAY_BITS),
            phase: unsigned(PHASE_BITS + 1),
            weight: signed(core.weight_bits).bus(PARTS),
            shift: unsigned(SHIFT_BITS),
            threshold: unsigned(Widths::of(core).threshold),
            energy_shift: unsigned(ENERGY_SHIFT_BITS),
            whole_units: unsigned(WORD_BITS - UNIT_BITS as u32),
            max_units: constant(core.clamp_limit()),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Settings {
    fn update(&mut self) {
        self.whole_units.next = self.next_threshold.val() >> UNIT_BITS;
        self.has_remainder.next = self.next_threshold.val().get_bits::<UNIT_BITS>(0) != 0;
        if !self.busy.val() {
            self.delay_beats.next = self.next_tap.val() >> PHASE_BITS;
            self.phase.next = (self.next_tap.val() & 7) + self.next_start_phase.val();
            join!(self => self: weight = next_weight, shift = next_shift,
                energy_shift = next_energy_shift);
            self.threshold.next = wrap(self.next_threshold.val());
            /// S is all ones, so no subtraction is needed to see whether it is passed.
            self.illegal.next = self.whole_units.val() & !self.max_units.val() != 0
                || (self.whole_units.val() == self.max_units.val() && self.has_remainder.val())
                || (self.whole_units.val() == 0 && !self.has_remainder.val());
        }
    }
}
