//! `NAME_axi`: the core behind AXI4-Stream and AXI4-Lite, on one clock.

use super::core::Core;
use super::{Description, header, vivado};
use crate::blocks::{Commands, Results};
use crate::lang::circuit::Circuit;
use crate::latency::{STS_SETTLE_CLOCKS, TAP_SETTLE_CLOCKS, verdict_clocks};
use crate::parts::{AxiLite, AxiLitePort, register_file};
use crate::prelude::*;
use crate::registers::{
    ADDRESS_BITS, GLOBAL_TABLE, LANE_BASE, LANE_STRIDE, LANE_TABLE, TUSER_LOST, TUSER_PHASE,
    TUSER_START,
};

pub(super) const TOP: Description = Description {
    name: "axi",
    about: "The core behind AXI4-Stream and AXI4-Lite",
    clock: "aclk",
    build: |core| Box::new(Axi::new(core)),
    header: |core, ports| {
        vec![header::configuration(core), ports, header::scaling(core), timing(core)]
    },
    attributes: vivado::interface_attributes,
};

fn timing(core: &CoreParams) -> String {
    format!(
        "Latency: RESULT changes {} clocks after the last beat that a lane needs, and irq one later. \
         The bus takes a write every 2 clocks, and a cancel tap needs all four strobes. STATUS shows ready {TAP_SETTLE_CLOCKS} clocks after \
         the last cancel tap is written and {STS_SETTLE_CLOCKS} after the last word of KEY or V.",
        verdict_clocks(core) + 1,
    )
}

/// Secure IEEE 802.15.4z first-path validator: samples on AXI4-Stream, settings and results on
/// AXI4-Lite.
#[derive(Block, Default)]
pub struct Axi {
    /// Synchronous reset, active low. Disarms; the key, V and settings stay.
    pub aresetn: Flag<In>,
    pub s_axi: AxiLitePort<In>,
    /// 8 samples, earliest first, each I then Q, signed, in the low bits of each field.
    pub s_axis_tdata: Bus<In>,
    /// Bit 0: the STS starts in this beat, at the sample in bits 4:2. Bit 1: samples were lost.
    pub s_axis_tuser: Num<In>,
    /// The stream holds a beat.
    pub s_axis_tvalid: Flag<In>,
    /// High except in reset.
    pub s_axis_tready: Flag<OutReg>,
    /// High while a result waits and the interrupt is enabled.
    pub irq: Flag<Out>,

    rst: Flag<Wire>,
    beat: Flag<Wire>,
    write_to_lane: Bus<Wire, bool>,
    read_from_lane: Bus<Wire, bool>,
    /// Where each lane's page begins.
    lane_base: Vec<Num<Const>>,
    page_mask: Num<Const>,
    sequential: Flag<Const>,

    bus: AxiLite,
    registers: Circuit,
    pages: Vec<Circuit>,
    commands: Commands,
    results: Results,
    core: Core,
}

impl Axi {
    pub fn new(core: &CoreParams) -> Self {
        let global = Title::new("global_registers").purpose(
            "Identity, control, layout and result, on the bus. The key and V pass through to the \
             core, and have no read path.",
        );
        let page = |_| {
            let title =
                Title::new("lane_registers").purpose("One lane's settings and sums, on the bus.");
            register_file(title, LANE_TABLE, LANE_STRIDE.ilog2(), core)
        };
        let lane_base = |k| constant(LANE_BASE + k * LANE_STRIDE).address();
        Self {
            s_axi: AxiLitePort::new(ADDRESS_BITS),
            s_axis_tdata: signed(core.sample_bits.next_multiple_of(BYTE_BITS))
                .bus(PARTS * BEAT_SAMPLES),
            s_axis_tuser: unsigned(TUSER_PHASE as u32 + PHASE_BITS),
            write_to_lane: flag().bus(core.lanes),
            read_from_lane: flag().bus(core.lanes),
            lane_base: (0..core.lanes).map(lane_base).collect(),
            page_mask: constant((1 << ADDRESS_BITS) - LANE_STRIDE).address(),
            sequential: option(core.sequential),
            bus: AxiLite::new(ADDRESS_BITS, core.secure_bus),
            registers: register_file(global, GLOBAL_TABLE, ADDRESS_BITS, core),
            pages: (0..core.lanes).map(page).collect(),
            results: Results::new(core),
            core: Core::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Axi {
    fn update(&mut self) {
        self.rst.next = !self.aresetn.val();
        join!(self => self.bus: rst);
        join!(self.s_axi => self.bus: awaddr, awprot, awvalid, wdata, wstrb, wvalid, bready, araddr,
            arprot, arvalid, rready);
        join!(self.bus => self.s_axi: awready = write, wready = write, bresp, bvalid, arready, rdata,
            rresp, rvalid);

        self.s_axis_tready.next = self.aresetn.val();
        self.beat.next = self.s_axis_tvalid.val() && self.s_axis_tready.val() && self.aresetn.val();
        join!(self => self.core: rst, valid = beat);
        self.core.start.next = self.s_axis_tuser.val().get_bit(TUSER_START);
        self.core.lost.next = self.beat.val() && self.s_axis_tuser.val().get_bit(TUSER_LOST);
        self.core.start_phase.next = self.s_axis_tuser.val() >> TUSER_PHASE;
        for i in 0..self.core.samples.len() {
            self.core.samples[i].next = wrap(self.s_axis_tdata[i].val());
        }

        join!(self => named(self.registers): rst);
        join!(self.bus => named(self.registers): write = store, write_offset = write_address,
            write_data, write_strobes, read_offset = read_address);
        join!(named(self.registers) => self.bus: write_allowed, read_allowed, read_data);
        join!(named(self.registers) => self.core: bprf = layout_bprf,
            length_code = layout_length_code, extra_segments = layout_extra_segments);
        join!(self.core => named(self.registers): latch = done, status_ready = ready,
            status_busy = busy, status_keyed = keyed, counter_next = counter);
        for i in 0..self.core.key.len() {
            self.core.key_load[i].next = self.registers["key_word_bytes"].val().get_bit(i);
            self.core.v_load[i].next = self.registers["v_word_bytes"].val().get_bit(i);
            self.core.key[i].next = wrap(self.bus.write_data.val() >> (8 * (i & 3)));
            self.core.v[i].next = wrap(self.bus.write_data.val() >> (8 * (i & 3)));
        }

        join!(self => self.commands: rst);
        join!(named(self.registers) => self.commands: control_arm, control_abort, control_wipe,
            interrupt_enable);
        self.commands.setting_written.next = self.registers["setting_written"].val() == 1
            || (self.bus.store.val() && self.write_to_lane.any());
        join!(self.results => self.commands: result_valid = valid);
        join!(self.commands => self.core: key_wipe, halt, armed);
        join!(self.commands => named(self.registers): status_armed = armed);
        join!(self.commands => self: irq);

        join!(self => self.results: rst);
        self.results.starting.next =
            self.beat.val() && self.s_axis_tuser.val().get_bit(TUSER_START);
        join!(self.core => self.results: core_counter = counter, core_done = done, core_fault = fault);
        self.results.core_accept.next = self.core.accept.to_bits();
        join!(named(self.registers) => self.results: acknowledge = acknowledge_packet_written,
            acknowledged_packet = acknowledge_packet);
        join!(self.results => named(self.registers): status_packet = packets_started,
            result_valid = valid, result_overrun = overrun, result_fault = fault,
            result_accept = accept, result_packet = packet, result_counter_first = counter);

        self.core.cancel_index.next = wrap(self.bus.write_address.val() >> 2);
        for k in 0..self.pages.len() {
            self.write_to_lane[k].next =
                self.bus.write_address.val() & self.page_mask.val() == self.lane_base[k].val();
            self.read_from_lane[k].next =
                self.bus.read_address.val() & self.page_mask.val() == self.lane_base[k].val();
            join!(self => named(self.pages[k]): rst);
            join!(self.bus => named(self.pages[k]): write_data, write_strobes);
            self.pages[k]["write"].next =
                unsigned_cast(self.bus.store.val() && self.write_to_lane[k].val());
            self.pages[k]["write_offset"].next = wrap(self.bus.write_address.val());
            self.pages[k]["read_offset"].next = wrap(self.bus.read_address.val());
            if self.write_to_lane[k].val() {
                join!(named(self.pages[k]) => self.bus: write_allowed);
            }
            if self.read_from_lane[k].val() {
                join!(named(self.pages[k]) => self.bus: read_allowed, read_data);
            }

            join!(named(self.pages[k]) => share(self.core, k): tap = tap_position, shift = tap_shift,
                energy_shift = tap_energy_shift, threshold = threshold_value);
            join!(named(self.pages[k]) => share(self.core, 2 * k): weight = weight_re,
                cancel = cancel_re_value, cancel_write = cancel_re_value_written);
            join!(named(self.pages[k]) => share(self.core, 2 * k + 1): weight = weight_im,
                cancel = cancel_im_value, cancel_write = cancel_im_value_written);
            join!(self.core => named(self.pages[k]): latch = done);
            join!(share(self.core, k) => named(self.pages[k]): metric_value = metric,
                energy_value = energy);
            if self.sequential.val() {
                join!(share(self.core, k) => named(self.pages[k]): accept_pulses_value = accept_pulses);
            }
        }
    }
}
