//! `NAME_radio`: the receiver, the transmitter and one time base, behind one register map.

use super::converter::Converter;
use super::host::Host;
use super::rx_registers::RxRegisters;
use super::tx_registers::TxRegisters;
use super::{Description, header, vivado};
use crate::blocks::rx::Receiver;
use crate::blocks::tx::{Duplex, Transmitter};
use crate::prelude::*;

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

const TIMING: &str = "Time: aclk is the sample clock over 8, which is 124.8 MHz, and every clock has \
    a beat each way. Sample p of the beat that is on either stream while TIME is n is at tick \
    512 n + 64 p, modulo 2^40. The two directions take turns, and share the key and V.";

/// Secure IEEE 802.15.4z ranging radio: it sends SP3 packets at a scheduled tick, and gives a
/// validated timestamp for each packet that it receives.
#[derive(Block, Default)]
pub struct Radio {
    /// Synchronous reset, active low. Stops both directions and drops results; the key, settings and time stay, and V moves only as for a stop.
    pub aresetn: Flag<In>,
    /// Byte address of a write. The two low bits are ignored.
    pub s_axi_awaddr: Num<In>,
    /// With secure_bus, bit 1 high (non-secure) gets SLVERR. Otherwise ignored.
    pub s_axi_awprot: Num<In>,
    /// Write address handshake.
    pub s_axi_awvalid: Flag<In>,
    /// Waits for both the address and the data.
    pub s_axi_awready: Flag<Out>,
    /// Write data.
    pub s_axi_wdata: Num<In>,
    /// Byte strobes.
    pub s_axi_wstrb: Num<In>,
    /// Write data handshake.
    pub s_axi_wvalid: Flag<In>,
    /// The same as s_axi_awready.
    pub s_axi_wready: Flag<Out>,
    /// SLVERR for an unmapped or read-only address.
    pub s_axi_bresp: Num<Out>,
    /// Write response handshake.
    pub s_axi_bvalid: Flag<Out>,
    /// Write response handshake.
    pub s_axi_bready: Flag<In>,
    /// Byte address of a read. The two low bits are ignored.
    pub s_axi_araddr: Num<In>,
    /// With secure_bus, bit 1 high (non-secure) gets SLVERR. Otherwise ignored.
    pub s_axi_arprot: Num<In>,
    /// Read address handshake.
    pub s_axi_arvalid: Flag<In>,
    /// Comes 6 clocks after s_axi_arvalid.
    pub s_axi_arready: Flag<Out>,
    /// Read data.
    pub s_axi_rdata: Num<Out>,
    /// SLVERR for an unmapped address.
    pub s_axi_rresp: Num<Out>,
    /// Read data handshake.
    pub s_axi_rvalid: Flag<Out>,
    /// Read data handshake.
    pub s_axi_rready: Flag<In>,
    /// 8 samples, earliest first, each I then Q, signed, with the value at the top of each word.
    pub s_axis_tdata: Bus<In>,
    /// A clock without it is a lost beat, and fails a packet in progress.
    pub s_axis_tvalid: Bus<In, bool>,
    /// Always high.
    pub s_axis_tready: Bus<Out, bool>,
    /// I of 8 samples, earliest first, signed, with the value at the top of each word.
    pub s_axis_i_tdata: Bus<In>,
    /// A clock without it is a lost beat, and fails a packet in progress.
    pub s_axis_i_tvalid: Bus<In, bool>,
    /// Always high.
    pub s_axis_i_tready: Bus<Out, bool>,
    /// Q of the same 8 samples, on the same clock.
    pub s_axis_q_tdata: Bus<In>,
    /// A clock without it is a lost beat too.
    pub s_axis_q_tvalid: Bus<In, bool>,
    /// Always high.
    pub s_axis_q_tready: Bus<Out, bool>,
    /// Samples were dropped before the stream. The beat counts as lost. Tie it low if nothing can drop any.
    pub overflow: Flag<In>,
    /// 8 samples for a DAC, earliest first, each I then Q, signed. A pulse peaks at 2^14. 0 when idle.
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
        let transmitter = Transmitter::new();
        let (host, converter) = (Host::new(core), Converter::new(core));
        let words = |like: &Bus<In>| signed(HALF_WORD_BITS).bus(like.len() as u32);
        let (joint, separate) = Converter::streams(core);
        Self {
            s_axi_awaddr: host.s_axi_awaddr.like(),
            s_axi_awprot: host.s_axi_awprot.like(),
            s_axi_wdata: host.s_axi_wdata.like(),
            s_axi_wstrb: host.s_axi_wstrb.like(),
            s_axi_bresp: host.s_axi_bresp.like(),
            s_axi_araddr: host.s_axi_araddr.like(),
            s_axi_arprot: host.s_axi_arprot.like(),
            s_axi_rdata: host.s_axi_rdata.like(),
            s_axi_rresp: host.s_axi_rresp.like(),
            s_axis_tdata: words(&converter.s_axis_tdata),
            s_axis_tvalid: flag().bus(joint),
            s_axis_tready: flag().bus(joint),
            s_axis_i_tdata: words(&converter.s_axis_i_tdata),
            s_axis_i_tvalid: flag().bus(separate),
            s_axis_i_tready: flag().bus(separate),
            s_axis_q_tdata: words(&converter.s_axis_q_tdata),
            s_axis_q_tvalid: flag().bus(separate),
            s_axis_q_tready: flag().bus(separate),
            m_axis_tdata: transmitter.samples.clone(),
            chips_plus: transmitter.chips_plus.like(),
            chips_minus: transmitter.chips_minus.like(),
            host,
            converter,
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
        join!(self => self.host: aresetn, s_axi_awaddr, s_axi_awprot, s_axi_awvalid, s_axi_wdata,
            s_axi_wstrb, s_axi_wvalid, s_axi_bready, s_axi_araddr, s_axi_arprot, s_axi_arvalid,
            s_axi_rready);
        join!(self.host => self: s_axi_awready, s_axi_wready, s_axi_bresp, s_axi_bvalid,
            s_axi_arready, s_axi_rdata, s_axi_rresp, s_axi_rvalid);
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
        join!(self.receiver => self.duplex: rx_listening = listening, rx_busy = busy,
            rx_counter = next_counter);
        join!(self.transmitter => self.duplex: tx_busy = busy, tx_counter = counter);

        join!(self.host => self.transmitter: rst, now);
        join!(self.rx_registers => self.transmitter: key, key_load, key_wipe = wipe, code,
            sync_symbols, sfd_length, sfd_nonzero, sfd_negative, bprf, length_code, extra_segments);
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

        join!(self => self.converter: s_axis_tdata, s_axis_tvalid, s_axis_i_tdata, s_axis_i_tvalid,
            s_axis_q_tdata, s_axis_q_tvalid, overflow, aresetn);
        join!(self.converter => self: s_axis_tready, s_axis_i_tready, s_axis_q_tready);
        join!(self.converter => self.receiver: beat, lost);
        join!(self.host => self.receiver: rst, now);
        join!(self.duplex => self.receiver: listen = rx_listen, listen_once = rx_listen_once,
            v = shared_v, v_load = rx_v_load);
        join!(self.rx_registers => self.receiver: wipe, code, channel, sync_symbols, sfd_length,
            sfd_nonzero, sfd_negative, bprf, length_code, extra_segments, threshold, clock_limit,
            rise_ticks, max_headroom_ticks, timeout_clocks, key, key_load, tap_index);
        join!(self.receiver => self.rx_registers: done, cause, rmarker_ticks, headroom_ticks,
            strongest_ticks, snr, clock_offset, carrier_offset, gain_step, counter, accept, lane,
            tap_re, tap_im, noise_level, position_ticks, used, accept_pulses, listening, busy, ready,
            keyed, next_counter, state, missing_sfd);
    }
}
