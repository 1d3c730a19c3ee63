//! `NAME_rx`: the whole receiver, between a converter's stream and AXI4-Lite, on one clock.

use super::converter::{AdcStream, Converter};
use super::host::{Host, READ_WAIT_CLOCKS};
use super::rx_registers::RxRegisters;
use super::{Description, header, vivado};
use crate::blocks::rx::Receiver;
use crate::parts::AxiLitePort;
use crate::prelude::*;
use crate::registers::Map;

pub(super) const TOP: Description = Description {
    name: "rx",
    about: "The whole receiver: a converter's stream in, secure timestamps on AXI4-Lite",
    clock: "aclk",
    build: |core| Box::new(Rx::new(core)),
    header: |core, ports| vec![header::configuration(core), header::radio(core), ports, timing()],
    attributes: vivado::interface_attributes,
};

fn timing() -> String {
    format!(
        "Time: aclk is 124.8 MHz, and every clock brings a beat. TIME counts clocks from power-up. \
         Of the S samples that are on the stream while it is n, sample p is at tick \
         512 (n + p / S), modulo 2^40. The bus takes a write every 2 clocks and a read every {}: \
         s_axi_arready comes {READ_WAIT_CLOCKS} clocks after s_axi_arvalid.",
        READ_WAIT_CLOCKS + 1
    )
}

/// Secure IEEE 802.15.4z receiver: it finds each packet in a converter's samples, and gives a
/// validated timestamp with its headroom, or the reason that there is none.
#[derive(Block, Default)]
pub struct Rx {
    /// Synchronous reset, active low. Stops listening and drops results; the key, settings and time stay, and V moves only as for a stop.
    pub aresetn: Flag<In>,
    pub s_axi: AxiLitePort<In>,
    pub stream: AdcStream<In>,
    /// High while a result waits and the interrupt is enabled.
    pub irq: Flag<Out>,

    host: Host,
    converter: Converter,
    registers: RxRegisters,
    receiver: Receiver,
}

impl Rx {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            s_axi: AxiLitePort::new(Map::ADDRESS_BITS),
            stream: AdcStream::new(core),
            host: Host::new(core),
            converter: Converter::new(core),
            registers: RxRegisters::new(core),
            receiver: Receiver::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Rx {
    fn update(&mut self) {
        join!(self => self.host: aresetn, s_axi);
        self.host.has_receiver.next = true;
        self.host.has_transmitter.next = false;
        self.host.set_time.next = false;
        self.host.new_time.next = 0;

        join!(self => self.converter: aresetn, stream);
        join!(self.converter => self.receiver: beat, lost);
        join!(self.host => self.receiver: rst, now);

        join!(self.host => self.registers: rst, write, write_offset, write_data, write_strobes,
            read_offset);
        join!(self.registers => self.host: write_allowed, read_allowed, read_data);
        join!(self.registers => self: irq);
        join!(self.registers => self.receiver: listen, listen_once, stop, wipe, settings, key,
            key_load, v, v_load);
        join!(self.receiver => self.registers: result, status);
    }
}
