//! The AXI4-Lite handshakes: a write or a read every two clocks, with every output a register.

use crate::prelude::*;
use crate::registers::ADDRESS_BITS;

const OKAY: i64 = 0;
const SLVERR: i64 = 2;

#[derive(LogicBlock, Default)]
pub struct Lite {
    title: Title,
    constants: Constants,
    pub rst: Flag<In>,
    pub awaddr: Num<In>,
    pub awvalid: Flag<In>,
    pub wdata: Num<In>,
    pub wstrb: Num<In>,
    pub wvalid: Flag<In>,
    pub bready: Flag<In>,
    pub araddr: Num<In>,
    pub arvalid: Flag<In>,
    pub rready: Flag<In>,
    pub bresp: Num<OutReg>,
    pub bvalid: Flag<OutReg>,
    pub arready: Flag<OutReg>,
    pub rdata: Num<OutReg>,
    pub rresp: Num<OutReg>,
    pub rvalid: Flag<OutReg>,

    /// The write happens on this clock. It is also AWREADY and WREADY.
    pub write: Flag<OutReg>,
    pub write_address: Num<OutReg>,
    pub write_data: Num<OutReg>,
    pub write_strobes: Num<OutReg>,
    pub write_allowed: Flag<In>,
    pub read_address: Num<OutReg>,
    pub read_data: Num<In>,
    pub read_allowed: Flag<In>,
}

impl Lite {
    pub fn new() -> Self {
        Self {
            title: Title::new("axi_lite", "AXI4-Lite handshakes, as one-clock reads and writes."),
            constants: constants![OKAY, SLVERR],
            awaddr: unsigned(ADDRESS_BITS),
            wdata: unsigned(32),
            wstrb: unsigned(4),
            araddr: unsigned(ADDRESS_BITS),
            bresp: unsigned(2),
            rdata: unsigned(32),
            rresp: unsigned(2),
            write_address: unsigned(ADDRESS_BITS),
            write_data: unsigned(32),
            write_strobes: unsigned(4),
            read_address: unsigned(ADDRESS_BITS),
            read_data: unsigned(32),
            ..Self::default()
        }
    }
}

impl Logic for Lite {
    #[hdl_gen]
    fn update(&mut self) {
        // The master holds address and data until READY, so last clock's copies are the same.
        self.write_address.next = self.awaddr.val() & !3;
        self.write_data.next = self.wdata.val();
        self.write_strobes.next = self.wstrb.val();
        self.write.next = self.awvalid.val()
            && self.wvalid.val()
            && !self.write.val()
            && (!self.bvalid.val() || self.bready.val());
        self.bvalid.next = self.write.val() || (self.bvalid.val() && !self.bready.val());
        if self.write.val() {
            self.bresp.next = SLVERR;
            if self.write_allowed.val() {
                self.bresp.next = OKAY;
            }
        }

        self.read_address.next = self.araddr.val() & !3;
        self.arready.next =
            self.arvalid.val() && !self.arready.val() && (!self.rvalid.val() || self.rready.val());
        self.rvalid.next = self.arready.val() || (self.rvalid.val() && !self.rready.val());
        if self.arready.val() {
            self.rdata.next = self.read_data.val();
            self.rresp.next = SLVERR;
            if self.read_allowed.val() {
                self.rresp.next = OKAY;
            }
        }

        if self.rst.val() {
            self.write.next = false;
            self.bvalid.next = false;
            self.arready.next = false;
            self.rvalid.next = false;
        }
    }
}
