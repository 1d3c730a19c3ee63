//! The key and V, twice: as written for the next packet, and frozen for the one in progress.
//!
//! Every start adds the packet's blocks to the counter at once, whether the packet then runs, fails
//! or is refused. A wipe clears the stored key on the next clock. The cipher then runs on a key of
//! zero, which overwrites the frozen key, the round keys, the state and the queue within 520
//! clocks.

use crate::prelude::*;

const COUNTER_BYTES: u32 = COUNTER_BITS / BYTE_BITS;

/// The key and V of the next packet, and of this one.
///
/// A reset changes nothing here, so it cannot take the counter back.
#[derive(Block, Default)]
pub struct KeyStore {
    pub key: Bus<In>,
    pub key_load: Bus<In, bool>,
    pub key_wipe: Flag<In>,
    pub v: Bus<In>,
    pub v_load: Bus<In, bool>,
    /// Moves the counter on by `blocks`, before any write on the same clock.
    pub spend: Flag<In>,
    pub blocks: Num<In>,
    /// Copies the next packet's key and V to the outputs.
    pub freeze: Flag<In>,
    pub block_index: Num<In>,
    pub keyed: Flag<Out>,
    /// The low 32 bits of the next packet's V. It shows a change two clocks later.
    pub counter: Num<Out>,
    pub frozen_key: Bus<OutReg>,
    /// The frozen V plus `block_index`, in half-words.
    pub block_input: Bus<OutReg>,

    next_key: Vec<Num<Reg>>,
    key_bytes_loaded: Bus<Reg, bool>,
    next_upper_v: Vec<Num<Reg>>,
    counter_bytes: Bus<Reg>,
    /// The counter's inputs wait a clock, to keep their logic off its carry chain.
    spent_blocks: Num<Reg>,
    counter_load: Bus<Reg, bool>,
    counter_written: Bus<Reg>,
    advanced: Num<Wire>,
    frozen_counter: Num<Reg>,
    block_counter: Num<Wire>,
}

impl KeyStore {
    pub fn new() -> Self {
        Self {
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            blocks: unsigned(BLOCKS_BITS),
            block_index: unsigned(BLOCKS_BITS),
            counter: unsigned(COUNTER_BITS),
            frozen_key: unsigned(HALF_WORD_BITS).bus(BLOCK_HALF_WORDS),
            block_input: unsigned(HALF_WORD_BITS).bus(BLOCK_HALF_WORDS),
            next_key: unsigned(BYTE_BITS).times(BLOCK_BYTES),
            key_bytes_loaded: flag().bus(BLOCK_BYTES),
            next_upper_v: unsigned(BYTE_BITS).times(BLOCK_BYTES - COUNTER_BYTES),
            counter_bytes: unsigned(BYTE_BITS).bus(COUNTER_BYTES),
            spent_blocks: unsigned(BLOCKS_BITS),
            counter_load: flag().bus(COUNTER_BYTES),
            counter_written: unsigned(BYTE_BITS).bus(COUNTER_BYTES),
            advanced: unsigned(COUNTER_BITS),
            frozen_counter: unsigned(COUNTER_BITS),
            block_counter: unsigned(COUNTER_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for KeyStore {
    fn update(&mut self) {
        for i in 0..self.next_key.len() {
            if self.key_wipe.val() {
                self.next_key[i].next = 0;
                self.key_bytes_loaded[i].next = false;
            } else if self.key_load[i].val() {
                self.next_key[i].next = self.key[i].val();
                self.key_bytes_loaded[i].next = true;
            }
        }
        self.keyed.next = self.key_bytes_loaded.all();
        for i in 0..self.next_upper_v.len() {
            if self.v_load[i + 4].val() {
                self.next_upper_v[i].next = self.v[i + 4].val();
            }
        }

        if self.spend.val() {
            self.spent_blocks.next = self.blocks.val();
        } else {
            self.spent_blocks.next = 0;
        }
        self.counter.next = self.counter_bytes.to_bits();
        self.advanced.next = wrap(self.counter.val() + self.spent_blocks.val());
        join!(share(self, 0) => self: counter_load = v_load, counter_written = v);
        for i in 0..self.counter_bytes.len() {
            if self.counter_load[i].val() {
                self.counter_bytes[i].next = self.counter_written[i].val();
            } else {
                self.counter_bytes[i].next = wrap(self.advanced.val() >> (8 * i));
            }
        }

        if self.freeze.val() {
            for i in 0..8 {
                self.frozen_key[i].next =
                    (self.next_key[2 * i + 1].val() << 8) | self.next_key[2 * i].val();
            }
            for i in 0..6 {
                self.block_input[i + 2].next =
                    (self.next_upper_v[2 * i + 1].val() << 8) | self.next_upper_v[2 * i].val();
            }
            self.frozen_counter.next = self.counter.val();
        }
        self.block_counter.next = wrap(self.frozen_counter.val() + self.block_index.val());
        self.block_input[1].next = self.block_counter.val() >> 16;
        self.block_input[0].next = wrap(self.block_counter.val());
    }
}
