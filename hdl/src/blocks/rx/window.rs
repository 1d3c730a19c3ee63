//! When the receiver listens, and when it uses up a V.

use super::widths::*;
use crate::prelude::*;

const FIRST_CODE: i64 = 9;
const LAST_CODE: i64 = 32;
const SHORTEST_SFD: i64 = 4;
const LONGEST_SFD: i64 = SFD_BITS as i64;
/// SYNC has at least 2 to this power symbols.
const SHORTEST_SYNC_BITS: u32 = 5;
const LONGEST_LENGTH_CODE: i64 = 4;

/// Obeys the commands, each on the clock after its pulse. A window that `listen_once` opened ends
/// with one start of the core, for a packet or for its time-out, unless it is stopped.
#[derive(Block, Default)]
pub struct Window {
    pub rst: Flag<In>,
    pub listen: Flag<In>,
    pub listen_once: Flag<In>,
    /// It wins over both of those, and over a start that is due.
    pub stop: Flag<In>,
    pub code: Num<In>,
    pub sync_symbols: Num<In>,
    pub sfd_length: Num<In>,
    pub length_code: Num<In>,
    pub timeout_clocks: Num<In>,
    /// A packet's STS reaches the core on the next clock.
    pub due: Flag<In>,
    /// An SFD has been found, or a result is on its way.
    pub occupied: Flag<In>,
    pub listening: Flag<OutReg>,
    pub stopping: Flag<OutReg>,
    /// The core starts, which uses up a V.
    pub start: Flag<OutReg>,
    /// With start: for a packet, and not for a time-out.
    pub packet: Flag<OutReg>,
    /// A command to listen met an illegal setting.
    pub refuse: Flag<OutReg>,

    legal: Flag<Reg>,
    once: Flag<Reg>,
    refusal_waits: Flag<Reg>,
    elapsed_clocks: Num<Reg>,
    has_timeout: Flag<Reg>,
    expired: Flag<Reg>,
    idle: Flag<Wire>,
    timing_out: Flag<Wire>,
}

impl Window {
    pub fn new() -> Self {
        Self {
            code: unsigned(CODE_BITS),
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            length_code: unsigned(LENGTH_CODE_BITS),
            timeout_clocks: unsigned(TIMEOUT_BITS),
            elapsed_clocks: unsigned(TIMEOUT_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Window {
    fn update(&mut self) {
        self.legal.next = self.code.val() >= FIRST_CODE
            && self.code.val() <= LAST_CODE
            && self.sfd_length.val() >= SHORTEST_SFD
            && self.sfd_length.val() <= LONGEST_SFD
            && self.sync_symbols.val() >> SHORTEST_SYNC_BITS != 0
            && self.length_code.val() <= LONGEST_LENGTH_CODE;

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
        self.start.next =
            !self.stop.val() && ((self.listening.val() && self.due.val()) || self.timing_out.val());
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
