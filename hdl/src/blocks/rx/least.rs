//! The least headroom over the lanes that accepted.
//!
//! Each of them shows how late the first path can be, and all of those limits hold together, as the
//! lanes share rho.

use firstpath_model::radio::TICKS_PER_SAMPLE;

use super::bound::LOOK_AHEAD_SAMPLES;
use super::headroom::Headroom;
use super::widths::*;
use crate::prelude::*;

const SAMPLE_TICKS_BITS: u32 = TICKS_PER_SAMPLE.ilog2();
const LOOK_AHEAD_TAPS: i64 = LOOK_AHEAD_SAMPLES as i64;
/// A turn has a clock for its operands, and then the headroom's.
const TURN_BITS: u32 = (1 + Headroom::LATENCY_CLOCKS).ilog2();
const TURN_MASK: i64 = (1 << TURN_BITS) - 1;
const MOST_TICKS: i64 = (1 << HEADROOM_BITS) - 1;

const _: () = assert!(1 << TURN_BITS == 1 + Headroom::LATENCY_CLOCKS);

/// Shows each lane to the headroom block in turn, and then the edge lane, and keeps the least.
#[derive(Block, Default)]
pub struct Least {
    pub start: Flag<In>,
    /// For each lane.
    pub accept: Bus<In, bool>,
    pub taps: Bus<In>,
    pub pulses: Bus<In>,
    /// The one that the resampler applied.
    pub applied_offset: Num<In>,
    pub edge_accept: Flag<In>,
    pub edge_pulses: Num<In>,
    pub edge_read_ticks: Num<In>,
    /// The operands of the lane whose turn it is.
    pub read_ticks: Num<OutReg>,
    pub accept_pulses: Num<OutReg>,
    pub clock_offset: Num<OutReg>,
    /// Its headroom.
    pub headroom_ticks: Num<In>,
    pub least_ticks: Num<OutReg>,

    step: Num<Reg>,
    turn: Num<Wire>,
    tap: Num<Wire>,
    /// That lane accepted.
    counts: Flag<Reg>,
    /// Taken with start, as its operands hold still only once it has accepted.
    edge_counts: Flag<Reg>,
    taking: Flag<Wire>,
    edge_turn: Num<Const>,
    last_step: Num<Const>,
}

impl Least {
    /// From `start` to the result.
    pub fn latency_clocks(core: &CoreParams) -> u32 {
        ((core.lanes + 1) << TURN_BITS) + 2
    }

    pub fn new(core: &CoreParams) -> Self {
        let last_step = Self::latency_clocks(core) - 1;
        let step_bits = bits_for(last_step.into());
        Self {
            accept: flag().bus(core.lanes),
            taps: unsigned(TAP_BITS).bus(core.lanes),
            pulses: unsigned(PULSES_BITS).bus(if core.sequential { core.lanes } else { 0 }),
            applied_offset: signed(OFFSET_BITS),
            edge_pulses: unsigned(PULSES_BITS),
            edge_read_ticks: signed(READ_BITS),
            read_ticks: signed(READ_BITS),
            accept_pulses: unsigned(PULSES_BITS),
            clock_offset: signed(OFFSET_BITS),
            headroom_ticks: unsigned(HEADROOM_BITS),
            least_ticks: unsigned(HEADROOM_BITS),
            step: unsigned(step_bits).initially(last_step.into()),
            turn: unsigned(step_bits - TURN_BITS),
            tap: unsigned(TAP_BITS),
            edge_turn: constant(core.lanes),
            last_step: constant(last_step),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Least {
    fn update(&mut self) {
        self.turn.next = self.step.val() >> TURN_BITS;
        self.counts.next = false;
        self.accept_pulses.next = 0;
        for k in 0..self.accept.len() {
            if self.turn.val().index() == k {
                self.counts.next = self.accept[k].val();
            }
            if k == 0 || self.turn.val().index() == k {
                self.tap.next = self.taps[k].val();
            }
        }
        for k in 0..self.pulses.len() {
            if k == 0 || self.turn.val().index() == k {
                self.accept_pulses.next = self.pulses[k].val();
            }
        }
        self.read_ticks.next = (self.tap.val() + LOOK_AHEAD_TAPS) << SAMPLE_TICKS_BITS;
        self.clock_offset.next = self.applied_offset.val();
        if self.turn.val() == self.edge_turn.val() {
            self.counts.next = self.edge_counts.val();
            join!(self => self: read_ticks = edge_read_ticks, accept_pulses = edge_pulses);
            self.clock_offset.next = 0;
        }

        self.taking.next = self.step.val() & TURN_MASK == 0
            && self.counts.val()
            && self.headroom_ticks.val() < self.least_ticks.val();
        if self.taking.val() {
            self.least_ticks.next = self.headroom_ticks.val();
        }
        if self.step.val() != self.last_step.val() {
            self.step.next = wrap(self.step.val() + 1);
        }
        if self.start.val() {
            self.step.next = 0;
            self.counts.next = false;
            self.least_ticks.next = MOST_TICKS;
            /// The edge lane is on the first lane's path, so it counts only if that one is stamped.
            self.edge_counts.next = self.edge_accept.val() && self.accept[0].val();
        }
    }
}
