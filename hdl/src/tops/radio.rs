//! `NAME_radio`: the receiver, the transmitter and one time base, behind one register map.

use super::converter::{AdcStream, Converter};
use super::host::Host;
use super::rx_registers::RxRegisters;
use super::tx_registers::TxRegisters;
use super::{Description, header, vivado};
use crate::blocks::rx::Receiver;
use crate::blocks::tx::{Duplex, Transmitter};
use crate::parts::AxiLitePort;
use crate::prelude::*;
use crate::registers::Map;

pub(super) const TOP: Description = Description {
    name: "radio",
    about: "The receiver, the transmitter and one time base, on AXI4-Lite",
    clock: "aclk",
    build: |core| Box::new(Radio::new(core)),
    header: |core, ports| {
        vec![header::configuration(core), header::radio(core), ports, TIMING.into()]
    },
    attributes: vivado::interface_attributes,
};

const TIMING: &str = "Time: aclk is 124.8 MHz, and every clock has a beat each way. Of the S samples \
    that are on either stream while TIME is n, sample p is at tick \
    512 (n + p / S), modulo 2^40. The two directions take turns, and share the key and V.";

/// Secure IEEE 802.15.4z ranging radio: it sends SP3 packets at a scheduled tick, and gives a
/// validated timestamp for each packet that it receives.
#[derive(Block, Default)]
pub struct Radio {
    /// Synchronous reset, active low. Stops both directions and drops results; the key, settings and time stay, and V moves only as for a stop.
    pub aresetn: Flag<In>,
    pub s_axi: AxiLitePort<In>,
    pub stream: AdcStream<In>,
    /// One clock's samples for a DAC, earliest first, signed: I then Q of 8, or real ones at dac_rate_msps. A pulse peaks at 2^14. 0 when idle.
    pub m_axis_tdata: Bus<Out>,
    /// Always high. There is no tready, as a packet cannot wait.
    pub m_axis_tvalid: Flag<Out>,
    /// The same beat's 4 chips that are +1, for a pulser. Bit 0 is the earliest.
    pub chips_plus: Num<Out>,
    /// Those that are -1.
    pub chips_minus: Num<Out>,
    /// A packet is scheduled or on the air, for an amplifier's enable or an antenna switch.
    pub transmitting: Flag<Out>,
    /// High while either direction's result waits and its interrupt is enabled.
    pub irq: Flag<OutReg>,

    host: Host,
    converter: Converter,
    rx_registers: RxRegisters,
    tx_registers: TxRegisters,
    duplex: Duplex,
    receiver: Receiver,
    transmitter: Transmitter,
}

impl Radio {
    pub fn new(core: &CoreParams) -> Self {
        let transmitter = Transmitter::new(core.radio.unwrap_or_default().dac_oversampling);
        Self {
            s_axi: AxiLitePort::new(Map::ADDRESS_BITS),
            stream: AdcStream::new(core),
            m_axis_tdata: transmitter.samples.clone(),
            chips_plus: transmitter.chips_plus.like(),
            chips_minus: transmitter.chips_minus.like(),
            host: Host::new(core),
            converter: Converter::new(core),
            rx_registers: RxRegisters::new(core),
            tx_registers: TxRegisters::new(core),
            duplex: Duplex::new(),
            receiver: Receiver::new(core),
            transmitter,
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Radio {
    fn update(&mut self) {
        join!(self => self.host: aresetn, s_axi);
        self.host.has_receiver.next = true;
        self.host.has_transmitter.next = true;
        join!(self.tx_registers => self.host: set_time, new_time);

        join!(self.host => self.rx_registers: rst, write, write_offset, write_data, write_strobes,
            read_offset);
        join!(self.host => self.tx_registers: rst, write, write_offset, write_data, write_strobes,
            read_offset);
        self.host.write_allowed.next =
            self.rx_registers.write_allowed.val() || self.tx_registers.write_allowed.val();
        self.host.read_allowed.next =
            self.rx_registers.read_allowed.val() || self.tx_registers.read_allowed.val();
        self.host.read_data.next =
            self.rx_registers.read_data.val() | self.tx_registers.read_data.val();
        self.irq.next = self.rx_registers.irq.val() || self.tx_registers.irq.val();

        /// A packet must not be timed on both sides of a jump in the time.
        self.duplex.stop.next = self.rx_registers.stop.val() || self.tx_registers.set_time.val();
        self.receiver.stop.next = self.rx_registers.stop.val() || self.tx_registers.set_time.val();
        join!(self.host => self.duplex: rst);
        join!(self.rx_registers => self.duplex: listen, listen_once, v, v_load);
        join!(self.tx_registers => self.duplex: send);
        join!(self.receiver.status => self.duplex: rx_listening = listening, rx_busy = busy,
            rx_counter = next_counter);
        join!(self.transmitter => self.duplex: tx_busy = busy, tx_counter = counter);

        join!(self.host => self.transmitter: rst, now);
        join!(self.rx_registers => self.transmitter: key, key_load, key_wipe = wipe);
        join!(self.rx_registers.settings => self.transmitter);
        for i in 0..self.transmitter.channel.len() {
            self.transmitter.channel[i].next = self.rx_registers.settings["channel"].val();
        }
        join!(self.tx_registers => self.transmitter: delay_ticks, scheduled, at_ticks, halt);
        join!(self.duplex => self.transmitter: send = tx_send, inhibit = tx_inhibit, v = shared_v,
            v_load = tx_v_load);
        join!(self.transmitter => self: m_axis_tdata = samples, chips_plus, chips_minus,
            transmitting = busy);
        self.m_axis_tvalid.next = true;
        join!(self.transmitter => self.tx_registers: ready, busy, counter, done, cause,
            rmarker_ticks);
        join!(self.duplex => self.tx_registers: may_send, listen_waits);
        join!(self.rx_registers => self.tx_registers: rx_stop = stop);
        self.tx_registers.v_written.next = self.rx_registers.v_load.any();

        join!(self => self.converter: aresetn, stream);
        join!(self.converter => self.receiver: beat, lost);
        join!(self.host => self.receiver: rst, now);
        join!(self.duplex => self.receiver: listen = rx_listen, listen_once = rx_listen_once,
            v = shared_v, v_load = rx_v_load);
        join!(self.rx_registers => self.receiver: wipe, settings, key, key_load);
        join!(self.receiver => self.rx_registers: result, status);
    }
}
