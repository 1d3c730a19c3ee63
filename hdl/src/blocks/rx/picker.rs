//! Chooses each lane's peak: the earliest that stand clear, and the strongest.
//!
//! A peak that is only the tail of an earlier one is dropped, so that one pulse does not fill the
//! lanes. No choice here bears on security: a wrong peak fails in its lane, and a missed one makes
//! the timestamp late.

use super::level::OCTAVE;
use super::points::{EARLIEST_PEAK, LATEST_PEAK, Points};
use super::survey::Survey;
use super::widths::*;
use crate::prelude::*;

/// A path stands this far over the noise in a tap.
const NOISE_MARGIN: i64 = 7 * OCTAVE / 2;
/// Further than this under the strongest tap, a peak may come from rounding or clipping.
const RANGE: i64 = 12 * OCTAVE;
/// A peak may be a later point's ringing if it is this far under it, and a step more each point.
const RINGING_DEPTH: i64 = 35 * OCTAVE / 8;
const RINGING_STEP: i64 = 16;
/// A peak is an earlier one's tail if it is this far under it for each point between them.
const TAIL_STEP: i64 = 24;
const FIRST_POINT: i64 = Points::FIRST_POINT + Survey::LEVEL_CLOCKS as i64 + 4;
/// Where the peak's own level lies among its five.
const PEAK_BITS: usize = LEVEL_BITS as usize;
const PEAK_LOWEST: usize = 3 * PEAK_BITS;

/// Walks the estimate from late to early, and keeps the last peaks that it met and the strongest.
///
/// A point is tested in `window[1]`, weighed against the peaks so far in `window[2]`, and stored from
/// `window[3]`. No two peaks are neighbours, so each is stored before the next is weighed.
#[derive(Block, Default)]
#[block(latency = (FIRST_POINT - EARLIEST_PEAK) as u32 + 2)]
pub struct Picker {
    pub start: Flag<In>,
    pub peak_level: Num<In>,
    pub tap_noise_level: Num<In>,
    pub running: Flag<OutReg>,
    pub index: Num<Out>,
    /// That tap, 3 clocks later.
    pub tap: Bus<In>,
    /// A point, and the level that the survey gives for it.
    pub value: Bus<Out>,
    pub level: Num<In>,
    /// The peaks hold from this pulse until the next start.
    pub done: Flag<OutReg>,
    /// Earliest first, and then the strongest: whether there is one, where, and its 5 levels.
    pub used: Bus<OutReg, bool>,
    pub peaks: Bus<OutReg>,
    pub levels: Bus<OutReg>,

    /// Levels, from 3 points before `point` to the one after it.
    window: Bus<Reg>,
    point: Num<Reg>,
    testing: Flag<Reg>,
    noise_floor: Num<Reg>,
    range_floor: Num<Reg>,
    floor: Num<Reg>,
    /// What a peak must reach to be no later point's ringing. The tested point's own ringing takes
    /// its place if that is higher, and the third is that a step later.
    ringing: Num<Reg>,
    own_ringing: Num<Reg>,
    faded_ringing: Num<Reg>,
    /// What it must pass to make the last peak its tail.
    tail: Num<Reg>,
    /// It rises, falls, is over the floor and is over the ringing.
    tests: Bus<Reg, bool>,
    is_peak: Flag<Reg>,
    separate: Flag<Reg>,
    stronger: Flag<Reg>,
    points: Points,
}

impl Picker {
    pub fn new(core: &CoreParams) -> Self {
        let paths = paths(core);
        Self {
            peak_level: unsigned(LEVEL_BITS),
            tap_noise_level: unsigned(LEVEL_BITS),
            index: unsigned(TAP_INDEX_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            value: signed(ESTIMATE_BITS).bus(PARTS),
            level: unsigned(LEVEL_BITS),
            used: flag().bus(paths),
            peaks: unsigned(POINT_BITS).bus(paths),
            levels: unsigned(PEAK_LEVELS * LEVEL_BITS).bus(paths),
            window: unsigned(LEVEL_BITS).bus(PEAK_LEVELS),
            point: unsigned(POINT_BITS + 1),
            noise_floor: unsigned(LEVEL_BITS + 1),
            range_floor: signed(LEVEL_BITS + 1),
            floor: unsigned(LEVEL_BITS + 1),
            ringing: signed(LEVEL_BITS + 1),
            own_ringing: signed(LEVEL_BITS + 1),
            faded_ringing: signed(LEVEL_BITS + 1),
            tail: unsigned(bits_for(((1 << LEVEL_BITS) + TAIL_STEP * LATEST_PEAK) as u64)),
            tests: flag().bus(4),
            points: Points::new(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Picker {
    fn update(&mut self) {
        join!(self => self.points: run = running, tap);
        join!(self.points => self: index, value = point);
        self.window[0].next = self.level.val();
        for age in 1..self.window.len() {
            self.window[age].next = self.window[age - 1].val();
        }
        self.point.next = FIRST_POINT;
        if self.running.val() {
            self.point.next = wrap(self.point.val() - 1);
        }
        self.done.next = self.point.val() == EARLIEST_PEAK;
        self.running.next = self.start.val() || (self.running.val() && !self.done.val());
        if self.point.val() == LATEST_PEAK + 3 {
            self.testing.next = true;
        } else if self.point.val() == EARLIEST_PEAK + 2 {
            self.testing.next = false;
        }

        self.noise_floor.next = self.tap_noise_level.val() + NOISE_MARGIN;
        self.range_floor.next = self.peak_level.val() - RANGE;
        self.floor.next = self.noise_floor.val();
        if self.range_floor.val() > self.noise_floor.val() {
            self.floor.next = wrap(self.range_floor.val());
        }
        self.own_ringing.next = self.window[0].val() - RINGING_DEPTH;
        self.faded_ringing.next = self.window[0].val() - (RINGING_DEPTH + RINGING_STEP);
        if !self.testing.val() {
            self.ringing.next = 0;
        } else if self.ringing.val() > self.own_ringing.val() {
            self.ringing.next = wrap(self.ringing.val() - RINGING_STEP);
        } else {
            self.ringing.next = self.faded_ringing.val();
        }
        self.tests[0].next = self.testing.val() && self.window[1].val() >= self.window[0].val();
        self.tests[1].next = self.window[1].val() > self.window[2].val();
        self.tests[2].next = self.window[1].val() >= self.floor.val();
        self.tests[3].next = self.window[1].val() >= self.ringing.val();

        self.is_peak.next = self.tests.all();
        self.separate.next = self.window[2].val() <= self.tail.val();
        if self.is_peak.val() {
            self.tail.next = self.window[3].val() + 2 * TAIL_STEP;
        } else if self.running.val() {
            self.tail.next = wrap(self.tail.val() + TAIL_STEP);
        }
        for last in (self.used.len() - 1)..self.used.len() {
            self.stronger.next = !self.used[last].val()
                || self.window[2].val()
                    >= self.levels[last].val().get_bits::<PEAK_BITS>(PEAK_LOWEST);
            if self.is_peak.val() && self.stronger.val() {
                self.used[last].next = true;
                self.peaks[last].next = wrap(self.point.val());
                self.levels[last].next = self.window.to_bits();
            }
        }

        if self.is_peak.val() {
            self.used[0].next = true;
            self.peaks[0].next = wrap(self.point.val());
            self.levels[0].next = self.window.to_bits();
            if self.separate.val() {
                for k in 1..(self.used.len() - 1) {
                    self.used[k].next = self.used[k - 1].val();
                    self.peaks[k].next = self.peaks[k - 1].val();
                    self.levels[k].next = self.levels[k - 1].val();
                }
            }
        }
        if self.start.val() {
            for k in 0..self.used.len() {
                self.used[k].next = false;
                self.peaks[k].next = 0;
                self.levels[k].next = 0;
            }
        }
    }
}
