//! The AXI4-Lite handshakes: a write or a read every two clocks, with every output a register.

use crate::prelude::*;

const OKAY: i64 = 0;
const SLVERR: i64 = 2;
const RESPONSE_BITS: u32 = 2;
const PROT_BITS: u32 = 3;
/// The bit of AxPROT that marks a non-secure access.
const NON_SECURE: usize = 1;

interface! {
    /// A slave's AXI4-Lite port, when its role is `In`.
    AxiLitePort(address_bits: u32) as "" {
        /// Byte address of a write. The two low bits are ignored.
        awaddr: Num<Fore> = unsigned(address_bits),
        /// With secure_bus, bit 1 high (non-secure) gets SLVERR. Otherwise ignored.
        awprot: Num<Fore> = unsigned(PROT_BITS),
        /// Write address handshake.
        awvalid: Flag<Fore> = flag(),
        /// Waits for both the address and the data.
        awready: Flag<Back> = flag(),
        /// Write data.
        wdata: Num<Fore> = unsigned(WORD_BITS),
        /// Byte strobes.
        wstrb: Num<Fore> = unsigned(WORD_BYTES),
        /// Write data handshake.
        wvalid: Flag<Fore> = flag(),
        /// The same as s_axi_awready.
        wready: Flag<Back> = flag(),
        /// SLVERR for an unmapped or read-only address.
        bresp: Num<Back> = unsigned(RESPONSE_BITS),
        /// Write response handshake.
        bvalid: Flag<Back> = flag(),
        /// Write response handshake.
        bready: Flag<Fore> = flag(),
        /// Byte address of a read. The two low bits are ignored.
        araddr: Num<Fore> = unsigned(address_bits),
        /// With secure_bus, bit 1 high (non-secure) gets SLVERR. Otherwise ignored.
        arprot: Num<Fore> = unsigned(PROT_BITS),
        /// Read address handshake.
        arvalid: Flag<Fore> = flag(),
        /// Read address handshake.
        arready: Flag<Back> = flag(),
        /// Read data.
        rdata: Num<Back> = unsigned(WORD_BITS),
        /// SLVERR for an unmapped address.
        rresp: Num<Back> = unsigned(RESPONSE_BITS),
        /// Read data handshake.
        rvalid: Flag<Back> = flag(),
        /// Read data handshake.
        rready: Flag<Fore> = flag(),
    }
}

/// AXI4-Lite handshakes, as one-clock reads and writes.
#[derive(Block, Default)]
pub struct AxiLite {
    title: Title,
    pub rst: Flag<In>,
    pub awaddr: Num<In>,
    pub awprot: Num<In>,
    pub awvalid: Flag<In>,
    pub wdata: Num<In>,
    pub wstrb: Num<In>,
    pub wvalid: Flag<In>,
    pub bready: Flag<In>,
    pub araddr: Num<In>,
    pub arprot: Num<In>,
    pub arvalid: Flag<In>,
    pub rready: Flag<In>,
    pub bresp: Num<OutReg>,
    pub bvalid: Flag<OutReg>,
    pub arready: Flag<OutReg>,
    pub rdata: Num<OutReg>,
    pub rresp: Num<OutReg>,
    pub rvalid: Flag<OutReg>,

    /// The write is taken on this clock. This is AWREADY and WREADY.
    pub write: Flag<OutReg>,
    /// It is taken, and the registers may act on it.
    pub store: Flag<Out>,
    pub write_address: Num<OutReg>,
    pub write_data: Num<OutReg>,
    pub write_strobes: Num<OutReg>,
    pub write_allowed: Flag<In>,
    pub read_address: Num<OutReg>,
    pub read_data: Num<In>,
    pub read_allowed: Flag<In>,

    secure_only: Flag<Const>,
    /// The access is non-secure.
    write_refused: Flag<Reg>,
    read_refused: Flag<Reg>,
}

impl AxiLite {
    /// With `secure_only`, a non-secure access gets SLVERR, changes nothing and reads 0.
    pub fn new(address_bits: u32, secure_only: bool) -> Self {
        Self {
            awaddr: unsigned(address_bits),
            wdata: unsigned(WORD_BITS),
            wstrb: unsigned(WORD_BYTES),
            araddr: unsigned(address_bits),
            bresp: unsigned(RESPONSE_BITS),
            rdata: unsigned(WORD_BITS),
            rresp: unsigned(RESPONSE_BITS),
            write_address: unsigned(address_bits),
            write_data: unsigned(WORD_BITS),
            write_strobes: unsigned(WORD_BYTES),
            read_address: unsigned(address_bits),
            read_data: unsigned(WORD_BITS),
            awprot: unsigned(PROT_BITS),
            arprot: unsigned(PROT_BITS),
            secure_only: option(secure_only),
            ..Self::default()
        }
    }

    /// Another name for its module, as each width of address needs its own.
    pub fn titled(self, name: &str) -> Self {
        Self { title: Title::new(name), ..self }
    }
}

#[logic]
impl Logic for AxiLite {
    fn update(&mut self) {
        /// The master holds address and data until READY, so last clock's copies are the same.
        self.write_address.next = self.awaddr.val() & !3;
        join!(self => self: write_data = wdata, write_strobes = wstrb, store = write);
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

        if self.secure_only.val() {
            self.write_refused.next = self.awprot.val().get_bit(NON_SECURE);
            self.read_refused.next = self.arprot.val().get_bit(NON_SECURE);
            self.store.next = self.write.val() && !self.write_refused.val();
            if self.write.val() && self.write_refused.val() {
                self.bresp.next = SLVERR;
            }
            if self.arready.val() && self.read_refused.val() {
                self.rdata.next = 0;
                self.rresp.next = SLVERR;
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
