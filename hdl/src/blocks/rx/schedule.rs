//! The fixed timetable from an SFD to the core's start.
//!
//! The estimate starts on clock 1, the picker on 1,590, the lanes' settings on 2,126 and the core
//! on 2,776. The last packet may still be in the core during an estimate. It never is during the
//! picking, and would be aborted if it were.

use super::bound::{CORE_DELAY_CLOCKS, FOUND_CLOCKS};
use super::estimate::Estimate;
use super::lanes::Lanes;
use super::picker::Picker;
use super::survey::Survey;
use crate::blocks::Control;
use crate::prelude::*;

/// The count on which the estimate's levels are known.
const MEASURED: i64 = (Estimate::LATENCY_CLOCKS + Survey::LATENCY_CLOCKS) as i64;
/// The count on which the core starts, and the beat that holds tap 0 of the STS reaches it.
const START: i64 = (CORE_DELAY_CLOCKS - FOUND_CLOCKS) as i64 - 1;

const _: () = {
    let settings = Picker::LATENCY_CLOCKS + Lanes::latency_clocks(8) + Control::TAP_SETTLE_CLOCKS;
    assert!(MEASURED + (settings as i64) < START, "the delay is too short for the widest core");
};

/// Counts from `found`. No sample can move any of its times; an estimate that shows no path only
/// drops the plan.
#[derive(Block, Default)]
pub struct Schedule {
    pub found: Flag<In>,
    pub stop: Flag<In>,
    pub is_packet: Flag<In>,
    /// From the clock after found until the core starts.
    pub planning: Flag<OutReg>,
    /// Pulses that start the estimate and the picker.
    pub estimate: Flag<OutReg>,
    pub pick: Flag<OutReg>,
    /// The core is to start on the next clock.
    pub due: Flag<OutReg>,
    /// 0 on the clock after found.
    clocks: Num<Reg>,
}

impl Schedule {
    pub fn new() -> Self {
        Self { clocks: unsigned(bits_for(START as u64)), ..Self::default() }
    }
}

#[logic]
impl Logic for Schedule {
    fn update(&mut self) {
        self.estimate.next = false;
        self.pick.next = false;
        self.due.next = false;
        if self.stop.val() || self.found.val() {
            self.planning.next = !self.stop.val();
            self.estimate.next = !self.stop.val();
            self.clocks.next = 0;
        } else if self.planning.val() {
            self.clocks.next = wrap(self.clocks.val() + 1);
            self.due.next = self.clocks.val() == START - 2;
            if self.clocks.val() == MEASURED {
                self.planning.next = self.is_packet.val();
                self.pick.next = self.is_packet.val();
            }
            if self.due.val() {
                self.planning.next = false;
            }
        }
    }
}
