//! Each lane's settings, from its peak and the estimate.
//!
//! The threshold is the host's, and with the energy shift is the same for every lane. A lane with
//! no peak runs on settings that mean nothing, and the stamp ignores its verdict.

use super::level::OCTAVE_BITS;
use super::path::Path;
use super::scaler::Scaler;
use super::tap_store::TapStore;
use super::widths::*;
use crate::parts::Delay;
use crate::prelude::*;

const END_OF_TAPS: i64 = ESTIMATE_TAPS as i64;
/// A lane has a step for each cancel tap that can lie within the estimate, and one for its own tap.
/// Any later cancel tap is never written, and stays 0.
const STEPS: u32 = ESTIMATE_TAPS / BEAT_SAMPLES;
const LAST_STEP: i64 = STEPS as i64 - 1;
/// The next lane's path is worked out from this step on, and its own tap is asked for at the other.
const CHOICE_STEP: i64 = (STEPS - Path::LATENCY_CLOCKS) as i64;
const FETCH_STEP: i64 = (STEPS - TapStore::LATENCY_CLOCKS - Scaler::LATENCY_CLOCKS) as i64;
const SPACING: i64 = BEAT_SAMPLES as i64;

/// Takes the paths in turn, 36 clocks each: stores each one's settings, and writes its cancel taps
/// to the core.
#[derive(Block, Default)]
pub struct Lanes {
    pub start: Flag<In>,
    pub bprf: Flag<In>,
    pub interference_level: Num<In>,
    /// The picker's.
    pub used: Bus<In, bool>,
    pub peaks: Bus<In>,
    pub levels: Bus<In>,
    /// No output below changes without this.
    pub running: Flag<OutReg>,
    pub index: Num<Out>,
    /// That tap, 3 clocks later.
    pub estimate: Bus<In>,
    pub done: Flag<OutReg>,
    /// For each path. The position and the level are 0 if there is none.
    pub chosen: Bus<OutReg, bool>,
    pub position_ticks: Bus<OutReg>,
    pub level: Bus<OutReg>,
    /// For each lane, as the core takes them.
    pub tap: Bus<OutReg>,
    pub weight: Bus<OutReg>,
    pub shift: Bus<OutReg>,
    pub cancel_write: Bus<Out, bool>,
    pub cancel_index: Num<OutReg>,
    pub cancel: Bus<Out>,

    step: Num<Reg>,
    choice: Num<Reg>,
    new_choice: Flag<Reg>,
    /// The choice is one of the paths.
    more: Flag<Reg>,
    /// The path whose turn it is: on its first step, and on the rest.
    storing: Bus<Reg, bool>,
    writing: Bus<Reg, bool>,
    address: Num<Reg>,
    /// The highest peak so far, in octaves.
    loudest: Num<Reg>,
    last_choice: Num<Const>,
    path: Path,
    scaler: Scaler,
    beyond: Delay<bool>,
}

impl Lanes {
    /// From `start` to `done`.
    pub const fn latency_clocks(paths: u32) -> u32 {
        1 + Path::LATENCY_CLOCKS + STEPS * paths
    }

    pub fn new(core: &CoreParams) -> Self {
        let (lanes, paths) = (core.lanes, paths(core));
        Self {
            interference_level: unsigned(NOISE_LEVEL_BITS),
            used: flag().bus(paths),
            peaks: unsigned(POINT_BITS).bus(paths),
            levels: unsigned(PEAK_LEVELS * LEVEL_BITS).bus(paths),
            index: unsigned(TAP_INDEX_BITS),
            estimate: signed(ESTIMATE_BITS).bus(PARTS),
            chosen: flag().bus(paths),
            position_ticks: unsigned(POSITION_BITS).bus(paths),
            level: unsigned(LEVEL_BITS).bus(paths),
            tap: unsigned(TAP_BITS).bus(lanes),
            weight: signed(core.weight_bits).bus(PARTS * lanes),
            shift: unsigned(SHIFT_BITS).bus(lanes),
            cancel_write: flag().bus(PARTS * lanes),
            cancel_index: unsigned(CANCEL_INDEX_BITS),
            cancel: signed(core.cancel_bits()).bus(PARTS * lanes),
            step: unsigned(CANCEL_INDEX_BITS),
            choice: unsigned(choice_bits(core)),
            writing: flag().bus(lanes),
            storing: flag().bus(paths),
            address: unsigned(TAP_INDEX_BITS + 1),
            loudest: unsigned(LEVEL_BITS - OCTAVE_BITS),
            last_choice: constant(paths - 1),
            path: Path::new(core),
            scaler: Scaler::new(core),
            beyond: Delay::new(flag(), TapStore::LATENCY_CLOCKS).in_flip_flops(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Lanes {
    fn update(&mut self) {
        self.new_choice.next = self.start.val() || self.step.val() == CHOICE_STEP - 1;
        self.done.next = self.step.val() == LAST_STEP && !self.more.val();
        if self.start.val() {
            self.running.next = true;
            self.more.next = true;
            self.step.next = CHOICE_STEP;
            self.choice.next = 0;
        } else if self.step.val() == LAST_STEP {
            self.running.next = self.more.val();
            self.step.next = 0;
        } else if self.running.val() {
            self.step.next = wrap(self.step.val() + 1);
            if self.step.val() == CHOICE_STEP - 1 {
                self.more.next = self.choice.val() != self.last_choice.val();
                self.choice.next = wrap(self.choice.val() + 1);
            }
        }
        join!(self => self.path: peaks, levels, interference_level, choice, start = new_choice);

        if self.step.val() == FETCH_STEP - 1 {
            self.address.next = self.path.tap.val();
        } else if self.running.val() {
            self.address.next =
                wrap(self.address.val() + (SPACING << unsigned_cast(self.bprf.val())));
        }
        self.index.next = wrap(self.address.val());
        self.beyond.now.next = self.address.val() >= END_OF_TAPS;
        join!(self => self.scaler: interference_level, loudest, tap = estimate);
        join!(self.path => self.scaler: tap_level);
        join!(self.beyond => self.scaler: beyond = late);

        for k in 0..self.storing.len() {
            self.storing[k].next =
                self.step.val() == LAST_STEP && self.more.val() && self.choice.val().index() == k;
            if self.storing[k].val() {
                self.chosen[k].next = self.used[k].val();
                self.position_ticks[k].next = self.path.position_ticks.val();
                self.level[k].next = self.path.level.val();
                if !self.used[k].val() {
                    self.position_ticks[k].next = 0;
                } else if self.path.level.val() >> OCTAVE_BITS > self.loudest.val() {
                    self.loudest.next = self.path.level.val() >> OCTAVE_BITS;
                }
            }
        }
        if self.start.val() {
            self.loudest.next = 0;
        }
        self.cancel_index.next = self.step.val();
        for k in 0..self.writing.len() {
            self.writing[k].next =
                self.storing[k].val() || (self.writing[k].val() && self.step.val() != LAST_STEP);
            if self.storing[k].val() {
                self.tap[k].next = self.path.tap.val();
                self.shift[k].next = self.scaler.shift.val();
                join!(self.scaler => share(self, k): weight);
            }
            self.cancel_write[2 * k].next = self.writing[k].val();
            self.cancel_write[2 * k + 1].next = self.writing[k].val();
            join!(self.scaler => share(self, k): cancel);
        }
    }
}
