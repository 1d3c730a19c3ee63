//! The transmitter's side of the bus.

use crate::blocks::rx::widths::{NOW_BITS, TICKS_BITS};
use crate::blocks::tx::{DELAY_TICKS_BITS, TX_CAUSE_BITS};
use crate::lang::circuit::Circuit;
use crate::parts::radio_register_file;
use crate::prelude::*;
use crate::registers::{Map, TRANSMITTER_TABLE};

const OLDEST_CLOCKS: i64 = (1 << NOW_BITS) - 1;

/// The transmitter's commands and result as registers, its interrupt, the age of V, and the
/// count of stops.
#[derive(Block, Default)]
pub struct TxRegisters {
    pub rst: Flag<In>,
    pub write: Flag<In>,
    pub write_offset: Num<In>,
    pub write_data: Num<In>,
    pub write_strobes: Num<In>,
    pub read_offset: Num<In>,
    pub write_allowed: Flag<Out>,
    pub read_allowed: Flag<Out>,
    pub read_data: Num<Out>,
    pub irq: Flag<Out>,

    pub set_time: Flag<OutReg>,
    pub new_time: Num<OutReg>,
    /// To the duplexer, which passes it on a clock later.
    pub send: Flag<Out>,
    pub scheduled: Flag<OutReg>,
    pub halt: Flag<OutReg>,
    pub at_ticks: Num<Out>,
    pub delay_ticks: Num<Out>,

    pub v_written: Flag<In>,
    pub rx_stop: Flag<In>,
    pub may_send: Flag<In>,
    pub listen_waits: Flag<In>,
    pub ready: Flag<In>,
    pub busy: Flag<In>,
    pub counter: Num<In>,
    pub done: Flag<In>,
    pub cause: Num<In>,
    pub rmarker_ticks: Num<In>,

    /// The transmitter sees the send on this clock.
    sending: Flag<Reg>,
    unacknowledged: Flag<Reg>,
    v_age_clocks: Num<Reg>,
    /// One more would wrap the age.
    oldest: Flag<Reg>,
    delay_written: Flag<Reg>,
    stops_count: Num<Reg>,
    tx_delay_offset: Num<Const>,
    file: Circuit,
}

impl TxRegisters {
    pub fn new(core: &CoreParams) -> Self {
        let title = Title::new("tx_register_file")
            .purpose("The transmitter's schedule and result, on the bus.");
        Self {
            write_offset: unsigned(Map::ADDRESS_BITS),
            write_data: unsigned(WORD_BITS),
            write_strobes: unsigned(WORD_BYTES),
            read_offset: unsigned(Map::ADDRESS_BITS),
            read_data: unsigned(WORD_BITS),
            new_time: unsigned(NOW_BITS),
            at_ticks: unsigned(TICKS_BITS),
            delay_ticks: unsigned(DELAY_TICKS_BITS),
            counter: unsigned(COUNTER_BITS),
            cause: unsigned(TX_CAUSE_BITS),
            rmarker_ticks: unsigned(TICKS_BITS),
            v_age_clocks: unsigned(NOW_BITS),
            stops_count: unsigned(WORD_BITS),
            tx_delay_offset: constant(Map::RADIO.address("TX_DELAY")).address(),
            file: radio_register_file(title, TRANSMITTER_TABLE, core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for TxRegisters {
    fn update(&mut self) {
        join!(self => named(self.file): rst, write, write_offset, write_data, write_strobes,
            read_offset, latch = sending, tx_counter_first = counter, tx_status_busy = busy,
            tx_status_done = unacknowledged, tx_status_listen_waits = listen_waits,
            tx_status_cause = cause, v_age_clocks, stops_count);
        join!(named(self.file) => self: write_allowed, read_allowed, read_data,
            set_time = set_time_clocks_written, new_time = set_time_clocks,
            scheduled = tx_control_send_at, delay_ticks = tx_delay_ticks);
        self.at_ticks.next =
            (self.file["tx_at_high_ticks"].val() << 32) | self.file["tx_at_low_ticks"].val();
        self.file["tx_rmarker_low_ticks"].next = wrap(self.rmarker_ticks.val());
        self.file["tx_rmarker_high_ticks"].next = self.rmarker_ticks.val() >> 32;
        self.file["tx_status_ready"].next = unsigned_cast(self.ready.val() && self.may_send.val());

        self.send.next = self.file["tx_control_halt"].val() == 0
            && (self.file["tx_control_send_at"].val() | self.file["tx_control_send_now"].val())
                == 1;
        self.sending.next = self.send.val();
        self.halt.next = self.file["tx_control_halt"].val() == 1
            || self.file["set_time_clocks_written"].val() == 1;
        self.unacknowledged.next = !self.rst.val()
            && !self.busy.val()
            && (self.done.val()
                || (self.unacknowledged.val() && self.file["tx_control_acknowledge"].val() == 0));
        self.irq.next = self.file["tx_interrupt_enable"].val() == 1 && self.unacknowledged.val();

        self.delay_written.next =
            self.write.val() && self.write_offset.val() == self.tx_delay_offset.val();
        if self.rx_stop.val() || self.set_time.val() || self.delay_written.val() {
            self.stops_count.next = wrap(self.stops_count.val() + 1);
        }

        self.oldest.next = self.v_age_clocks.val() >> 1 == OLDEST_CLOCKS >> 1;
        if self.set_time.val() || self.rst.val() {
            self.v_age_clocks.next = OLDEST_CLOCKS;
            self.oldest.next = true;
        } else if self.v_written.val() {
            self.v_age_clocks.next = 0;
            self.oldest.next = false;
        } else if !self.oldest.val() {
            self.v_age_clocks.next = wrap(self.v_age_clocks.val() + 1);
        }
    }
}
