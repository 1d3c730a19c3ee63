//! One V for a radio's two directions.
//!
//! The turn passes after both sides have been idle for 31 clocks. Until then a listen waits, and a
//! send is refused as `inhibited`.

use crate::prelude::*;

/// Longer than a command takes to show in either side's status or counter.
const QUIET_CLOCKS: i64 = 31;

/// Lets the receiver and the transmitter take turns, on one counter.
///
/// Whichever had the last turn owns the counter, and the other's copy follows it. The turn passes
/// only when both are idle and the copies agree. So no STS that this radio has sent is ever
/// listened for, and none that it has tried is sent, unless software writes V back.
#[derive(Block, Default)]
pub struct Duplex {
    pub rst: Flag<In>,
    /// Software's commands, which are pulses, and its writes to V.
    pub listen: Flag<In>,
    pub listen_once: Flag<In>,
    pub stop: Flag<In>,
    pub send: Flag<In>,
    pub v: Bus<In>,
    pub v_load: Bus<In, bool>,

    pub rx_listening: Flag<In>,
    pub rx_busy: Flag<In>,
    pub rx_counter: Num<In>,
    pub tx_busy: Flag<In>,
    pub tx_counter: Num<In>,

    pub rx_listen: Flag<OutReg>,
    pub rx_listen_once: Flag<OutReg>,
    pub rx_v_load: Bus<OutReg, bool>,
    pub tx_send: Flag<OutReg>,
    pub tx_inhibit: Flag<Out>,
    pub tx_v_load: Bus<OutReg, bool>,
    /// What either side loads.
    pub shared_v: Bus<OutReg>,
    /// A send would get its turn.
    pub may_send: Flag<Out>,
    /// A listen is waiting for the transmitter.
    pub listen_waits: Flag<OutReg>,

    transmitters_turn: Flag<Reg>,
    only_once: Flag<Reg>,
    differ: Flag<Reg>,
    /// For how long nothing has happened.
    quiet_clocks: Num<Reg>,
    quiet: Flag<Wire>,
    owners_counter: Num<Wire>,
    copying: Flag<Wire>,
    releasing: Flag<Wire>,
}

impl Duplex {
    pub fn new() -> Self {
        Self {
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            rx_counter: unsigned(COUNTER_BITS),
            tx_counter: unsigned(COUNTER_BITS),
            rx_v_load: flag().bus(BLOCK_BYTES),
            tx_v_load: flag().bus(BLOCK_BYTES),
            shared_v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            quiet_clocks: unsigned(bits_for(QUIET_CLOCKS as u64)),
            owners_counter: unsigned(COUNTER_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Duplex {
    fn update(&mut self) {
        self.differ.next = self.rx_counter.val() != self.tx_counter.val();
        if self.transmitters_turn.val() {
            self.owners_counter.next = self.tx_counter.val();
        } else {
            self.owners_counter.next = self.rx_counter.val();
        }
        join!(self => self: shared_v = v, rx_v_load = v_load, tx_v_load = v_load);
        self.copying.next = self.differ.val() && !self.v_load.any();
        if self.copying.val() {
            for i in 0..4 {
                self.shared_v[i].next = wrap(self.owners_counter.val() >> (8 * i));
                self.rx_v_load[i].next = self.transmitters_turn.val();
                self.tx_v_load[i].next = !self.transmitters_turn.val();
            }
        }

        self.quiet.next = self.quiet_clocks.val() == QUIET_CLOCKS;
        self.may_send.next =
            self.transmitters_turn.val() || (self.quiet.val() && !self.listen_waits.val());
        self.releasing.next = self.listen_waits.val()
            && !self.stop.val()
            && !self.rst.val()
            && (!self.transmitters_turn.val() || (self.quiet.val() && !self.send.val()));
        if self.send.val()
            || self.releasing.val()
            || self.v_load.any()
            || self.differ.val()
            || self.rx_listening.val()
            || self.rx_busy.val()
            || self.tx_busy.val()
        {
            self.quiet_clocks.next = 0;
        } else if !self.quiet.val() {
            self.quiet_clocks.next = wrap(self.quiet_clocks.val() + 1);
        }

        if self.releasing.val() {
            self.transmitters_turn.next = false;
            self.listen_waits.next = false;
        } else if self.send.val() && self.may_send.val() {
            self.transmitters_turn.next = true;
        }
        if self.listen.val() || self.listen_once.val() {
            self.listen_waits.next = true;
            self.only_once.next = self.listen_once.val();
        }
        if self.stop.val() || self.rst.val() {
            self.listen_waits.next = false;
        }
        self.rx_listen.next = self.releasing.val() && !self.only_once.val();
        self.rx_listen_once.next = self.releasing.val() && self.only_once.val();
        join!(self => self: tx_send = send);
        self.tx_inhibit.next = !self.transmitters_turn.val();
    }
}
