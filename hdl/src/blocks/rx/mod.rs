//! The whole receiver: converter samples in, secure timestamp out.

mod attempt;
mod beat_delay;
mod code_copy;
mod correlator;
mod earliest;
mod estimate;
mod fold;
pub mod front;
mod headroom;
mod lanes;
mod level;
mod path;
mod picker;
mod planner;
mod points;
mod power;
mod readout;
mod scaler;
mod schedule;
mod stamp;
mod survey;
mod tap_store;
#[cfg(test)]
mod tests;
pub mod widths;
mod window;

use self::attempt::Attempt;
use self::beat_delay::BeatDelay;
use self::fold::Fold;
use self::front::Front;
use self::planner::Planner;
use self::schedule::CORE_DELAY_CLOCKS;
use self::stamp::Stamp;
use self::widths::*;
use self::window::Window;
use super::Core;
use crate::parts::Delay;
use crate::prelude::*;

/// The front end's state while it follows SYNC, and from the SFD to the end of the STS.
const TRACK: i64 = 2;
const COAST: i64 = 3;
/// From the front end to the fold. The rest of the way to the core is in two parts, which fill their RAMs.
const TO_FOLD_CLOCKS: u32 = 256 + Fold::LEAD_CLOCKS;
const LONG_CLOCKS: u32 = 2049;
/// A write to the layout is a stop, which uses up a V on the next clock. That V has the old layout.
const LAYOUT_CLOCKS: u32 = 2;

/// The front end, the channel estimate, the choice of candidates, the core and the timestamp, on
/// plain ports.
#[derive(Block, Default)]
pub struct Receiver {
    /// Stops listening and clears the result. The key stays, and V moves only as for a stop.
    pub rst: Flag<In>,
    /// A free-running count of clocks.
    pub now: Num<In>,
    /// 8 samples, earliest first, signed, each I then Q.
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

    /// The preamble code, 9 to 32. A change takes 131 clocks.
    pub code: Num<In>,
    /// The UWB channel, 1 to 15.
    pub channel: Num<In>,
    /// Symbols in SYNC, 32 or more.
    pub sync_symbols: Num<In>,
    /// Symbols in the SFD, 4 to 32.
    pub sfd_length: Num<In>,
    /// The SFD's symbols that are not 0. Bit 0 is the first.
    pub sfd_nonzero: Num<In>,
    /// Those that are -1.
    pub sfd_negative: Num<In>,
    /// 1 for a pulse every 16 samples, 0 for every 8.
    pub bprf: Flag<In>,
    /// A segment has 16384 << length_code samples, 0 to 4.
    pub length_code: Num<In>,
    /// Segments after the first.
    pub extra_segments: Num<In>,
    /// Every lane's threshold.
    pub threshold: Num<In>,
    /// The largest clock offset that is not refused, in units of 2^-26.
    pub clock_limit: Num<In>,
    /// How long a pulse takes to rise to its peak. The rise that was built counts if it is longer.
    pub rise_ticks: Num<In>,
    /// The largest headroom that is not refused, or 0 for no limit.
    pub max_headroom_ticks: Num<In>,
    /// How long listen_once waits for an SFD, or 0 for ever.
    pub timeout_clocks: Num<In>,
    /// The AES key. Its first byte is in the high bits.
    pub key: Bus<In>,
    /// Writes each byte of key, and stops.
    pub key_load: Bus<In, bool>,
    /// V. Its low 32 bits are the counter.
    pub v: Bus<In>,
    /// Writes each byte of v, and stops.
    pub v_load: Bus<In, bool>,

    /// High for one clock when the result changes.
    pub done: Flag<Out>,
    /// 0 if the packet is secure, or else why not.
    pub cause: Num<Out>,
    /// When RMARKER came on the earliest path that was accepted. 0 unless secure.
    pub rmarker_ticks: Num<Out>,
    /// How much earlier than the truth an attacker could have made that.
    pub headroom_ticks: Num<Out>,
    /// When RMARKER came on the strongest path. It is not secure.
    pub strongest_ticks: Num<Out>,
    /// The strongest path's signal-to-noise ratio, signed, with 128 to a factor of 2.
    pub snr: Num<Out>,
    /// Signed, in units of 2^-26. A fast transmitter is positive.
    pub clock_offset: Num<Out>,
    /// Signed, in units of 2^-24 turns a clock.
    pub carrier_offset: Num<Out>,
    /// The digital gain.
    pub gain_step: Num<Out>,
    /// The low 32 bits of the packet's V.
    pub counter: Num<Out>,
    /// Each lane's verdict.
    pub accept: Bus<Out, bool>,
    /// The lane that was stamped.
    pub lane: Num<Out>,

    /// Which tap of the last channel estimate to show.
    pub tap_index: Num<In>,
    /// That tap, signed, 4 clocks later, unless paths are being picked.
    pub tap_re: Num<OutReg>,
    /// Its imaginary part.
    pub tap_im: Num<OutReg>,
    /// The level of the estimate's noise.
    pub noise_level: Num<Out>,
    /// Each lane's candidate, after tap 0.
    pub position_ticks: Bus<Out>,
    /// Each lane has a candidate.
    pub used: Bus<Out, bool>,
    /// Each lane's pulses at the first test that passed. Only a sequential core has it.
    pub accept_pulses: Bus<Out>,

    /// A packet would be received.
    pub listening: Flag<Out>,
    /// A packet is between its SFD and its result.
    pub busy: Flag<OutReg>,
    /// The core could start a packet.
    pub ready: Flag<Out>,
    /// A whole key has been written since the last wipe.
    pub keyed: Flag<Out>,
    /// The low 32 bits of the next packet's V.
    pub next_counter: Num<Out>,
    /// What the front end is doing.
    pub state: Num<Out>,
    /// High for one clock when a preamble ends with no SFD.
    pub missing_sfd: Flag<Out>,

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
    sample_bits: Num<Const>,
    energy_shift: Num<Const>,

    late_bprf: Delay<bool>,
    late_length_code: Delay<i64>,
    late_extra_segments: Delay<i64>,
    window: Window,
    front: Front,
    fold_delay: BeatDelay,
    long_delay: BeatDelay,
    core_delay: BeatDelay,
    planner: Planner,
    core: Core,
    attempt: Attempt,
    stamp: Stamp,
}

impl Receiver {
    pub fn new(core: &CoreParams) -> Self {
        let lanes = core.lanes;
        Self {
            now: unsigned(NOW_BITS),
            beat: signed(core.radio.unwrap_or_default().adc_bits).bus(PARTS * BEAT_SAMPLES),
            code: unsigned(CODE_BITS),
            channel: unsigned(CHANNEL_BITS),
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            sfd_negative: unsigned(SFD_BITS),
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            threshold: unsigned(WORD_BITS),
            clock_limit: unsigned(CLOCK_LIMIT_BITS),
            rise_ticks: unsigned(RISE_BITS),
            max_headroom_ticks: unsigned(HEADROOM_BITS),
            timeout_clocks: unsigned(TIMEOUT_BITS),
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            cause: unsigned(CAUSE_BITS),
            rmarker_ticks: unsigned(TICKS_BITS),
            headroom_ticks: unsigned(HEADROOM_BITS),
            strongest_ticks: unsigned(TICKS_BITS),
            snr: signed(SNR_BITS),
            clock_offset: signed(OFFSET_BITS),
            carrier_offset: signed(OFFSET_BITS),
            gain_step: unsigned(GAIN_STEP_BITS),
            counter: unsigned(COUNTER_BITS),
            accept: flag().bus(lanes),
            lane: unsigned(LANE_BITS),
            tap_index: unsigned(TAP_INDEX_BITS),
            tap_re: signed(ESTIMATE_BITS),
            tap_im: signed(ESTIMATE_BITS),
            noise_level: unsigned(NOISE_LEVEL_BITS),
            position_ticks: unsigned(POSITION_BITS).bus(lanes),
            used: flag().bus(lanes),
            accept_pulses: unsigned(PULSES_BITS).bus(if core.sequential { lanes } else { 0 }),
            next_counter: unsigned(COUNTER_BITS),
            state: unsigned(STATE_BITS),
            packet_origin_ticks: unsigned(TICKS_BITS),
            packet_clock_offset: signed(OFFSET_BITS),
            packet_carrier_offset: signed(OFFSET_BITS),
            packet_gain_step: unsigned(GAIN_STEP_BITS),
            packet_noise_level: unsigned(NOISE_LEVEL_BITS),
            sample_bits: constant(core.sample_bits),
            energy_shift: constant(if core.energy_rule { core.clamp_bits + 1 } else { 0 }),
            late_bprf: Delay::new(flag(), LAYOUT_CLOCKS),
            late_length_code: Delay::new(unsigned(LENGTH_CODE_BITS), LAYOUT_CLOCKS),
            late_extra_segments: Delay::new(unsigned(EXTRA_SEGMENTS_BITS), LAYOUT_CLOCKS),
            window: Window::new(),
            front: Front::new(core),
            fold_delay: BeatDelay::new(TO_FOLD_CLOCKS),
            long_delay: BeatDelay::new(LONG_CLOCKS),
            core_delay: BeatDelay::new(CORE_DELAY_CLOCKS - TO_FOLD_CLOCKS - LONG_CLOCKS),
            planner: Planner::new(core),
            core: Core::new(core),
            attempt: Attempt::new(core),
            stamp: Stamp::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Receiver {
    fn update(&mut self) {
        join!(self => self.window: rst, listen, listen_once, code, channel, sync_symbols,
            sfd_length, sfd_nonzero, length_code, timeout_clocks, occupied);
        self.window.stop.next = self.rst.val()
            || self.stop.val()
            || self.wipe.val()
            || self.key_load.any()
            || self.v_load.any();
        self.window.counter_written.next = self.v_load.to_bits() & 0xf != 0;
        self.following.next = self.state.val() == TRACK
            || (self.following.val() && self.state.val() == COAST && !self.front.found.val());
        self.window.expecting.next = self.following.val() || self.planner.planning.val();
        join!(self.planner => self.window: due);
        join!(self.window => self: listening);
        self.occupied.next =
            self.state.val() == COAST || self.planner.planning.val() || self.attempt.busy.val();
        self.busy.next = self.occupied.val() || self.window.start.val();
        join!(self => self.late_bprf: now = bprf);
        join!(self => self.late_length_code: now = length_code);
        join!(self => self.late_extra_segments: now = extra_segments);

        join!(self => self.front: now, beat, lost, code, channel, sync_symbols, sfd_length,
            sfd_nonzero, sfd_negative, length_code, extra_segments);
        join!(self.window => self.front: listen = seeking, stop = stopping);
        join!(self.front => self: state, missing_sfd);
        join!(self.front => self.fold_delay: samples, mark = spoiled);
        join!(self.fold_delay => self.long_delay: samples = late_samples, mark = late_mark);
        join!(self.long_delay => self.core_delay: samples = late_samples, mark = late_mark);

        self.planner.stop.next = !self.listening.val();
        join!(self => self.planner: bprf, host_index = tap_index);
        join!(self.front => self.planner: code_write, code_index, code_element, short_code,
            symbol = fold, first_symbol = fold_first, found);
        join!(self.fold_delay => self.planner: samples = late_samples);
        join!(self.planner => self: noise_level);
        join!(share(self.planner, 0) => self: tap_re = host_tap, used, position_ticks);
        join!(share(self.planner, 1) => self: tap_im = host_tap);
        if self.planner.pick.val() {
            join!(self.front => self: packet_origin_ticks = origin_ticks,
                packet_clock_offset = clock_offset, packet_carrier_offset = carrier_offset,
                packet_gain_step = gain_step);
            join!(self.planner => self: packet_noise_level = noise_level);
        }

        join!(self => self.core: key, key_load, key_wipe = wipe, v, v_load);
        join!(self.late_bprf => self.core: bprf = late);
        join!(self.late_length_code => self.core: length_code = late);
        join!(self.late_extra_segments => self.core: extra_segments = late);
        join!(self.planner => self.core: tap, weight, shift, cancel_write, cancel_index, cancel);
        join!(self.window => self.core: start = spend);
        join!(self.attempt => self.core: armed);
        /// A start that the core takes in reset would use up no V.
        self.core.rst.next = self.rst.val() && !self.window.spend.val();
        self.core.halt.next = self.rst.val() || self.attempt.ended.val();
        self.core.valid.next = true;
        self.core.lost.next = false;
        self.core.start_phase.next = 0;
        for k in 0..self.accept.len() {
            self.core.threshold[k].next = self.threshold.val();
            self.core.energy_shift[k].next = self.energy_shift.val();
        }
        for i in 0..self.beat.len() {
            self.core.samples[i].next =
                (self.core_delay.late_samples[i].val() << self.sample_bits.val()) >> STREAM_BITS;
        }
        join!(self.core => self: ready, keyed, next_counter = counter);
        for k in 0..self.accept_pulses.len() {
            self.accept_pulses[k].next = 0;
            if self.accept[k].val() {
                self.accept_pulses[k].next = self.core.accept_pulses[k].val();
            }
        }

        join!(self => self.attempt: rst, clock_offset = packet_clock_offset, clock_limit,
            threshold, ready, next_counter, stamped = done);
        join!(self.late_length_code => self.attempt: length_code = late);
        join!(self.late_extra_segments => self.attempt: extra_segments = late);
        join!(self.window => self.attempt: start, packet, refuse, stopping);
        join!(self.planner => self.attempt: replanning);
        join!(self.core_delay => self.attempt: spoiled = late_mark);

        join!(self => self.stamp: rst, clock_limit, rise_ticks, max_headroom_ticks,
            origin_ticks = packet_origin_ticks, packet_clock_offset,
            packet_carrier_offset, packet_gain_step, noise_level = packet_noise_level);
        join!(self.late_bprf => self.stamp: bprf = late);
        join!(self.late_length_code => self.stamp: length_code = late);
        join!(self.late_extra_segments => self.stamp: extra_segments = late);
        join!(self.attempt => self.stamp: busy, ended, end_cause = cause, has_packet,
            packet_counter = counter);
        join!(self.planner => self.stamp: used, positions = position_ticks, levels = level,
            taps = tap);
        join!(self.core => self.stamp: core_accept = accept, pulses = accept_pulses);
        join!(self.stamp => self: done, cause, rmarker_ticks, headroom_ticks, strongest_ticks, snr,
            clock_offset, carrier_offset, gain_step, counter, accept, lane);
    }
}
