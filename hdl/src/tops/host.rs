//! What the radio's tops share: the AXI4-Lite port, the time base and the common registers.

use crate::blocks::rx::widths::NOW_BITS;
use crate::lang::circuit::Circuit;
use crate::parts::{AxiLite, AxiLitePort, radio_register_file};
use crate::prelude::*;
use crate::registers::{COMMON_TABLE, Map};

/// Clocks from ARVALID to ARREADY. The channel estimate has to come out of a block RAM meanwhile.
pub(super) const READ_WAIT_CLOCKS: u32 = 6;
const LAST_WAIT: i64 = READ_WAIT_CLOCKS as i64 - 1;

/// The bus and the time base, for a receiver's registers, a transmitter's or both.
#[derive(Block, Default)]
pub struct Host {
    pub aresetn: Flag<In>,
    pub s_axi: AxiLitePort<In>,

    /// What the RADIO register shows.
    pub has_receiver: Flag<In>,
    pub has_transmitter: Flag<In>,
    /// Moves the time to new_time.
    pub set_time: Flag<In>,
    pub new_time: Num<In>,
    /// aresetn, inverted and a clock later.
    pub rst: Flag<OutReg>,
    /// A count of clocks, from 0 at power-up.
    pub now: Num<OutReg>,
    /// A write happens on this clock. Its address, data and strobes stay for one more.
    pub write: Flag<Out>,
    pub write_offset: Num<Out>,
    pub write_data: Num<Out>,
    pub write_strobes: Num<Out>,
    /// Steady for five clocks before the one on which read_data is taken.
    pub read_offset: Num<Out>,
    /// The other register files' answers, ORed.
    pub write_allowed: Flag<In>,
    pub read_allowed: Flag<In>,
    pub read_data: Num<In>,

    /// Clocks for which the read's address has been offered.
    waited: Num<Reg>,
    bus: AxiLite,
    registers: Circuit,
}

impl Host {
    pub fn new(core: &CoreParams) -> Self {
        let bus = AxiLite::new(Map::ADDRESS_BITS, core.secure_bus).titled("radio_axi_lite");
        let title = Title::new("common_registers").purpose("Identity and time, on the bus.");
        Self {
            s_axi: AxiLitePort::new(Map::ADDRESS_BITS),
            new_time: unsigned(NOW_BITS),
            now: unsigned(NOW_BITS),
            write_offset: bus.awaddr.like(),
            write_data: bus.wdata.like(),
            write_strobes: bus.wstrb.like(),
            read_offset: bus.araddr.like(),
            read_data: bus.rdata.like(),
            waited: unsigned(bits_for(LAST_WAIT as u64)),
            bus,
            registers: radio_register_file(title, COMMON_TABLE, core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Host {
    fn update(&mut self) {
        self.rst.next = !self.aresetn.val();
        self.now.next = wrap(self.now.val() + 1);
        if self.set_time.val() {
            join!(self => self: now = new_time);
        }

        self.bus.rst.next = !self.aresetn.val();
        join!(self.s_axi => self.bus: awaddr, awprot, awvalid, wdata, wstrb, wvalid, bready, araddr,
            arprot, rready);
        join!(self.bus => self.s_axi: awready = write, wready = write, bresp, bvalid, arready, rdata,
            rresp, rvalid);
        join!(self => self.bus: write_allowed);
        join!(self.bus => self: write = store, write_offset = write_address, write_data,
            write_strobes, read_offset = read_address);

        if !self.s_axi.arvalid.val() || self.bus.arready.val() || !self.aresetn.val() {
            self.waited.next = 0;
        } else if self.waited.val() != LAST_WAIT {
            self.waited.next = wrap(self.waited.val() + 1);
        }
        self.bus.arvalid.next = self.s_axi.arvalid.val() && self.waited.val() == LAST_WAIT;

        join!(self => named(self.registers): rst, write, write_offset, write_data, write_strobes,
            read_offset, time_clocks = now, radio_receiver = has_receiver,
            radio_transmitter = has_transmitter);
        self.registers["latch"].next = 0;
        self.bus.read_allowed.next =
            self.read_allowed.val() || self.registers["read_allowed"].val() == 1;
        self.bus.read_data.next = self.read_data.val() | self.registers["read_data"].val();
    }
}
