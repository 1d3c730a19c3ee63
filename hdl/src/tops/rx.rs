//! `NAME_rx`: the whole receiver, between a converter's stream and AXI4-Lite, on one clock.

use super::converter::Converter;
use super::host::{Host, READ_WAIT_CLOCKS};
use super::rx_registers::RxRegisters;
use super::{Description, header, vivado};
use crate::blocks::rx::Receiver;
use crate::prelude::*;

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
        "Time: aclk is the sample clock over 8, which is 124.8 MHz, and every clock brings a beat. \
         TIME counts clocks from power-up. Sample p of the beat that is on the stream while it is n \
         is at tick 512 n + 64 p, modulo 2^40. The bus takes a write every 2 clocks and a read every {}.",
        READ_WAIT_CLOCKS + 1
    )
}

/// Secure IEEE 802.15.4z receiver: it finds each packet in a converter's samples, and gives a
/// validated timestamp with its headroom, or the reason that there is none.
#[derive(Block, Default)]
pub struct Rx {
    /// Synchronous reset, active low. Stops listening and drops results; the key, settings and time stay, and V moves only as for a stop.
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
    /// High while a result waits and the interrupt is enabled.
    pub irq: Flag<Out>,

    host: Host,
    converter: Converter,
    registers: RxRegisters,
    receiver: Receiver,
}

impl Rx {
    pub fn new(core: &CoreParams) -> Self {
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
            host,
            converter,
            registers: RxRegisters::new(core),
            receiver: Receiver::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Rx {
    fn update(&mut self) {
        join!(self => self.host: aresetn, s_axi_awaddr, s_axi_awprot, s_axi_awvalid, s_axi_wdata,
            s_axi_wstrb, s_axi_wvalid, s_axi_bready, s_axi_araddr, s_axi_arprot, s_axi_arvalid,
            s_axi_rready);
        join!(self.host => self: s_axi_awready, s_axi_wready, s_axi_bresp, s_axi_bvalid,
            s_axi_arready, s_axi_rdata, s_axi_rresp, s_axi_rvalid);
        self.host.has_receiver.next = true;
        self.host.has_transmitter.next = false;
        self.host.set_time.next = false;
        self.host.new_time.next = 0;

        join!(self => self.converter: s_axis_tdata, s_axis_tvalid, s_axis_i_tdata, s_axis_i_tvalid,
            s_axis_q_tdata, s_axis_q_tvalid, overflow, aresetn);
        join!(self.converter => self: s_axis_tready, s_axis_i_tready, s_axis_q_tready);
        join!(self.converter => self.receiver: beat, lost);
        join!(self.host => self.receiver: rst, now);

        join!(self.host => self.registers: rst, write, write_offset, write_data, write_strobes,
            read_offset);
        join!(self.registers => self.host: write_allowed, read_allowed, read_data);
        join!(self.registers => self: irq);
        join!(self.registers => self.receiver: listen, listen_once, stop, wipe, code, channel,
            sync_symbols, sfd_length, sfd_nonzero, sfd_negative, bprf, length_code, extra_segments,
            threshold, clock_limit, rise_ticks, max_headroom_ticks, timeout_clocks, key, key_load, v,
            v_load, tap_index);
        join!(self.receiver => self.registers: done, cause, rmarker_ticks, headroom_ticks,
            strongest_ticks, snr, clock_offset, carrier_offset, gain_step, counter, accept, lane,
            tap_re, tap_im, noise_level, position_ticks, used, accept_pulses, listening, busy, ready,
            keyed, next_counter, state, missing_sfd);
    }
}
