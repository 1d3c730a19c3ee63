//! The lane that gives the timestamp.

use super::widths::*;
use crate::prelude::*;

/// Each of the most lanes that a core can have is looked at on a step of its own.
const LAST_LOOK: i64 = (1 << LANE_BITS) - 1;
const SETTLED: i64 = LAST_LOOK + 2;

/// Finds the lane that accepted with the earliest path, and shows its values. Of two on one path it
/// takes the first. With none, it shows the strongest path's level.
#[derive(Block, Default)]
#[block(latency = SETTLED as u32 + 3)]
pub struct Earliest {
    pub start: Flag<In>,
    /// For each lane.
    pub accept: Bus<In, bool>,
    /// For each path.
    pub positions: Bus<In>,
    pub levels: Bus<In>,
    pub found: Flag<OutReg>,
    /// 0 unless found.
    pub lane: Num<OutReg>,
    pub position_ticks: Num<OutReg>,
    pub level: Num<OutReg>,

    step: Num<Reg>,
    looking: Num<Reg>,
    /// The lane that is shown, and its verdict.
    shown: Num<Reg>,
    accepted: Flag<Reg>,
    best_ticks: Num<Reg>,
    strongest: Num<Const>,
}

impl Earliest {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            accept: flag().bus(core.lanes),
            positions: unsigned(POSITION_BITS).bus(paths(core)),
            levels: unsigned(LEVEL_BITS).bus(paths(core)),
            lane: unsigned(choice_bits(core)),
            position_ticks: unsigned(POSITION_BITS),
            level: unsigned(LEVEL_BITS),
            step: unsigned(bits_for(SETTLED as u64)).initially(SETTLED),
            looking: unsigned(choice_bits(core)),
            shown: unsigned(choice_bits(core)),
            best_ticks: unsigned(POSITION_BITS),
            strongest: constant(paths(core) - 1),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Earliest {
    fn update(&mut self) {
        self.shown.next = self.looking.val();
        self.accepted.next = false;
        for k in 0..self.accept.len() {
            if self.looking.val().index() == k {
                self.accepted.next = self.accept[k].val() && !self.start.val();
            }
        }
        for k in 0..self.positions.len() {
            if k == 0 || self.looking.val().index() == k {
                self.position_ticks.next = self.positions[k].val();
                self.level.next = self.levels[k].val();
            }
        }

        if self.start.val() {
            self.step.next = 0;
            self.looking.next = 0;
            self.found.next = false;
            self.lane.next = 0;
        } else if self.step.val() != SETTLED {
            self.step.next = wrap(self.step.val() + 1);
            self.looking.next = wrap(self.looking.val() + 1);
            if self.accepted.val()
                && (!self.found.val() || self.position_ticks.val() < self.best_ticks.val())
            {
                self.found.next = true;
                self.lane.next = self.shown.val();
                self.best_ticks.next = self.position_ticks.val();
            }
        } else if self.found.val() {
            self.looking.next = self.lane.val();
        } else {
            self.looking.next = self.strongest.val();
        }
    }
}
