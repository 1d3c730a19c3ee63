//! `NAME_axi`: the core behind AXI4-Stream and AXI4-Lite, on one clock.

mod decoder;
mod global_registers;
mod lane_registers;
mod lite;
mod results;

use self::global_registers::GlobalRegisters;
use self::lane_registers::LaneRegisters;
use self::lite::Lite;
use super::Core;
use crate::ports::top_ports;
use crate::prelude::*;
use crate::registers::{
    ADDRESS_BITS, LANE_BASE, LANE_STRIDE, TUSER_LOST, TUSER_PHASE, TUSER_START,
};

#[derive(LogicBlock, Default)]
pub struct Axi {
    title: Title,
    constants: Constants,
    pub aresetn: Flag<In>,
    pub s_axi_awaddr: Num<In>,
    pub s_axi_awprot: Num<In>,
    pub s_axi_awvalid: Flag<In>,
    pub s_axi_awready: Flag<Out>,
    pub s_axi_wdata: Num<In>,
    pub s_axi_wstrb: Num<In>,
    pub s_axi_wvalid: Flag<In>,
    pub s_axi_wready: Flag<Out>,
    pub s_axi_bresp: Num<Out>,
    pub s_axi_bvalid: Flag<Out>,
    pub s_axi_bready: Flag<In>,
    pub s_axi_araddr: Num<In>,
    pub s_axi_arprot: Num<In>,
    pub s_axi_arvalid: Flag<In>,
    pub s_axi_arready: Flag<Out>,
    pub s_axi_rdata: Num<Out>,
    pub s_axi_rresp: Num<Out>,
    pub s_axi_rvalid: Flag<Out>,
    pub s_axi_rready: Flag<In>,
    pub s_axis_tdata: Bus<In>,
    pub s_axis_tuser: Num<In>,
    pub s_axis_tvalid: Flag<In>,
    pub s_axis_tready: Flag<OutReg>,
    pub irq: Flag<Out>,

    rst: Flag<Wire>,
    beat: Flag<Wire>,
    write_to_lane: Bus<Wire, bool>,
    read_from_lane: Bus<Wire, bool>,
    lane_bases: Vec<Num<Const>>,
    page_mask: Num<Const>,

    bus: Lite,
    registers: GlobalRegisters,
    pages: Vec<LaneRegisters>,
    core: Core,
}

top_ports!(Axi {
    aresetn: "Synchronous reset, active low. Disarms; the key, V and settings stay.",
    s_axi_awaddr: "Byte address of a write. The two low bits are ignored.",
    s_axi_awprot: "Ignored.",
    s_axi_awvalid: "Write address handshake.",
    s_axi_awready: "Waits for both the address and the data.",
    s_axi_wdata: "Write data.",
    s_axi_wstrb: "Byte strobes. A cancel tap needs all four.",
    s_axi_wvalid: "Write data handshake.",
    s_axi_wready: "The same as s_axi_awready.",
    s_axi_bresp: "SLVERR for an unmapped or read-only address.",
    s_axi_bvalid: "Write response handshake.",
    s_axi_bready: "Write response handshake.",
    s_axi_araddr: "Byte address of a read. The two low bits are ignored.",
    s_axi_arprot: "Ignored.",
    s_axi_arvalid: "Read address handshake.",
    s_axi_arready: "Read address handshake.",
    s_axi_rdata: "Read data.",
    s_axi_rresp: "SLVERR for an unmapped address.",
    s_axi_rvalid: "Read data handshake.",
    s_axi_rready: "Read data handshake.",
    s_axis_tdata: "8 samples, earliest first, each I then Q, signed, in the low bits of each field.",
    s_axis_tuser: "Bit 0: the STS starts in this beat, at the sample in bits 4:2. Bit 1: samples were lost.",
    s_axis_tvalid: "The stream holds a beat.",
    s_axis_tready: "High except in reset.",
    irq: "High while a result waits and the interrupt is enabled.",
});

impl Axi {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            title: Title::new(
                "axi",
                "Secure IEEE 802.15.4z first-path validator: samples on AXI4-Stream, settings and results on AXI4-Lite.",
            ),
            constants: constants![TUSER_START, TUSER_LOST, TUSER_PHASE],
            s_axi_awaddr: unsigned(ADDRESS_BITS),
            s_axi_awprot: unsigned(3),
            s_axi_wdata: unsigned(32),
            s_axi_wstrb: unsigned(4),
            s_axi_bresp: unsigned(2),
            s_axi_araddr: unsigned(ADDRESS_BITS),
            s_axi_arprot: unsigned(3),
            s_axi_rdata: unsigned(32),
            s_axi_rresp: unsigned(2),
            s_axis_tdata: signed(core.sample_bits.next_multiple_of(8)).bus(16),
            s_axis_tuser: unsigned(5),
            write_to_lane: flag().bus(core.lanes),
            read_from_lane: flag().bus(core.lanes),
            lane_bases: (0..core.lanes).map(|k| constant(LANE_BASE + k * LANE_STRIDE)).collect(),
            page_mask: constant(-i64::from(LANE_STRIDE)),
            bus: Lite::new(),
            registers: GlobalRegisters::new(core),
            pages: (0..core.lanes).map(|_| LaneRegisters::new(core)).collect(),
            core: Core::new(core),
            ..Self::default()
        }
    }
}

impl Logic for Axi {
    #[hdl_gen]
    fn update(&mut self) {
        self.rst.next = !self.aresetn.val();
        self.bus.rst.next = self.rst.val();
        self.bus.awaddr.next = self.s_axi_awaddr.val();
        self.bus.awvalid.next = self.s_axi_awvalid.val();
        self.bus.wdata.next = self.s_axi_wdata.val();
        self.bus.wstrb.next = self.s_axi_wstrb.val();
        self.bus.wvalid.next = self.s_axi_wvalid.val();
        self.bus.bready.next = self.s_axi_bready.val();
        self.bus.araddr.next = self.s_axi_araddr.val();
        self.bus.arvalid.next = self.s_axi_arvalid.val();
        self.bus.rready.next = self.s_axi_rready.val();
        self.s_axi_awready.next = self.bus.write.val();
        self.s_axi_wready.next = self.bus.write.val();
        self.s_axi_bresp.next = self.bus.bresp.val();
        self.s_axi_bvalid.next = self.bus.bvalid.val();
        self.s_axi_arready.next = self.bus.arready.val();
        self.s_axi_rdata.next = self.bus.rdata.val();
        self.s_axi_rresp.next = self.bus.rresp.val();
        self.s_axi_rvalid.next = self.bus.rvalid.val();

        self.s_axis_tready.next = self.aresetn.val();
        self.beat.next = self.s_axis_tvalid.val() && self.s_axis_tready.val() && self.aresetn.val();
        self.core.rst.next = self.rst.val();
        self.core.valid.next = self.beat.val();
        self.core.start.next = self.s_axis_tuser.val().get_bit(TUSER_START);
        self.core.lost.next = self.beat.val() && self.s_axis_tuser.val().get_bit(TUSER_LOST);
        self.core.start_phase.next = self.s_axis_tuser.val() >> TUSER_PHASE;
        for i in 0..16 {
            self.core.samples[i].next = self.s_axis_tdata[i].val();
            self.core.key_load[i].next = self.registers.key_load[i].val();
            self.core.v_load[i].next = self.registers.v_load[i].val();
            self.core.key[i].next = self.bus.write_data.val() >> (8 * (i & 3));
            self.core.v[i].next = self.bus.write_data.val() >> (8 * (i & 3));
        }
        self.core.key_wipe.next = self.registers.key_wipe.val();
        self.core.halt.next = self.registers.halt.val();
        self.core.armed.next = self.registers.armed.val();
        self.core.bprf.next = self.registers.bprf.val();
        self.core.length_code.next = self.registers.length_code.val();
        self.core.extra_segments.next = self.registers.extra_segments.val();
        self.core.cancel_index.next = self.bus.write_address.val() >> 2;

        self.registers.rst.next = self.rst.val();
        self.registers.write.next = self.bus.write.val();
        self.registers.write_address.next = self.bus.write_address.val();
        self.registers.write_data.next = self.bus.write_data.val();
        self.registers.write_strobes.next = self.bus.write_strobes.val();
        self.registers.read_address.next = self.bus.read_address.val();
        self.registers.to_lane.next = self.write_to_lane.any();
        self.registers.starting.next =
            self.beat.val() && self.s_axis_tuser.val().get_bit(TUSER_START);
        self.registers.keyed.next = self.core.keyed.val();
        self.registers.ready.next = self.core.ready.val();
        self.registers.busy.next = self.core.busy.val();
        self.registers.counter.next = self.core.counter.val();
        self.registers.done.next = self.core.done.val();
        self.registers.fault.next = self.core.fault.val();
        self.registers.accept.next = self.core.accept.to_bits();
        self.irq.next = self.registers.irq.val();
        self.bus.write_allowed.next = self.registers.write_allowed.val();
        self.bus.read_allowed.next = self.registers.read_allowed.val();
        self.bus.read_data.next = self.registers.read_data.val();

        for k in 0..self.pages.len() {
            self.write_to_lane[k].next =
                self.bus.write_address.val() & self.page_mask.val() == self.lane_bases[k].val();
            self.read_from_lane[k].next =
                self.bus.read_address.val() & self.page_mask.val() == self.lane_bases[k].val();
            self.pages[k].write.next = self.bus.write.val() && self.write_to_lane[k].val();
            self.pages[k].write_offset.next = self.bus.write_address.val();
            self.pages[k].write_data.next = self.bus.write_data.val();
            self.pages[k].write_strobes.next = self.bus.write_strobes.val();
            self.pages[k].read_offset.next = self.bus.read_address.val();
            if self.write_to_lane[k].val() {
                self.bus.write_allowed.next = self.pages[k].write_allowed.val();
            }
            if self.read_from_lane[k].val() {
                self.bus.read_allowed.next = self.pages[k].read_allowed.val();
                self.bus.read_data.next = self.pages[k].read_data.val();
            }

            self.core.tap[k].next = self.pages[k].tap.val();
            self.core.shift[k].next = self.pages[k].shift.val();
            self.core.energy_shift[k].next = self.pages[k].energy_shift.val();
            self.core.threshold[k].next = self.pages[k].threshold.val();
            for part in 0..2 {
                self.core.weight[2 * k + part].next = self.pages[k].weight[part].val();
                self.core.cancel_write[2 * k + part].next = self.pages[k].cancel_write[part].val();
                self.core.cancel[2 * k + part].next = self.bus.write_data.val();
            }
            self.pages[k].done.next = self.core.done.val();
            self.pages[k].metric.next = self.core.metric[k].val();
            self.pages[k].energy.next = self.core.energy[k].val();
        }
    }
}
