//! Keeps up to four blocks ready, and hands them out a bit at a time.
//!
//! `ready` means that a whole key has been written and the first block is queued. From then on the
//! cipher stays ahead of any reader, so there is no pause at the edge of a block or a segment.

use super::aes::Aes;
use super::key_store::KeyStore;
use crate::parts::Ram;
use crate::prelude::*;

/// Which bit of a half-word, and of a block.
const BIT_OF_HALF_WORD_BITS: u32 = HALF_WORD_BITS.ilog2();
const BIT_OF_BLOCK_BITS: u32 = PULSES_BITS - BLOCKS_BITS;
const QUEUE_BLOCKS: u32 = 4;

/// IEEE 802.15.4z STS generator: AES-128 in counter mode, one bit a clock.
#[derive(Block, Default)]
#[block(name = "sts", latency = 2)]
pub struct Generator {
    /// Ends any packet. The key and V stay as they are.
    pub rst: Flag<In>,
    /// The AES key. Its first byte is in the high bits.
    pub key: Bus<In>,
    /// Writes each byte of key. All 16 must be written once.
    pub key_load: Bus<In, bool>,
    /// Erases the key and ends any packet.
    pub key_wipe: Flag<In>,
    /// V. Its low 32 bits are the counter.
    pub v: Bus<In>,
    /// Writes each byte of v. A write during a packet is for the next.
    pub v_load: Bus<In, bool>,
    /// Starts a packet if ready. The counter moves on even if not, unless rst is high.
    pub start: Flag<In>,
    /// The packet's length in 128-bit blocks, taken with start.
    pub blocks: Num<In>,
    /// Ends a packet that has started.
    pub halt: Flag<In>,
    /// Asks for the next bit while busy.
    pub advance: Flag<In>,
    /// A whole key has been written since the last wipe.
    pub keyed: Flag<Out>,
    /// The next packet can start.
    pub ready: Flag<Out>,
    /// A packet has started, and has not ended.
    pub busy: Flag<OutReg>,
    /// The low 32 bits of the next packet's V.
    pub counter: Num<Out>,
    /// negative holds the bit asked for two clocks ago.
    pub valid: Flag<OutReg>,
    /// The STS bit: 0 is polarity +1, and 1 is -1. 0 unless valid.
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

impl Generator {
    /// From the last write of the key or V until `ready`: two clocks stale, one block, and its queueing.
    pub const SETTLE_CLOCKS: u32 = Aes::BLOCK_CLOCKS + 4;

    pub fn new() -> Self {
        Self {
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            blocks: unsigned(BLOCKS_BITS),
            counter: unsigned(COUNTER_BITS),
            stale: flag().initially(true),
            packet_blocks: unsigned(BLOCKS_BITS),
            blocks_made: unsigned(BLOCKS_BITS),
            blocks_queued: unsigned(bits_for(QUEUE_BLOCKS.into())),
            bits_sent: unsigned(PULSES_BITS),
            half_word: unsigned(HALF_WORD_BITS),
            half_word_bit: unsigned(BIT_OF_HALF_WORD_BITS),
            store: KeyStore::new(),
            aes: Aes::new(),
            queue: Ram::new((QUEUE_BLOCKS * BLOCK_HALF_WORDS).ilog2(), HALF_WORD_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Generator {
    fn update(&mut self) {
        join!(self => self.store: key, key_load, key_wipe, v, v_load, blocks, freeze = restart,
            block_index = blocks_made);
        self.store.spend.next = self.start.val() && !self.rst.val();
        join!(self.store => self: keyed, counter);

        /// Stale for two clocks at least, since the counter takes that long to change.
        self.touching.next = self.rst.val()
            || self.start.val()
            || self.key_wipe.val()
            || self.key_load.any()
            || self.v_load.any();
        self.touched.next = self.touching.val();
        self.stale.next = self.touching.val() || self.touched.val() || self.busy.val();
        self.restart.next = self.stale.val() && !self.busy.val();
        self.ready.next = self.keyed.val() && self.primed.val() && !self.stale.val();

        self.bits_remain.next =
            self.bits_sent.val() >> BIT_OF_BLOCK_BITS != self.packet_blocks.val();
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

        /// The count may lack the block that ends on this clock, hence 3 of the 4 places.
        self.blocks_queued.next =
            wrap(self.blocks_made.val() - (self.bits_sent.val() >> BIT_OF_BLOCK_BITS));
        self.aes.run.next = self.blocks_queued.val() < 3;
        join!(self => self.aes: restart);
        join!(self.store => self.aes: key = frozen_key, plaintext = block_input);
        join!(self.aes => self.queue: write = valid, write_data = ciphertext);
        self.queue.write_address.next =
            wrap((self.blocks_made.val() << 3) | self.aes.position.val());
        if self.restart.val() {
            self.blocks_made.next = 0;
            self.primed.next = false;
        } else if self.aes.valid.val() && self.aes.position.val() == 7 {
            self.blocks_made.next = wrap(self.blocks_made.val() + 1);
            self.primed.next = true;
        }

        self.taking.next = self.advance.val() && self.busy.val() && self.bits_remain.val();
        if self.restart.val() {
            self.bits_sent.next = 0;
        } else if self.taking.val() {
            self.bits_sent.next = wrap(self.bits_sent.val() + 1);
        }
        self.queue.read_address.next = wrap(self.bits_sent.val() >> BIT_OF_HALF_WORD_BITS);
        self.half_word.next = self.queue.read_data.val();
        self.half_word_bit.next = wrap(!self.bits_sent.val());
        self.taken.next = self.taking.val();
        self.valid.next = self.taken.val();
        self.negative.next =
            self.taken.val() && self.half_word.val().get_bit(self.half_word_bit.val().index());
    }
}

#[cfg(test)]
mod tests {
    use firstpath_model::sts::{self, Key};

    use super::*;
    use crate::lang::Pins;
    use crate::lang::bench::Bench;

    #[test]
    fn it_gives_the_models_sts_for_any_key_and_across_the_counters_wrap() {
        let mut bench = Bench::new(Generator::new());
        let mixed = 0x14148674_d1d336aa_f86050a8_14eb220f_u128;
        for (key, v) in [(0, 0), (u128::MAX, u128::MAX - 1), (mixed, !mixed)] {
            bench.block.key.set(&key.to_le_bytes().map(i64::from));
            bench.block.v.set(&v.to_le_bytes().map(i64::from));
            for clock in 0..Generator::SETTLE_CLOCKS {
                assert!(clock == 0 || !bench.block.ready.val());
                bench.block.key_load.set(&[i64::from(clock == 0); 16]);
                bench.block.v_load.set(&[i64::from(clock == 0); 16]);
                bench.clock();
            }
            (bench.block.start.next, bench.block.blocks.next) = (true, 6);
            bench.clock();
            bench.block.start.next = false;
            let drive =
                |block: &mut Generator, ask: Option<&()>| block.advance.next = ask.is_some();
            let read = |block: &Generator| if block.negative.val() { -1 } else { 1 };
            let seen = bench.pipeline(Generator::LATENCY_CLOCKS, &[(); 6 * 128], drive, read);
            assert_eq!(seen, sts::polarities(&Key::new(key), v, 6 * 128));
        }
        bench.check_verilog();
    }
}
