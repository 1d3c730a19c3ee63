//! Which addresses exist, and which of them take writes, straight from the register map.

use crate::prelude::*;
use crate::registers::{ADDRESS_BITS, Access, Register};

/// Marks each word of one page of the map.
#[derive(LogicBlock, Default)]
pub struct Decoder {
    title: Title,
    pub write_offset: Num<In>,
    pub read_offset: Num<In>,
    pub writable: Flag<Out>,
    pub readable: Flag<Out>,
    write_hits: Bus<Wire, bool>,
    read_hits: Bus<Wire, bool>,
    /// A register's words fill an aligned block of addresses, or the first part of one.
    offsets: Vec<Num<Const>>,
    index_masks: Vec<Num<Const>>,
    lengths_bytes: Vec<Num<Const>>,
    takes_writes: Vec<Flag<Const>>,
}

impl Decoder {
    /// An array has `max_words` at most.
    pub fn new(name: &str, page: &[Register], max_words: u32) -> Self {
        let each =
            |value: &dyn Fn(&Register) -> u32| page.iter().map(|r| constant(value(r))).collect();
        let words = |r: &Register| if r.words > 1 { r.words.min(max_words) } else { 1 };
        Self {
            title: Title::new(
                name,
                "Whether an address can be written, and whether it can be read.",
            ),
            write_offset: unsigned(ADDRESS_BITS),
            read_offset: unsigned(ADDRESS_BITS),
            write_hits: flag().bus(page.len() as u32),
            read_hits: flag().bus(page.len() as u32),
            offsets: each(&|r| r.offset),
            index_masks: each(&|r| 4 * r.words - 1),
            lengths_bytes: each(&|r| 4 * words(r)),
            takes_writes: page.iter().map(|r| option(r.access != Access::ReadOnly)).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        for r in 0..self.offsets.len() {
            self.write_hits[r].next = self.takes_writes[r].val()
                && self.write_offset.val() & !self.index_masks[r].val() == self.offsets[r].val()
                && self.write_offset.val() & self.index_masks[r].val()
                    < self.lengths_bytes[r].val();
            self.read_hits[r].next = self.read_offset.val() & !self.index_masks[r].val()
                == self.offsets[r].val()
                && self.read_offset.val() & self.index_masks[r].val() < self.lengths_bytes[r].val();
        }
        self.writable.next = self.write_hits.any();
        self.readable.next = self.read_hits.any();
    }
}
