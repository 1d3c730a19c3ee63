//! Ties the resampled stream to the tick counter.

use super::drift::{FRACTION_BITS, READ_POSITION_BITS};
use super::resampler::STEP_BITS;
use super::slip::OLDEST_BEATS;
use super::{Front, GAIN_STEP_BITS, LOOK_AHEAD_SAMPLES, NOW_BITS, OFFSET_BITS, TICKS_BITS};
use crate::prelude::*;

const CLOCK_SHIFT: u32 = STEP_BITS + PHASE_BITS;
/// From RMARKER to the clock on which the sum is made, for position 0 and matched clocks.
const BEHIND_CLOCKS: u32 = GAP_BEATS + Front::ROTATED_CLOCKS + OLDEST_BEATS + 2;
/// The gap has 2^16 ticks, and the clock offset 26 bits of fraction.
const GAP_SHIFT: u32 = 10;

/// When tap 0 was for RMARKER: where the resampler reads tap 0 of the STS, taken back over the gap at
/// the sender's rate. It keeps the offsets and the gain of that moment too.
#[derive(Block, Default)]
#[block(latency = 3)]
pub struct Origin {
    pub now: Num<In>,
    pub at_sts: Flag<In>,
    pub position: Num<In>,
    pub applied_offset: Num<In>,
    pub frequency: Num<In>,
    pub applied_step: Num<In>,
    pub origin_ticks: Num<OutReg>,
    pub clock_offset: Num<OutReg>,
    pub carrier_offset: Num<OutReg>,
    pub gain_step: Num<OutReg>,
    fine_ticks: Num<Reg>,
    relative_ticks: Num<Reg>,
    stages: Bus<Reg, bool>,
    behind_ticks: Num<Const>,
}

impl Origin {
    /// The front end is `intake_clocks` behind the converter's port.
    pub fn new(intake_clocks: u32) -> Self {
        let behind_clocks = BEHIND_CLOCKS + intake_clocks;
        Self {
            now: unsigned(NOW_BITS),
            position: unsigned(READ_POSITION_BITS),
            applied_offset: signed(OFFSET_BITS),
            frequency: signed(OFFSET_BITS),
            applied_step: unsigned(GAIN_STEP_BITS),
            origin_ticks: unsigned(TICKS_BITS),
            clock_offset: signed(OFFSET_BITS),
            carrier_offset: signed(OFFSET_BITS),
            gain_step: unsigned(GAIN_STEP_BITS),
            fine_ticks: signed(16),
            relative_ticks: signed(18),
            stages: flag().bus(2),
            behind_ticks: constant(
                (behind_clocks << CLOCK_SHIFT) + (LOOK_AHEAD_SAMPLES << STEP_BITS),
            ),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Origin {
    fn update(&mut self) {
        if self.at_sts.val() {
            join!(self => self: clock_offset = applied_offset, carrier_offset = frequency,
                gain_step = applied_step);
        }
        self.stages[0].next = self.at_sts.val();
        self.fine_ticks.next = (self.position.val() >> (FRACTION_BITS - STEP_BITS))
            + (self.applied_offset.val() >> GAP_SHIFT);
        self.stages[1].next = self.stages[0].val();
        self.relative_ticks.next = self.fine_ticks.val() - self.behind_ticks.val();
        if self.stages[1].val() {
            self.origin_ticks.next =
                wrap((self.now.val() << CLOCK_SHIFT) + self.relative_ticks.val());
        }
    }
}
