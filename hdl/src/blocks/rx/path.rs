//! From a peak to a path: where it lies, and which tap its lane reads.

use super::widths::*;
use crate::parts::{Delay, Divider};
use crate::prelude::*;

/// A point is 2 to this power ticks.
const POINT_TICKS_BITS: u32 = POSITION_BITS - POINT_BITS;
const HALF_POINT_TICKS: i64 = 1 << (POINT_TICKS_BITS - 1);
const OPERAND_CLOCKS: u32 = 3;
const LEVEL_STRIDE: usize = LEVEL_BITS as usize;

/// Works out the chosen peak's path. Its position is the top of a parabola through three levels.
/// Its lane reads the earliest of the nearby taps that is over the interference, as that leaves the
/// least headroom, or else the nearest; the strongest path's lane always reads the nearest.
///
/// The latency is to the position. The rest takes 4 clocks.
#[derive(Block, Default)]
#[block(latency = OPERAND_CLOCKS + Divider::latency_clocks(POINT_TICKS_BITS) + 1)]
pub struct Path {
    pub peaks: Bus<In>,
    pub levels: Bus<In>,
    pub interference_level: Num<In>,
    pub choice: Num<In>,
    /// The first clock of a new choice.
    pub start: Flag<In>,
    pub position_ticks: Num<OutReg>,
    pub level: Num<Out>,
    pub tap: Num<OutReg>,
    pub tap_level: Num<OutReg>,

    point: Num<Reg>,
    chosen_levels: Num<Reg>,
    strongest: Flag<Reg>,
    /// From 3 points before the peak to the one after it.
    window: Bus<Wire>,
    /// Each of the first three is over the interference.
    enough: Vec<Flag<Reg>>,
    leans_early: Flag<Reg>,
    rise: Num<Reg>,
    fall: Num<Reg>,
    bend: Num<Reg>,
    /// The tap's place in the window.
    place: Num<Reg>,
    window_start: Num<Reg>,
    start_delay: Delay<bool>,
    divider: Divider,
}

impl Path {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            peaks: unsigned(POINT_BITS).bus(paths(core)),
            levels: unsigned(PEAK_LEVELS * LEVEL_BITS).bus(paths(core)),
            interference_level: unsigned(NOISE_LEVEL_BITS),
            choice: unsigned(choice_bits(core)),
            position_ticks: unsigned(POSITION_BITS),
            level: unsigned(LEVEL_BITS),
            tap: unsigned(TAP_BITS),
            tap_level: unsigned(LEVEL_BITS),
            point: unsigned(POINT_BITS),
            chosen_levels: unsigned(PEAK_LEVELS * LEVEL_BITS),
            window: unsigned(LEVEL_BITS).bus(PEAK_LEVELS),
            enough: flag().times(3),
            rise: unsigned(LEVEL_BITS),
            fall: unsigned(LEVEL_BITS),
            bend: unsigned(LEVEL_BITS + 1),
            place: unsigned(bits_for(PEAK_LEVELS.into())),
            window_start: unsigned(POINT_BITS),
            start_delay: Delay::new(flag(), OPERAND_CLOCKS),
            divider: Divider::new(LEVEL_BITS + 1, POINT_TICKS_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Path {
    fn update(&mut self) {
        for k in 0..self.peaks.len() {
            if k == 0 || self.choice.val().index() == k {
                self.point.next = self.peaks[k].val();
                self.chosen_levels.next = self.levels[k].val();
            }
        }
        for last in (self.peaks.len() - 1)..self.peaks.len() {
            self.strongest.next = self.choice.val().index() == last;
        }
        for i in 0..self.window.len() {
            self.window[i].next = wrap(self.chosen_levels.val() >> (LEVEL_STRIDE * i));
        }
        self.level.next = self.window[3].val();

        for i in 0..self.enough.len() {
            self.enough[i].next =
                !self.strongest.val() && self.window[i].val() > self.interference_level.val();
        }
        self.leans_early.next = self.window[2].val() >= self.window[4].val();
        /// An even point is on a tap, and an odd one between two.
        if !self.point.val().get_bit(0) {
            self.place.next = 3;
            if self.enough[1].val() {
                self.place.next = 1;
            }
        } else if self.enough[0].val() {
            self.place.next = 0;
        } else if self.enough[2].val() || self.leans_early.val() {
            self.place.next = 2;
        } else {
            self.place.next = 4;
        }
        self.window_start.next = wrap(self.point.val() - 3);
        self.tap.next = wrap((self.window_start.val() + self.place.val()) >> 1);
        for i in 0..self.window.len() {
            if i == 0 || self.place.val().index() == i {
                self.tap_level.next = self.window[i].val();
            }
        }

        /// Neither neighbour is over a peak.
        self.rise.next = wrap(self.window[3].val() - self.window[2].val());
        self.fall.next = wrap(self.window[3].val() - self.window[4].val());
        self.bend.next = self.rise.val() + self.fall.val();
        join!(self => self.start_delay: now = start);
        join!(self.start_delay => self.divider: start = late);
        self.divider.numerator.next = self.rise.val();
        self.divider.denominator.next = self.bend.val();
        self.position_ticks.next = wrap(
            ((self.point.val() << POINT_TICKS_BITS) | self.divider.quotient.val())
                - HALF_POINT_TICKS,
        );
    }
}
