//! The whole receiver: converter samples in, secure timestamp out.

mod aim;
mod attempt;
mod beat_delay;
mod bound;
mod code_copy;
mod correlator;
mod down_converter;
mod earliest;
mod edge;
mod edge_delay;
mod estimate;
mod fold;
pub mod front;
mod headroom;
mod interfaces;
mod lanes;
mod least;
mod level;
mod path;
mod picker;
mod planner;
mod points;
mod power;
mod readout;
mod scaler;
mod schedule;
mod shared_threshold;
mod span;
mod stamp;
mod survey;
mod tap_store;
#[cfg(test)]
mod tests;
pub mod widths;
mod window;

use self::attempt::Attempt;
use self::beat_delay::BeatDelay;
use self::bound::{CORE_DELAY_CLOCKS, FOLD_DELAY_CLOCKS};
pub use self::down_converter::DownConverter;
use self::edge::EdgeLane;
use self::edge_delay::EdgeDelay;
use self::fold::Fold;
use self::front::{COAST, Front, TRACK};
pub use self::interfaces::{RxResult, RxStatus};
use self::planner::Planner;
use self::shared_threshold::SharedThreshold;
use self::span::Span;
use self::stamp::Stamp;
use self::widths::*;
use self::window::Window;
use super::Core;
use crate::prelude::*;
use crate::registers::{rx_layout, rx_settings};

/// From the front end to the fold. The rest of the way to the core is in two parts, which fill their RAMs.
const TO_FOLD_CLOCKS: u32 = FOLD_DELAY_CLOCKS + Fold::LEAD_CLOCKS;
const LONG_CLOCKS: u32 = BeatDelay::LONG_CLOCKS;

/// The front end, the channel estimate, the choice of candidates, the core and the timestamp, on
/// plain ports.
#[derive(Block, Default)]
pub struct Receiver {
    /// Stops listening and clears the result. The key stays, and V moves only as for a stop.
    pub rst: Flag<In>,
    /// A free-running count of clocks.
    pub now: Num<In>,
    /// The converter's words, earliest first, signed: I then Q of 8 samples, or real samples.
    pub beat: Bus<In>,
    /// The beat is missing, or the converter overflowed.
    pub lost: Flag<In>,

    /// A pulse: listen for every packet.
    pub listen: Flag<In>,
    /// A pulse: listen for one packet, or until the time-out.
    pub listen_once: Flag<In>,
    /// A pulse: stop listening, and abort any packet. It must come with every write to a setting.
    /// It uses up the V of a window, or of a packet that has been heard.
    pub stop: Flag<In>,
    /// A pulse: stop, and erase the key.
    pub wipe: Flag<In>,

    pub settings: Settings<In>,
    /// The AES key. Its first byte is in the high bits.
    pub key: Bus<In>,
    /// Writes each byte of key, and stops.
    pub key_load: Bus<In, bool>,
    /// V. Its low 32 bits are the counter.
    pub v: Bus<In>,
    /// Writes each byte of v, and stops.
    pub v_load: Bus<In, bool>,

    pub result: RxResult<Out>,
    pub status: RxStatus<Out>,

    /// Something is between an SFD and a result.
    occupied: Flag<Wire>,
    /// The front end has followed a SYNC, and has yet to give its packet to the planner.
    following: Flag<Reg>,
    /// The packet's own values, as the next SFD may come before its result.
    packet_origin_ticks: Num<Reg>,
    packet_clock_offset: Num<Reg>,
    packet_carrier_offset: Num<Reg>,
    packet_gain_step: Num<Reg>,
    packet_noise_level: Num<Reg>,
    /// A write to the layout is a stop, which uses up a V on the next clock. That V has the old layout.
    last_layout: Settings<Reg>,
    old_layout: Settings<Reg>,
    /// Every lane's.
    lane_threshold: Num<Wire>,
    sample_bits: Num<Const>,
    energy_shift: Num<Const>,

    window: Window,
    down_converter: Vec<DownConverter>,
    span: Span,
    front: Front,
    fold_delay: BeatDelay,
    long_delay: BeatDelay,
    core_delay: BeatDelay,
    planner: Planner,
    core: Core,
    edge_delay: Vec<EdgeDelay>,
    shared_threshold: Vec<SharedThreshold>,
    edge: Vec<EdgeLane>,
    attempt: Attempt,
    stamp: Stamp,
}

impl Receiver {
    pub fn new(core: &CoreParams) -> Self {
        let (radio, has_edge) = (core.radio.unwrap_or_default(), core.has_edge_lane());
        Self {
            now: unsigned(NOW_BITS),
            beat: signed(radio.adc_bits).bus(radio.adc_words()),
            settings: rx_settings(),
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            result: RxResult::new(core),
            status: RxStatus::new(core),
            packet_origin_ticks: unsigned(TICKS_BITS),
            packet_clock_offset: signed(OFFSET_BITS),
            packet_carrier_offset: signed(OFFSET_BITS),
            packet_gain_step: unsigned(GAIN_STEP_BITS),
            packet_noise_level: unsigned(NOISE_LEVEL_BITS),
            lane_threshold: unsigned(WORD_BITS),
            sample_bits: constant(core.sample_bits),
            energy_shift: constant(if core.energy_rule { core.clamp_bits + 1 } else { 0 }),
            last_layout: rx_layout(),
            old_layout: rx_layout(),
            window: Window::new(core),
            down_converter: only_if(radio.has_real_adc(), || DownConverter::new(core)),
            span: Span::new(),
            front: Front::new(core),
            fold_delay: BeatDelay::new(TO_FOLD_CLOCKS),
            long_delay: BeatDelay::new(LONG_CLOCKS),
            core_delay: BeatDelay::new(CORE_DELAY_CLOCKS - TO_FOLD_CLOCKS - LONG_CLOCKS),
            planner: Planner::new(core),
            core: if has_edge { Core::new(core).showing_sts() } else { Core::new(core) },
            edge_delay: only_if(has_edge, EdgeDelay::new),
            shared_threshold: only_if(has_edge, || SharedThreshold::new(core)),
            edge: only_if(has_edge, || EdgeLane::new(core)),
            attempt: Attempt::new(core),
            stamp: Stamp::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Receiver {
    fn update(&mut self) {
        join!(self => self.window: rst, listen, listen_once, occupied);
        join!(self.settings => self.window);
        self.window.stop.next = self.rst.val()
            || self.stop.val()
            || self.wipe.val()
            || self.key_load.any()
            || self.v_load.any();
        self.window.counter_written.next = self.v_load.to_bits() & 0xf != 0;
        self.following.next = self.status.state.val() == TRACK
            || (self.following.val()
                && self.status.state.val() == COAST
                && !self.front.found.val());
        self.window.expecting.next = self.following.val() || self.planner.planning.val();
        join!(self.planner => self.window: due);
        join!(self.window => self.status: listening);
        self.occupied.next = self.status.state.val() == COAST
            || self.planner.planning.val()
            || self.attempt.busy.val();
        self.status.busy.next = self.occupied.val() || self.window.start.val();

        for i in 0..self.down_converter.len() {
            join!(self.settings => self.down_converter[i]);
            join!(self => self.down_converter[i]: words = beat, words_lost = lost);
            join!(self.down_converter[i] => self.front: beat, lost);
        }
        for _complex in self.down_converter.len()..1 {
            join!(self => self.front: beat, lost);
        }
        join!(self.settings => self.span);
        join!(self.span => self.front: span_units);
        join!(self => self.front: now, settings);
        join!(self.window => self.front: listen = seeking, stop = stopping);
        join!(self.front => self.status: state, missing_sfd);
        join!(self.front => self.fold_delay: samples, mark = spoiled);
        join!(self.fold_delay => self.long_delay: samples = late_samples, mark = late_mark);
        join!(self.long_delay => self.core_delay: samples = late_samples, mark = late_mark);

        self.planner.stop.next = !self.status.listening.val();
        join!(self.settings => self.planner);
        join!(self => self.planner: clock_offset = packet_clock_offset);
        join!(self.status => self.planner: host_index = tap_index);
        join!(self.front => self.planner: code_write, code_index, code_element, short_code,
            symbol = fold, first_symbol = fold_first, found);
        join!(self.fold_delay => self.planner: samples = late_samples);
        join!(self.planner => self.status: noise_level);
        join!(share(self.planner, 0) => self.status: tap_re = host_tap, used, position_ticks);
        join!(share(self.planner, 1) => self.status: tap_im = host_tap);
        if self.planner.pick.val() {
            join!(self.front => self: packet_origin_ticks = origin_ticks,
                packet_clock_offset = clock_offset, packet_carrier_offset = carrier_offset,
                packet_gain_step = gain_step);
            join!(self.planner => self: packet_noise_level = noise_level);
        }

        join!(self => self.core: key, key_load, key_wipe = wipe, v, v_load);
        join!(self.settings => self.last_layout);
        join!(self.last_layout => self.old_layout);
        join!(self.old_layout => self.core);
        join!(self.planner => self.core: tap, weight, shift, cancel_write, cancel_index, cancel);
        join!(self.window => self.core: start = spend);
        join!(self.attempt => self.core: armed);
        /// A start that the core takes in reset would use up no V.
        self.core.rst.next = self.rst.val() && !self.window.spend.val();
        self.core.halt.next = self.rst.val() || self.attempt.ended.val();
        self.core.valid.next = true;
        self.core.lost.next = false;
        self.core.start_phase.next = 0;
        self.lane_threshold.next = self.settings["threshold"].val();
        for i in 0..self.shared_threshold.len() {
            join!(self.settings => self.shared_threshold[i]);
            join!(self.shared_threshold[i] => self: lane_threshold = raised);
        }
        for k in 0..self.result.accept.len() {
            self.core.threshold[k].next = self.lane_threshold.val();
            self.core.energy_shift[k].next = self.energy_shift.val();
        }
        for i in 0..self.core.samples.len() {
            self.core.samples[i].next =
                (self.core_delay.late_samples[i].val() << self.sample_bits.val()) >> STREAM_BITS;
        }
        join!(self.core => self.status: ready, keyed, next_counter = counter);
        for k in 0..self.status.accept_pulses.len() {
            self.status.accept_pulses[k].next = 0;
            if self.result.accept[k].val() {
                self.status.accept_pulses[k].next = self.core.accept_pulses[k].val();
            }
        }

        for i in 0..self.edge.len() {
            join!(self.front => self.edge_delay[i]: rotated);
            join!(self.edge_delay[i] => self.edge[i]: samples = late_samples);
            join!(self => self.edge[i]: now, origin_ticks = packet_origin_ticks,
                threshold = lane_threshold);
            join!(self.window => self.edge[i]: start = spend);
            join!(self.planner => self.edge[i]: aim_ticks);
            join!(share(self.planner, 0) => self.edge[i]: weight);
            join!(self.core => self.edge[i]: sts_valid = shown_valid, sts_negative = shown_negative);
            join!(self.edge[i] => self.stamp: edge_accept = accept, edge_pulses = accept_pulses,
                edge_read_ticks = read_ticks);
        }
        for _none in self.edge.len()..1 {
            self.stamp.edge_accept.next = false;
            self.stamp.edge_pulses.next = 0;
            self.stamp.edge_read_ticks.next = 0;
        }

        join!(self => self.attempt: rst, clock_offset = packet_clock_offset);
        join!(self.settings => self.attempt);
        join!(self.old_layout => self.attempt);
        join!(self.core => self.attempt: ready, next_counter = counter);
        join!(self.result => self.attempt: stamped = done);
        join!(self.window => self.attempt: start, packet, refuse, stopping);
        join!(self.planner => self.attempt: replanning);
        join!(self.core_delay => self.attempt: spoiled = late_mark);

        join!(self => self.stamp: rst, origin_ticks = packet_origin_ticks, packet_clock_offset,
            packet_carrier_offset, packet_gain_step, noise_level = packet_noise_level);
        join!(self.settings => self.stamp);
        join!(self.old_layout => self.stamp);
        join!(self.attempt => self.stamp: busy, ended, end_cause = cause, has_packet,
            packet_counter = counter);
        join!(self.planner => self.stamp: used, positions = position_ticks, levels = level,
            taps = tap);
        join!(self.core => self.stamp: core_accept = accept, pulses = accept_pulses);
        join!(self.stamp => self: result);
    }
}
