//! The key and V, twice: as written for the next packet, and frozen for the one in progress.

use crate::prelude::*;

/// A reset changes nothing here, so it cannot take the counter back.
#[derive(LogicBlock, Default)]
pub struct KeyStore {
    title: Title,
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
            title: Title::new("key_store", "The key and V of the next packet, and of this one."),
            key: unsigned(8).bus(16),
            key_load: flag().bus(16),
            v: unsigned(8).bus(16),
            v_load: flag().bus(16),
            blocks: unsigned(11),
            block_index: unsigned(11),
            counter: unsigned(32),
            frozen_key: unsigned(16).bus(8),
            block_input: unsigned(16).bus(8),
            next_key: unsigned(8).times(16),
            key_bytes_loaded: flag().bus(16),
            next_upper_v: unsigned(8).times(12),
            counter_bytes: unsigned(8).bus(4),
            spent_blocks: unsigned(11),
            counter_load: flag().bus(4),
            counter_written: unsigned(8).bus(4),
            advanced: unsigned(32),
            frozen_counter: unsigned(32),
            block_counter: unsigned(32),
            ..Self::default()
        }
    }
}

impl Logic for KeyStore {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..16 {
            if self.key_wipe.val() {
                self.next_key[i].next = 0;
                self.key_bytes_loaded[i].next = false;
            } else if self.key_load[i].val() {
                self.next_key[i].next = self.key[i].val();
                self.key_bytes_loaded[i].next = true;
            }
        }
        self.keyed.next = self.key_bytes_loaded.all();
        for i in 0..12 {
            if self.v_load[i + 4].val() {
                self.next_upper_v[i].next = self.v[i + 4].val();
            }
        }

        if self.spend.val() {
            self.spent_blocks.next = self.blocks.val();
        } else {
            self.spent_blocks.next = 0;
        }
        self.counter.next = (self.counter_bytes[3].val() << 24)
            | (self.counter_bytes[2].val() << 16)
            | (self.counter_bytes[1].val() << 8)
            | self.counter_bytes[0].val();
        self.advanced.next = self.counter.val() + self.spent_blocks.val();
        for i in 0..4 {
            self.counter_load[i].next = self.v_load[i].val();
            self.counter_written[i].next = self.v[i].val();
            if self.counter_load[i].val() {
                self.counter_bytes[i].next = self.counter_written[i].val();
            } else {
                self.counter_bytes[i].next = self.advanced.val() >> (8 * i);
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
        self.block_counter.next = self.frozen_counter.val() + self.block_index.val();
        self.block_input[1].next = self.block_counter.val() >> 16;
        self.block_input[0].next = self.block_counter.val();
    }
}
