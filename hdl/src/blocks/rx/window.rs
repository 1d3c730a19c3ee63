//! When the receiver listens, and when it uses up a V.
//!
//! A stop wins over the other commands. It aborts a packet that has reached the core, up to 3
//! clocks before its result. When a write to a setting stops the receiver, the counter moves by the
//! layout from before the write, and a write to the counter itself wins. A time-out waits while an
//! SFD that has been found may still be a packet.

use super::down_converter::DownConverter;
use super::widths::*;
use crate::blocks::SfdCheck;
use crate::prelude::*;

/// SYNC has at least 2 to this power symbols.
const SHORTEST_SYNC_BITS: u32 = 5;

/// Obeys the commands, each on the clock after its pulse. A window that `listen_once` opened ends
/// with one start of the core: for a packet, for its time-out, or because it is stopped.
///
/// A stop also uses up the V of a packet that has been heard, as its STS goes on the air anyway.
#[derive(Block, Default)]
pub struct Window {
    pub rst: Flag<In>,
    pub listen: Flag<In>,
    pub listen_once: Flag<In>,
    /// It wins over both of those, and over a start that is due.
    pub stop: Flag<In>,
    /// With stop: the host has chosen the next counter, so it is not to move.
    pub counter_written: Flag<In>,
    pub code: Num<In>,
    pub channel: Num<In>,
    pub sync_symbols: Num<In>,
    pub sfd_length: Num<In>,
    pub sfd_nonzero: Num<In>,
    pub length_code: Num<In>,
    pub timeout_clocks: Num<In>,
    /// A packet's STS reaches the core on the next clock.
    pub due: Flag<In>,
    /// An SFD has been found, or a result is on its way.
    pub occupied: Flag<In>,
    /// A packet has been heard, and the core has yet to start for it.
    pub expecting: Flag<In>,
    pub listening: Flag<OutReg>,
    /// Listening, and not timing out, so the front end may find an SFD.
    pub seeking: Flag<Out>,
    pub stopping: Flag<OutReg>,
    /// The core starts, which uses up a V.
    pub spend: Flag<OutReg>,
    /// With spend: there is to be a result, which a stop does not give.
    pub start: Flag<OutReg>,
    /// With start: for a packet, and not for a time-out.
    pub packet: Flag<OutReg>,
    /// A command to listen met an illegal setting.
    pub refuse: Flag<OutReg>,

    in_range: Flag<Reg>,
    legal: Flag<Wire>,
    once: Flag<Reg>,
    refusal_waits: Flag<Reg>,
    elapsed_clocks: Num<Reg>,
    has_timeout: Flag<Reg>,
    expired: Flag<Reg>,
    idle: Flag<Wire>,
    timing_out: Flag<Wire>,
    starting: Flag<Wire>,
    /// A stop now would leave an STS on the air with its V unused.
    at_stake: Flag<Wire>,
    /// A bit for each channel that the receiver takes.
    channels: Num<Const>,
    sfd_check: SfdCheck,
}

impl Window {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            code: unsigned(CODE_BITS),
            channel: unsigned(CHANNEL_BITS),
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            length_code: unsigned(LENGTH_CODE_BITS),
            timeout_clocks: unsigned(TIMEOUT_BITS),
            elapsed_clocks: unsigned(TIMEOUT_BITS),
            channels: constant(DownConverter::channels(core)).address(),
            sfd_check: SfdCheck::new(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Window {
    fn update(&mut self) {
        join!(self => self.sfd_check: sfd_length, sfd_nonzero);
        self.in_range.next = self.code.val() >= FIRST_CODE
            && self.code.val() <= LAST_CODE
            && (self.channels.val() >> self.channel.val()).get_bit(0)
            && self.sync_symbols.val() >> SHORTEST_SYNC_BITS != 0
            && self.length_code.val() <= LONGEST_LENGTH_CODE;
        self.legal.next = self.in_range.val() && self.sfd_check.legal.val();

        self.has_timeout.next = self.timeout_clocks.val() != 0;
        if self.listen.val() || self.listen_once.val() {
            self.once.next = self.listen_once.val();
            self.elapsed_clocks.next = 1;
            self.expired.next = false;
        } else if self.listening.val() && self.once.val() && self.has_timeout.val() {
            self.elapsed_clocks.next = wrap(self.elapsed_clocks.val() + 1);
            self.expired.next =
                self.expired.val() || self.elapsed_clocks.val() == self.timeout_clocks.val();
        }

        self.idle.next = !self.occupied.val() && !self.start.val() && !self.refuse.val();
        self.timing_out.next = self.listening.val() && self.expired.val() && self.idle.val();
        self.packet.next = self.listening.val() && self.due.val();
        self.seeking.next = self.listening.val() && !self.timing_out.val();
        self.starting.next = (self.listening.val() && self.due.val()) || self.timing_out.val();
        self.at_stake.next =
            self.listening.val() && !self.start.val() && (self.once.val() || self.expecting.val());
        self.start.next = self.starting.val() && !self.stop.val();
        self.spend.next = self.starting.val();
        if self.stop.val() {
            self.spend.next = self.at_stake.val() && !self.counter_written.val();
        }
        self.stopping.next = self.stop.val();
        if self.stop.val() {
            self.listening.next = false;
        } else if self.listen.val() || self.listen_once.val() {
            self.listening.next = self.legal.val();
        } else if self.timing_out.val() || (self.once.val() && self.packet.val()) {
            self.listening.next = false;
        }

        self.refuse.next = self.refusal_waits.val()
            && self.idle.val()
            && !self.timing_out.val()
            && !self.rst.val();
        if self.rst.val() || self.refuse.val() {
            self.refusal_waits.next = false;
        }
        if (self.listen.val() || self.listen_once.val()) && !self.legal.val() && !self.stop.val() {
            self.refusal_waits.next = true;
        }
    }
}
