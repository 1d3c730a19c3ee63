//! Sums SYNC's symbols, sample by sample.
//!
//! The channel is then correlated once a packet, and not once a symbol. The fold works 256 clocks
//! behind the tracker, which has by then judged each symbol. A lock's first symbol replaces the old
//! sums. Halving keeps them within 14 bits, and makes a long SYNC favour its end.

use super::widths::*;
use crate::parts::{BlockRam, Delay};
use crate::prelude::*;

const MOST_SYMBOLS: i64 = 1 << (SYMBOLS_BITS - 1);
const HALF: i64 = 1 << (DROPPED_BITS - 1);
const LAST_ROW: i64 = 126;
const LAST_SHORT_ROW: i64 = 90;
const FOLD_MASK: i64 = (1 << FOLD_BITS) - 1;

/// Adds each symbol that it is told to, beat by beat, to a row of RAM for each code element. No other
/// sample is ever stored. A sum of 64 symbols is halved before the next is added.
#[derive(Block, Default)]
pub struct Fold {
    /// A symbol's first beat is on samples 3 clocks after this.
    pub start: Flag<In>,
    /// With start: forget the earlier symbols.
    pub first: Flag<In>,
    /// The sums are being read: start nothing, and drop any symbol in progress.
    pub hold: Flag<In>,
    pub short_code: Flag<In>,
    pub samples: Bus<In>,
    /// Heeded while no symbol is being added.
    pub read_row: Num<In>,
    /// That row, less its low bits, 2 clocks later.
    pub row: Bus<Out>,
    /// How many symbols the sums are worth.
    pub symbols: Num<OutReg>,

    /// The row that is being read is to have a beat added.
    adding: Flag<Reg>,
    address: Num<Reg>,
    /// Whether the symbol is the first, and whether it halves the sums, at each clock of a read.
    fresh: Vec<Flag<Reg>>,
    halving: Vec<Flag<Reg>>,
    stored: Bus<Wire>,
    kept: Bus<Wire>,
    sums: Bus<Reg>,
    write_delay: Delay<bool>,
    address_delay: Delay<i64>,
    /// One for each sample of a beat.
    rams: Vec<BlockRam>,
}

impl Fold {
    /// From `start` to the symbol's first beat.
    pub const LEAD_CLOCKS: u32 = 1 + BlockRam::LATENCY_CLOCKS;

    pub fn new() -> Self {
        let ram = |_| BlockRam::new(ELEMENT_BITS, PARTS * FOLD_BITS);
        Self {
            samples: stream(),
            read_row: unsigned(ELEMENT_BITS),
            row: signed(ROW_BITS).bus(BEAT_PARTS),
            symbols: unsigned(SYMBOLS_BITS).initially(1),
            address: unsigned(ELEMENT_BITS),
            fresh: flag().times(Self::LEAD_CLOCKS),
            halving: flag().times(Self::LEAD_CLOCKS),
            stored: signed(FOLD_BITS).bus(BEAT_PARTS),
            kept: signed(FOLD_BITS).bus(BEAT_PARTS),
            sums: signed(FOLD_BITS).bus(BEAT_PARTS),
            write_delay: Delay::new(flag(), Self::LEAD_CLOCKS).in_flip_flops(),
            address_delay: Delay::new(unsigned(ELEMENT_BITS), Self::LEAD_CLOCKS).in_flip_flops(),
            rams: (0..BEAT_SAMPLES).map(ram).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Fold {
    fn update(&mut self) {
        if self.hold.val() {
            self.adding.next = false;
        } else if self.start.val() {
            self.adding.next = true;
            self.address.next = 0;
            self.fresh[0].next = self.first.val();
            self.halving[0].next = self.symbols.val() == MOST_SYMBOLS;
            if self.first.val() {
                self.symbols.next = 1;
            } else if self.symbols.val() == MOST_SYMBOLS {
                self.symbols.next = (MOST_SYMBOLS >> 1) + 1;
            } else {
                self.symbols.next = wrap(self.symbols.val() + 1);
            }
        } else if self.address.val() == LAST_ROW
            || (self.short_code.val() && self.address.val() == LAST_SHORT_ROW)
        {
            self.adding.next = false;
        } else if self.adding.val() {
            self.address.next = wrap(self.address.val() + 1);
        }
        for age in 1..self.fresh.len() {
            self.fresh[age].next = self.fresh[age - 1].val();
            self.halving[age].next = self.halving[age - 1].val();
        }
        join!(self => self.write_delay: now = adding);
        join!(self => self.address_delay: now = address);

        for i in 0..self.rams.len() {
            if self.adding.val() {
                self.rams[i].read_address.next = self.address.val();
            } else {
                self.rams[i].read_address.next = self.read_row.val();
            }
            self.stored[2 * i].next = wrap(self.rams[i].read_data.val());
            self.stored[2 * i + 1].next = wrap(self.rams[i].read_data.val() >> FOLD_BITS);
            join!(self.write_delay => self.rams[i]: write = late);
            join!(self.address_delay => self.rams[i]: write_address = late);
            self.rams[i].write_data.next = ((self.sums[2 * i + 1].val() & FOLD_MASK) << FOLD_BITS)
                | (self.sums[2 * i].val() & FOLD_MASK);
        }
        for i in 0..self.sums.len() {
            /// The first symbol brings the half that rounds the dropped bits.
            if self.fresh[2].val() {
                self.kept[i].next = HALF;
            } else if self.halving[2].val() {
                self.kept[i].next = self.stored[i].val() >> 1;
            } else {
                self.kept[i].next = self.stored[i].val();
            }
            /// As a subtraction, the choice above shares each bit's LUT with the adder.
            self.sums[i].next =
                wrap(((self.samples[i].val() << 1) - !(self.kept[i].val() << 1)) >> 1);
            self.row[i].next = self.stored[i].val() >> DROPPED_BITS;
        }
    }
}
