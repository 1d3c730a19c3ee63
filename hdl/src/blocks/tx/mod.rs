//! The transmitter: SP3 packets at a scheduled tick, as a DAC's samples and as chips.

mod code;
mod control;
mod duplex;
mod echo;
mod framer;
mod modulator;
mod schedule;
mod shaper;
#[cfg(test)]
mod tests;

use self::control::Control;
pub use self::control::TX_CAUSE_BITS;
pub use self::duplex::Duplex;
pub use self::echo::Echo;
use self::framer::Framer;
use self::schedule::Schedule;
use self::shaper::Shaper;
use super::rx::widths::*;
use super::{Generator, Sequencer, SfdCheck};
use crate::prelude::*;

/// The time from the port to the antenna.
pub const DELAY_TICKS_BITS: u32 = 20;

const FEWEST_SYNC_SYMBOLS: i64 = 16;

/// IEEE 802.15.4z transmitter of SP3 packets: SYNC, the SFD and the STS, at a scheduled tick.
#[derive(Block, Default)]
#[block(name = "tx")]
pub struct Transmitter {
    title: Title,
    /// Aborts any packet. The key and V stay as they are.
    pub rst: Flag<In>,
    /// A count that goes up by 1 on every clock. The beat on samples begins at tick 512 x now.
    pub now: Num<In>,
    /// The AES key. Its first byte is in the high bits.
    pub key: Bus<In>,
    /// Writes each byte of key. All 16 must be written once.
    pub key_load: Bus<In, bool>,
    /// Erases the key and aborts any packet.
    pub key_wipe: Flag<In>,
    /// V. Its low 32 bits are the counter.
    pub v: Bus<In>,
    /// Writes each byte of v. A write during a packet is for the next.
    pub v_load: Bus<In, bool>,
    /// The preamble code, 9 to 32.
    pub code: Num<In>,
    /// The HRP channel, whose carrier real samples have.
    pub channel: Bus<In>,
    /// Symbols in SYNC, 16 or more.
    pub sync_symbols: Num<In>,
    /// Symbols in the SFD, 4 to 32.
    pub sfd_length: Num<In>,
    /// The SFD's symbols that are not 0, of which there must be one. Bit 0 is the first.
    pub sfd_nonzero: Num<In>,
    /// Those that are -1.
    pub sfd_negative: Num<In>,
    /// 1 for a pulse every 16 samples, 0 for every 8.
    pub bprf: Flag<In>,
    /// A segment has 16384 << length_code samples, 0 to 4.
    pub length_code: Num<In>,
    /// Segments after the first.
    pub extra_segments: Num<In>,
    /// From samples to the antenna. at_ticks and rmarker_ticks are times at the antenna.
    pub delay_ticks: Num<In>,
    /// 1 to wait for at_ticks, 0 to send at once.
    pub scheduled: Flag<In>,
    /// RMARKER leaves at this tick, or up to 511 later. It must be under 8.6 s ahead.
    pub at_ticks: Num<In>,
    /// A pulse: takes the settings and sends a packet. V moves on even if that is refused.
    pub send: Flag<In>,
    /// Aborts a packet that is waiting or on the air.
    pub halt: Flag<In>,
    /// While high, no packet begins or goes on.
    pub inhibit: Flag<In>,

    /// One clock's samples, earliest first, signed: I then Q of 8, or real ones at dac_rate_msps. A pulse peaks at 2^14. 0 when idle.
    pub samples: Bus<Out>,
    /// The same beat's 4 chips that are +1. Bit 0 is the earliest.
    pub chips_plus: Num<Out>,
    /// Those that are -1.
    pub chips_minus: Num<Out>,
    /// A whole key has been written since the last wipe.
    pub keyed: Flag<Out>,
    /// The next packet's STS is in place.
    pub ready: Flag<Out>,
    /// A packet is waiting or on the air.
    pub busy: Flag<Out>,
    /// The low 32 bits of the next packet's V.
    pub counter: Num<Out>,
    /// High for one clock when a packet has ended or been refused.
    pub done: Flag<Out>,
    /// 0 sent, 1 late, 2 not ready, 3 illegal setting, 4 aborted, 5 second send, 6 inhibited.
    pub cause: Num<Out>,
    /// When a pulse on the RMARKER chip would peak at the antenna. 0 unless sent.
    pub rmarker_ticks: Num<Out>,

    /// The settings, from the clock of send.
    frozen_code: Num<Reg>,
    frozen_channel: Bus<Reg>,
    frozen_sync_symbols: Num<Reg>,
    frozen_sfd_length: Num<Reg>,
    frozen_sfd_nonzero: Num<Reg>,
    frozen_sfd_negative: Num<Reg>,
    frozen_delay_ticks: Num<Reg>,
    frozen_at_ticks: Num<Reg>,
    illegal: Flag<Reg>,

    sfd_check: SfdCheck,
    control: Control,
    schedule: Schedule,
    framer: Framer,
    sequencer: Sequencer,
    generator: Generator,
    shaper: Shaper,
}

impl Transmitter {
    /// From `send` until the earliest first pulse is on the port.
    pub const LEAD_CLOCKS: u32 = 1 + Schedule::LEAD_CLOCKS;

    /// For a DAC at `oversampling` times 998.4 MS/s. At 1 its samples are complex.
    pub fn new(oversampling: u32) -> Self {
        let (control, shaper) = (Control::new(), Shaper::new(oversampling));
        Self {
            now: unsigned(NOW_BITS),
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            code: unsigned(CODE_BITS),
            channel: shaper.channel.clone(),
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            sfd_negative: unsigned(SFD_BITS),
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            delay_ticks: unsigned(DELAY_TICKS_BITS),
            at_ticks: unsigned(TICKS_BITS),
            samples: shaper.samples[0].like().bus(shaper.samples.len() as u32),
            chips_plus: shaper.chips_plus.like(),
            chips_minus: shaper.chips_minus.like(),
            counter: unsigned(COUNTER_BITS),
            cause: control.cause.like(),
            rmarker_ticks: unsigned(TICKS_BITS),
            frozen_code: unsigned(CODE_BITS),
            frozen_channel: unsigned(CHANNEL_BITS).bus(shaper.channel.len() as u32),
            frozen_sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            frozen_sfd_length: unsigned(SFD_LENGTH_BITS),
            frozen_sfd_nonzero: unsigned(SFD_BITS),
            frozen_sfd_negative: unsigned(SFD_BITS),
            frozen_delay_ticks: unsigned(DELAY_TICKS_BITS),
            frozen_at_ticks: unsigned(TICKS_BITS),
            sfd_check: SfdCheck::new(),
            control,
            schedule: Schedule::new(),
            framer: Framer::new(),
            sequencer: Sequencer::new(),
            generator: Generator::new(),
            shaper,
            ..Self::default()
        }
    }

    /// As a module of another name, for a design that has two kinds.
    pub fn titled(self, name: &str) -> Self {
        Self { title: Title::new(name), ..self }
    }
}

#[logic]
impl Logic for Transmitter {
    fn update(&mut self) {
        if !self.control.busy.val() {
            join!(self => self: frozen_code = code, frozen_sync_symbols = sync_symbols,
                frozen_sfd_length = sfd_length, frozen_sfd_nonzero = sfd_nonzero,
                frozen_sfd_negative = sfd_negative, frozen_delay_ticks = delay_ticks,
                frozen_at_ticks = at_ticks);
        }
        for i in 0..self.channel.len() {
            if !self.control.busy.val() {
                self.frozen_channel[i].next = self.channel[i].val();
            }
            self.shaper.channel[i].next = self.frozen_channel[i].val();
        }
        join!(self => self.sfd_check: sfd_length = frozen_sfd_length,
            sfd_nonzero = frozen_sfd_nonzero);
        self.illegal.next = self.frozen_code.val() < FIRST_CODE
            || self.frozen_code.val() > LAST_CODE
            || self.frozen_sync_symbols.val() < FEWEST_SYNC_SYMBOLS
            || !self.sfd_check.legal.val()
            || self.sequencer.illegal.val();

        join!(self => self.control: rst, send, inhibit, scheduled, illegal);
        self.control.abort.next = self.halt.val() || self.key_wipe.val();
        join!(self.generator => self.control: sts_remains = busy);
        join!(self.schedule => self.control: due, late, stamp_ticks);
        join!(self.control => self: busy, done, cause, rmarker_ticks);

        join!(self => self.schedule: now, at_ticks = frozen_at_ticks,
            delay_ticks = frozen_delay_ticks, code = frozen_code,
            sync_symbols = frozen_sync_symbols, sfd_length = frozen_sfd_length);
        join!(self.framer => self.schedule: rmarker);

        join!(self.control => self.framer: run);
        join!(self => self.framer: code = frozen_code, sync_symbols = frozen_sync_symbols,
            sfd_length = frozen_sfd_length, sfd_nonzero = frozen_sfd_nonzero,
            sfd_negative = frozen_sfd_negative);

        join!(self => self.sequencer: bprf, length_code, extra_segments);
        join!(self.control => self.sequencer: busy);
        join!(self.framer => self.sequencer: beat = in_sts);

        join!(self => self.generator: rst, key, key_load, key_wipe, v, v_load, start = send);
        join!(self.sequencer => self.generator: blocks, advance);
        self.generator.halt.next = !self.control.busy.val();
        join!(self.generator => self: keyed, counter);
        self.ready.next = self.generator.ready.val() && !self.control.busy.val();

        self.shaper.pulse.next =
            self.control.sending.val() && (self.framer.pulse.val() || self.generator.valid.val());
        self.shaper.negative.next = self.generator.negative.val()
            || (self.framer.pulse.val() && self.framer.negative.val());
        join!(self.shaper => self: samples, chips_plus, chips_minus);
    }
}
