//! The receiver's side of the bus.

use super::result_queue::ResultQueue;
use crate::blocks::rx::widths::*;
use crate::blocks::rx::{RxResult, RxStatus};
use crate::blocks::tx::DELAY_TICKS_BITS;
use crate::lang::circuit::Circuit;
use crate::parts::radio_register_file;
use crate::prelude::*;
use crate::registers::{Map, RECEIVER_TABLE, rx_settings};

/// The receiver's settings, commands and results as registers, and its interrupt.
///
/// Every port after irq has the name of the receiver's port that it joins.
#[derive(Block, Default)]
pub struct RxRegisters {
    pub rst: Flag<In>,
    pub write: Flag<In>,
    pub write_offset: Num<In>,
    /// It stays for a clock after write.
    pub write_data: Num<In>,
    pub write_strobes: Num<In>,
    pub read_offset: Num<In>,
    pub write_allowed: Flag<Out>,
    pub read_allowed: Flag<Out>,
    /// Up to five clocks behind read_offset, and 0 at any other page's address.
    pub read_data: Num<Out>,
    pub irq: Flag<OutReg>,

    pub listen: Flag<OutReg>,
    pub listen_once: Flag<OutReg>,
    /// Also on the first clock that a setting has its new value.
    pub stop: Flag<OutReg>,
    pub wipe: Flag<OutReg>,
    pub settings: Settings<Out>,
    pub key: Bus<Out>,
    pub key_load: Bus<OutReg, bool>,
    pub v: Bus<Out>,
    pub v_load: Bus<OutReg, bool>,

    pub result: RxResult<In>,
    pub status: RxStatus<In>,

    /// STOP or WIPE was written.
    halting: Flag<Wire>,
    /// As it was when listening began, so that a write cannot move a result that is on its way.
    listened_delay_ticks: Num<Reg>,
    /// The newest result's times, less the antenna delay.
    rmarker_at_antenna: Num<Reg>,
    strongest_at_antenna: Num<Reg>,
    missed_sfds: Num<Reg>,
    /// The lane that read_offset picks, and its diagnosis.
    read_lane: Num<Wire>,
    lane_position_ticks: Num<Reg>,
    lane_used: Flag<Reg>,
    lane_pulses_value: Num<Reg>,

    file: Circuit,
    queue: ResultQueue,
}

impl RxRegisters {
    pub fn new(core: &CoreParams) -> Self {
        let lanes = core.lanes;
        let title = Title::new("rx_register_file").purpose(
            "The receiver's settings, result and diagnosis, on the bus. The key and V pass through \
             to the core, and have no read path.",
        );
        Self {
            write_offset: unsigned(Map::ADDRESS_BITS),
            write_data: unsigned(WORD_BITS),
            write_strobes: unsigned(WORD_BYTES),
            read_offset: unsigned(Map::ADDRESS_BITS),
            read_data: unsigned(WORD_BITS),
            settings: rx_settings(),
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            result: RxResult::new(core),
            status: RxStatus::new(core),
            listened_delay_ticks: unsigned(DELAY_TICKS_BITS),
            rmarker_at_antenna: unsigned(TICKS_BITS),
            strongest_at_antenna: unsigned(TICKS_BITS),
            missed_sfds: unsigned(HALF_WORD_BITS),
            read_lane: unsigned(bits_for(u64::from(lanes) - 1)),
            lane_position_ticks: unsigned(POSITION_BITS),
            lane_pulses_value: unsigned(PULSES_BITS),
            file: radio_register_file(title, RECEIVER_TABLE, core),
            queue: ResultQueue::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for RxRegisters {
    fn update(&mut self) {
        join!(self => named(self.file): rst, write, write_offset, write_data, write_strobes,
            read_offset);
        join!(named(self.file) => self: write_allowed, read_allowed, read_data);

        self.halting.next =
            self.file["control_stop"].val() == 1 || self.file["control_wipe"].val() == 1;
        self.listen.next = self.file["control_listen"].val() == 1 && !self.halting.val();
        self.listen_once.next = self.file["control_listen_once"].val() == 1 && !self.halting.val();
        self.stop.next = self.halting.val() || self.file["setting_written"].val() == 1;
        join!(named(self.file) => self: wipe = control_wipe);
        join!(self.file => self.settings);
        for i in 0..self.key.len() {
            self.key_load[i].next = self.file["key_word_bytes"].val().get_bit(i);
            self.v_load[i].next = self.file["v_word_bytes"].val().get_bit(i);
            self.key[i].next = wrap(self.write_data.val() >> (8 * (i & 3)));
            self.v[i].next = wrap(self.write_data.val() >> (8 * (i & 3)));
        }

        join!(self => self.queue: rst);
        join!(self.result => self.queue: done);
        self.queue.newest_secure.next = self.result.cause.val() == 0;
        self.queue.newest_accept.next = self.result.accept.to_bits();
        join!(named(self.file) => self.queue: acknowledge = acknowledge_packet_written,
            acknowledged_packet = acknowledge_packet);
        join!(self.queue => named(self.file): latch = take, status_packet = newest_packet,
            result_valid = valid, result_overrun = overrun, result_secure = secure,
            result_accept = accept, result_packet = packet);
        self.irq.next =
            self.file["interrupt_enable"].val() == 1 && self.queue.valid.val() && !self.rst.val();

        if self.listen.val() || self.listen_once.val() {
            join!(named(self.file) => self: listened_delay_ticks = antenna_delay_ticks);
        }
        if self.result.done.val() {
            self.rmarker_at_antenna.next =
                wrap(self.result.rmarker_ticks.val() - self.listened_delay_ticks.val());
            self.strongest_at_antenna.next =
                wrap(self.result.strongest_ticks.val() - self.listened_delay_ticks.val());
        }
        if self.result.cause.val() != 0 {
            self.rmarker_at_antenna.next = 0;
        }
        self.file["rmarker_low_ticks"].next = wrap(self.rmarker_at_antenna.val());
        self.file["rmarker_high_ticks"].next = self.rmarker_at_antenna.val() >> 32;
        self.file["strongest_low_ticks"].next = wrap(self.strongest_at_antenna.val());
        self.file["strongest_high_ticks"].next = self.strongest_at_antenna.val() >> 32;
        join!(self.result => named(self.file): result_cause = cause, result_counter_first = counter,
            headroom_ticks, headroom_lane = lane, signal_snr = snr, signal_gain_step = gain_step,
            clock_offset_value = clock_offset, carrier_offset_value = carrier_offset);

        if self.status.missing_sfd.val() {
            self.missed_sfds.next = wrap(self.missed_sfds.val() + 1);
        }
        self.status.tap_index.next = wrap(self.read_offset.val() >> 2);
        self.read_lane.next = wrap(self.read_offset.val() >> 2);
        self.lane_pulses_value.next = 0;
        for k in 0..self.status.used.len() {
            if self.read_lane.val().index() == k {
                self.lane_position_ticks.next = self.status.position_ticks[k].val();
                self.lane_used.next = self.status.used[k].val();
            }
        }
        for k in 0..self.status.accept_pulses.len() {
            if self.read_lane.val().index() == k {
                self.lane_pulses_value.next = self.status.accept_pulses[k].val();
            }
        }
        join!(self.status => named(self.file): status_ready = ready, status_listening = listening,
            status_busy = busy, status_keyed = keyed, status_state = state,
            counter_next = next_counter, noise_level, estimate_re = tap_re, estimate_im = tap_im);
        join!(self => named(self.file): missed_sfds, lane_position_ticks, lane_used,
            lane_pulses_value);
    }
}
