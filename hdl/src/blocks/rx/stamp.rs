//! The result: the timestamp and its headroom, or why there is none.
//!
//! The timestamp is the path's position plus the time of tap 0, which was fixed when the SFD ended.
//! The rise, both limits and the layout are those of the packet's start. At power-up and after a
//! reset the cause is `aborted`, so a cause of 0 always has an accept behind it.

use firstpath_model::radio::rx::Cause;

use super::attempt::{ABORTED, JUDGED};
use super::earliest::Earliest;
use super::headroom::Headroom;
use super::interfaces::RxResult;
use super::least::Least;
use super::widths::*;
use crate::prelude::*;
use crate::registers::rx_settings;

const SECURE: i64 = Cause::Secure as i64;
const TOO_MUCH_HEADROOM: i64 = Cause::Headroom as i64;
/// The step on which the earliest path is shown.
const CHOSEN_STEP: i64 = Earliest::LATENCY_CLOCKS as i64;

/// Gives the result a fixed time after an attempt ends, and holds it until the next. There is a
/// timestamp only if a lane with a path accepted and the headroom is within the limit.
#[derive(Block, Default)]
pub struct Stamp {
    /// Drops a result that is on its way, and clears the one that is held.
    pub rst: Flag<In>,
    /// The attempt's.
    pub busy: Flag<In>,
    pub ended: Flag<In>,
    pub end_cause: Num<In>,
    pub has_packet: Flag<In>,
    pub packet_counter: Num<In>,
    pub settings: Settings<In>,
    /// What SYNC gave.
    pub origin_ticks: Num<In>,
    pub packet_clock_offset: Num<In>,
    pub packet_carrier_offset: Num<In>,
    pub packet_gain_step: Num<In>,
    pub noise_level: Num<In>,
    pub used: Bus<In, bool>,
    pub positions: Bus<In>,
    pub levels: Bus<In>,
    pub taps: Bus<In>,
    /// The core's.
    pub core_accept: Bus<In, bool>,
    pub pulses: Bus<In>,
    /// The edge lane's.
    pub edge_accept: Flag<In>,
    pub edge_pulses: Num<In>,
    pub edge_read_ticks: Num<In>,

    pub result: RxResult<OutReg>,

    /// They hold while busy.
    frozen: Settings<Reg>,
    /// Clocks since the end, or 0 once the result is out.
    step: Num<Reg>,
    finishing: Flag<Reg>,
    judged: Flag<Wire>,
    accepted: Bus<Wire, bool>,
    validated: Flag<Wire>,
    too_much: Flag<Reg>,
    last_step: Num<Const>,
    earliest: Earliest,
    least: Least,
    margin: Headroom,
}

impl Stamp {
    /// From `ended` to the result.
    pub fn latency_clocks(core: &CoreParams) -> u32 {
        Earliest::LATENCY_CLOCKS + Least::latency_clocks(core) + 2
    }

    pub fn new(core: &CoreParams) -> Self {
        let (lanes, paths) = (core.lanes, paths(core));
        let last_step = Self::latency_clocks(core) - 2;
        Self {
            end_cause: unsigned(CAUSE_BITS),
            packet_counter: unsigned(COUNTER_BITS),
            settings: rx_settings(),
            origin_ticks: unsigned(TICKS_BITS),
            packet_clock_offset: signed(OFFSET_BITS),
            packet_carrier_offset: signed(OFFSET_BITS),
            packet_gain_step: unsigned(GAIN_STEP_BITS),
            noise_level: unsigned(NOISE_LEVEL_BITS),
            used: flag().bus(paths),
            positions: unsigned(POSITION_BITS).bus(paths),
            levels: unsigned(LEVEL_BITS).bus(paths),
            taps: unsigned(TAP_BITS).bus(lanes),
            core_accept: flag().bus(lanes),
            pulses: unsigned(PULSES_BITS).bus(if core.sequential { lanes } else { 0 }),
            edge_pulses: unsigned(PULSES_BITS),
            edge_read_ticks: signed(READ_BITS),
            result: RxResult {
                cause: unsigned(CAUSE_BITS).initially(ABORTED),
                ..RxResult::new(core)
            },
            frozen: rx_settings(),
            step: unsigned(bits_for(last_step.into())),
            accepted: flag().bus(lanes),
            last_step: constant(last_step),
            earliest: Earliest::new(core),
            least: Least::new(core),
            margin: Headroom::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Stamp {
    fn update(&mut self) {
        if !self.busy.val() {
            join!(self.settings => self.frozen);
        }
        if self.rst.val() || self.step.val() == self.last_step.val() {
            self.step.next = 0;
        } else if self.ended.val() || self.step.val() != 0 {
            self.step.next = wrap(self.step.val() + 1);
        }
        self.finishing.next = self.step.val() == self.last_step.val() && !self.rst.val();
        self.result.done.next = self.finishing.val() && !self.rst.val();

        self.judged.next = self.end_cause.val() == JUDGED;
        for k in 0..self.accepted.len() {
            self.accepted[k].next =
                self.judged.val() && self.used[k].val() && self.core_accept[k].val();
        }
        join!(self => self.earliest: start = ended, accept = accepted, positions, levels);
        self.validated.next = self.judged.val() && self.earliest.found.val();

        self.least.start.next = self.step.val() == CHOSEN_STEP;
        join!(self => self.least: accept = accepted, taps, pulses, applied_offset = packet_clock_offset,
            edge_accept, edge_pulses, edge_read_ticks);
        join!(self.frozen => self.margin);
        join!(self.earliest => self.margin: position_ticks);
        join!(self.least => self.margin: read_ticks, accept_pulses, clock_offset);
        join!(self.margin => self.least: headroom_ticks);
        self.too_much.next = self.frozen["max_headroom_ticks"].val() != 0
            && self.least.least_ticks.val() > self.frozen["max_headroom_ticks"].val();

        if self.finishing.val() {
            join!(self => self.result: cause = end_cause, counter = packet_counter, accept = accepted,
                clock_offset = packet_clock_offset, carrier_offset = packet_carrier_offset,
                gain_step = packet_gain_step);
            if self.validated.val() && self.too_much.val() {
                self.result.cause.next = TOO_MUCH_HEADROOM;
            } else if self.validated.val() {
                self.result.cause.next = SECURE;
            }
            self.result.rmarker_ticks.next =
                wrap(self.origin_ticks.val() + self.earliest.position_ticks.val());
            self.result.headroom_ticks.next = self.least.least_ticks.val();
            self.result.lane.next = self.earliest.lane.val();
            self.result.snr.next = self.earliest.level.val() - self.noise_level.val();
            for last in (self.positions.len() - 1)..self.positions.len() {
                self.result.strongest_ticks.next =
                    wrap(self.origin_ticks.val() + self.positions[last].val());
            }
        }
        if self.rst.val()
            || (self.finishing.val() && (!self.validated.val() || self.too_much.val()))
        {
            self.result.rmarker_ticks.next = 0;
        }
        if self.rst.val() || (self.finishing.val() && !self.validated.val()) {
            self.result.headroom_ticks.next = 0;
            self.result.lane.next = 0;
        }
        if self.rst.val() || (self.finishing.val() && !self.has_packet.val()) {
            self.result.strongest_ticks.next = 0;
            self.result.snr.next = 0;
            self.result.clock_offset.next = 0;
            self.result.carrier_offset.next = 0;
            self.result.gain_step.next = 0;
        }
        if self.rst.val() {
            self.result.cause.next = ABORTED;
            for k in 0..self.result.accept.len() {
                self.result.accept[k].next = false;
            }
        }
    }
}
