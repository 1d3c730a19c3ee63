//! The echo of five taps, for every history that they can have.
//!
//! Five polarities give 32 echoes, of which half are the negatives of the others. Storing one half
//! leaves room in 32 entries for the start of a segment, when only some taps have had a pulse.

use crate::parts::Ram;
use crate::prelude::*;

pub const TABLE_TAPS: u32 = 5;

/// Looks up the summed echo of five taps, as if the newest one's polarity were +1.
///
/// An address has a 1 in bit j when the segment has had pulses for taps 0 to j only. Each bit i
/// below that is 1 when tap i + 1 has the opposite polarity to tap 0. Entry 0, for no pulse at all,
/// is never written and so is 0.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct EchoTable {
    /// For each tap, newest first: its polarity was +1, and the segment has had its pulse.
    pub positive: Bus<In, bool>,
    pub known: Bus<In, bool>,
    /// Reads `parent` in their place.
    pub filling: Flag<In>,
    pub parent: Num<In>,
    pub write: Flag<In>,
    pub entry: Num<In>,
    /// What to write, and what was read, real part first.
    pub value: Bus<In>,
    pub echo: Bus<OutReg>,

    address: Bus<Wire, bool>,
    part_bits: Num<Const>,
    part_mask: Num<Const>,
    /// Both parts share a word, which wastes fewer of a LUT RAM's bits.
    entries: Ram,
}

impl EchoTable {
    pub fn new(core: &CoreParams) -> Self {
        let bits = entry_bits(core);
        Self {
            positive: flag().bus(TABLE_TAPS),
            known: flag().bus(TABLE_TAPS),
            parent: unsigned(TABLE_TAPS),
            entry: unsigned(TABLE_TAPS),
            value: signed(bits).bus(PARTS),
            echo: signed(bits).bus(PARTS),
            address: flag().bus(TABLE_TAPS),
            part_bits: constant(bits),
            part_mask: constant((1_i64 << bits) - 1),
            entries: Ram::new(TABLE_TAPS, PARTS * bits),
            ..Self::default()
        }
    }
}

/// The tables hold every tap but the last.
pub fn table_count(core: &CoreParams) -> u32 {
    (core.cancel_taps - 1).div_ceil(TABLE_TAPS).max(1)
}

pub fn entry_bits(core: &CoreParams) -> u32 {
    echo_bits(core, TABLE_TAPS.min(core.cancel_taps - 1))
}

/// Holds a sum of taps of either sign, if one of them is not negated.
pub fn echo_bits(core: &CoreParams, taps: u32) -> u32 {
    core.cancel_bits() + taps.next_power_of_two().ilog2()
}

#[logic]
impl Logic for EchoTable {
    fn update(&mut self) {
        join!(self => self: address = known);
        for tap in 1..self.known.len() {
            if self.known[tap].val() {
                self.address[tap - 1].next = self.positive[tap].val() != self.positive[0].val();
            }
        }
        self.entries.read_address.next = self.address.to_bits();
        if self.filling.val() {
            self.entries.read_address.next = self.parent.val();
        }
        self.echo[0].next = wrap(self.entries.read_data.val());
        self.echo[1].next = wrap(self.entries.read_data.val() >> self.part_bits.val());

        join!(self => self.entries: write, write_address = entry);
        self.entries.write_data.next = wrap(
            (self.value[1].val() << self.part_bits.val())
                | (self.value[0].val() & self.part_mask.val()),
        );
    }
}
