//! `NAME_sts`: keeps up to four blocks ready, and hands them out a bit at a time.

use super::aes::Aes;
use super::key_store::KeyStore;
use crate::memory::Ram;
use crate::ports::top_ports;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Generator {
    title: Title,
    pub rst: Flag<In>,
    pub key: Bus<In>,
    pub key_load: Bus<In, bool>,
    pub key_wipe: Flag<In>,
    pub v: Bus<In>,
    pub v_load: Bus<In, bool>,
    pub start: Flag<In>,
    pub blocks: Num<In>,
    pub halt: Flag<In>,
    pub advance: Flag<In>,
    pub keyed: Flag<Out>,
    pub ready: Flag<Out>,
    pub busy: Flag<OutReg>,
    pub counter: Num<Out>,
    pub valid: Flag<OutReg>,
    pub negative: Flag<OutReg>,

    /// Something changes the next packet's key or V, on this clock and on the last.
    touching: Flag<Wire>,
    touched: Flag<Reg>,
    /// The queued blocks are not those of the next packet.
    stale: Flag<Reg>,
    restart: Flag<Wire>,
    /// The first block is queued. Each later one then comes before it is needed.
    primed: Flag<Reg>,
    packet_blocks: Num<Reg>,
    blocks_made: Num<Reg>,
    blocks_queued: Num<Wire>,
    bits_sent: Num<Reg>,
    bits_remain: Flag<Wire>,
    taking: Flag<Wire>,
    taken: Flag<Reg>,
    half_word: Num<Reg>,
    half_word_bit: Num<Reg>,

    store: KeyStore,
    aes: Aes,
    queue: Ram,
}

top_ports!(Generator {
    rst: "Ends any packet. The key and V stay as they are.",
    key: "The AES key. Its first byte is in the high bits.",
    key_load: "Writes each byte of key. All 16 must be written once.",
    key_wipe: "Erases the key and ends any packet.",
    v: "V. Its low 32 bits are the counter.",
    v_load: "Writes each byte of v. A write during a packet is for the next.",
    start: "Starts a packet if ready. The counter moves on even if not.",
    blocks: "The packet's length in 128-bit blocks, taken with start.",
    halt: "Ends a packet that has started.",
    advance: "Asks for the next bit while busy.",
    keyed: "A whole key has been written since the last wipe.",
    ready: "The next packet can start.",
    busy: "A packet has started, and has not ended.",
    counter: "The low 32 bits of the next packet's V.",
    valid: "negative holds the bit asked for two clocks ago.",
    negative: "The STS bit: 0 is polarity +1, and 1 is -1. 0 unless valid.",
});

impl Generator {
    pub fn new() -> Self {
        Self {
            title: Title::new(
                "sts",
                "IEEE 802.15.4z STS generator: AES-128 in counter mode, one bit a clock.",
            ),
            key: unsigned(8).bus(16),
            key_load: flag().bus(16),
            v: unsigned(8).bus(16),
            v_load: flag().bus(16),
            blocks: unsigned(11),
            counter: unsigned(32),
            stale: flag().initially(true),
            packet_blocks: unsigned(11),
            blocks_made: unsigned(11),
            blocks_queued: unsigned(3),
            bits_sent: unsigned(18),
            half_word: unsigned(16),
            half_word_bit: unsigned(4),
            store: KeyStore::new(),
            aes: Aes::new(),
            queue: Ram::new(5, 16),
            ..Self::default()
        }
    }
}

impl Logic for Generator {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..16 {
            self.store.key[i].next = self.key[i].val();
            self.store.key_load[i].next = self.key_load[i].val();
            self.store.v[i].next = self.v[i].val();
            self.store.v_load[i].next = self.v_load[i].val();
        }
        self.store.key_wipe.next = self.key_wipe.val();
        self.store.spend.next = self.start.val() && !self.rst.val();
        self.store.blocks.next = self.blocks.val();
        self.store.freeze.next = self.restart.val();
        self.store.block_index.next = self.blocks_made.val();
        self.keyed.next = self.store.keyed.val();
        self.counter.next = self.store.counter.val();

        // Stale for two clocks at least, since the counter takes that long to change.
        self.touching.next = self.rst.val()
            || self.start.val()
            || self.key_wipe.val()
            || self.key_load.any()
            || self.v_load.any();
        self.touched.next = self.touching.val();
        self.stale.next = self.touching.val() || self.touched.val() || self.busy.val();
        self.restart.next = self.stale.val() && !self.busy.val();
        self.ready.next = self.keyed.val() && self.primed.val() && !self.stale.val();

        self.bits_remain.next = self.bits_sent.val() >> 7 != self.packet_blocks.val();
        if !self.busy.val() {
            self.packet_blocks.next = self.blocks.val();
        }
        if self.rst.val() || self.key_wipe.val() {
            self.busy.next = false;
        } else if self.busy.val() {
            self.busy.next = self.bits_remain.val() && !self.start.val() && !self.halt.val();
        } else {
            self.busy.next = self.start.val() && self.ready.val();
        }

        // The count may lack the block that ends on this clock, hence 3 of the 4 places.
        self.blocks_queued.next = self.blocks_made.val() - (self.bits_sent.val() >> 7);
        self.aes.run.next = self.blocks_queued.val() < 3;
        self.aes.restart.next = self.restart.val();
        for i in 0..8 {
            self.aes.key[i].next = self.store.frozen_key[i].val();
            self.aes.plaintext[i].next = self.store.block_input[i].val();
        }
        self.queue.write.next = self.aes.valid.val();
        self.queue.write_address.next = (self.blocks_made.val() << 3) | self.aes.position.val();
        self.queue.write_data.next = self.aes.ciphertext.val();
        if self.restart.val() {
            self.blocks_made.next = 0;
            self.primed.next = false;
        } else if self.aes.valid.val() && self.aes.position.val() == 7 {
            self.blocks_made.next = self.blocks_made.val() + 1;
            self.primed.next = true;
        }

        self.taking.next = self.advance.val() && self.busy.val() && self.bits_remain.val();
        if self.restart.val() {
            self.bits_sent.next = 0;
        } else if self.taking.val() {
            self.bits_sent.next = self.bits_sent.val() + 1;
        }
        self.queue.read_address.next = self.bits_sent.val() >> 4;
        self.half_word.next = self.queue.read_data.val();
        self.half_word_bit.next = !self.bits_sent.val();
        self.taken.next = self.taking.val();
        self.valid.next = self.taken.val();
        self.negative.next =
            self.taken.val() && self.half_word.val().get_bit(self.half_word_bit.val().index());
    }
}
