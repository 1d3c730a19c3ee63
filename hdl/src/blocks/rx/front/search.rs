//! Looks for SYNC at every chip.
//!
//! A code element is one beat, so a symbol is 127 or 91 clocks, and each of a beat's 4 chips is a
//! stream of its own. Keeping only signs costs about 2 dB. Symbols cannot be added coherently, as
//! at 40 ppm on channel 9 the phase turns a third of a turn in each.
//!
//! The level is 15/16 of that a symbol ago, plus the new power. A strong SYNC passes in a symbol or
//! two, and one at -10 dB in about 12. Noise gives a level near 72, and starts a false lock up to
//! 15 times in 100 ms, which the tracker drops.

use super::BEAT_PARTS;
use super::ELEMENT_BITS;
use super::correlator::{Correlator, POWER_BITS};
use crate::parts::BlockRam;
use crate::prelude::*;

/// Chips in a beat.
const CHIPS: u32 = 4;
pub const CHIP_BITS: u32 = CHIPS.ilog2();
pub const PEAK_LEVEL_BITS: u32 = 13;
const LEAK_SHIFT: u32 = 4;
/// The level that starts a lock, and the one at which another SYNC cuts a packet short.
const LOCK_LEVEL: i64 = 160;
const CUT_IN_LEVEL: i64 = 3 * LOCK_LEVEL;
/// From setting the read address to the level that comes of it being written.
const LOOP_CLOCKS: i64 = BlockRam::LATENCY_CLOCKS as i64 + 3;
const LONG_STEP: i64 = (LOOP_CLOCKS - LONG_ELEMENTS).rem_euclid(128);
const SHORT_STEP: i64 = (LOOP_CLOCKS - SHORT_ELEMENTS).rem_euclid(128);

/// Correlates the signs of each chip with the code, and sums their power over about 16 symbols.
///
/// Signs make the threshold the same at any signal level, and powers need no carrier.
#[derive(Block, Default)]
#[block(latency = 15)]
pub struct Search {
    pub code_zero: Bus<In, bool>,
    pub code_negative: Bus<In, bool>,
    pub short_code: Flag<In>,
    pub centred: Bus<In>,
    /// Zeroes the levels that are being summed, so a symbol of it forgets everything.
    pub clear: Flag<In>,
    /// The highest level among a beat's chips, and which chip has it.
    pub level: Num<OutReg>,
    pub chip: Num<OutReg>,
    /// It is enough for a lock.
    pub locks: Flag<OutReg>,
    /// It is more than any STS gives.
    pub cuts_in: Flag<OutReg>,

    last_sample: Bus<Reg>,
    /// A filter of 1, 2, 1 on each even sample is near the pulse's matched filter.
    outer: Bus<Reg>,
    middle: Bus<Reg>,
    negative: Bus<Reg, bool>,
    powers: Bus<Reg>,
    /// Each chip's level a symbol ago, less its leak.
    kept: Bus<Reg>,
    levels: Bus<Reg>,
    pair_levels: Bus<Reg>,
    pair_chips: Bus<Reg, bool>,
    write_address: Num<Reg>,
    read_address: Num<Reg>,
    /// I then Q of each chip.
    correlators: Vec<Correlator>,
    /// Each holds a pair of chips.
    memories: Vec<BlockRam>,
    old: Bus<Wire>,
}

impl Search {
    pub fn new(adc_bits: u32) -> Self {
        let memory = |_| BlockRam::new(ELEMENT_BITS, 2 * PEAK_LEVEL_BITS);
        Self {
            code_zero: flag().bus(1 << ELEMENT_BITS),
            code_negative: flag().bus(1 << ELEMENT_BITS),
            centred: signed(adc_bits + 1).bus(BEAT_PARTS),
            level: unsigned(PEAK_LEVEL_BITS),
            chip: unsigned(CHIP_BITS),
            last_sample: signed(adc_bits + 1).bus(PARTS),
            outer: signed(adc_bits + 2).bus(PARTS * CHIPS),
            middle: signed(adc_bits + 1).bus(PARTS * CHIPS),
            negative: flag().bus(PARTS * CHIPS),
            powers: unsigned(POWER_BITS + 1).bus(CHIPS),
            kept: unsigned(PEAK_LEVEL_BITS).bus(CHIPS),
            levels: unsigned(PEAK_LEVEL_BITS).bus(CHIPS),
            pair_levels: unsigned(PEAK_LEVEL_BITS).bus(2),
            pair_chips: flag().bus(2),
            write_address: unsigned(ELEMENT_BITS),
            read_address: unsigned(ELEMENT_BITS),
            correlators: (0..PARTS * CHIPS).map(|_| Correlator::new()).collect(),
            memories: (0..2).map(memory).collect(),
            old: unsigned(PEAK_LEVEL_BITS).bus(CHIPS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Search {
    fn update(&mut self) {
        for part in 0..2 {
            self.last_sample[part].next = self.centred[14 + part].val();
            self.outer[part].next = self.last_sample[part].val() + self.centred[2 + part].val();
            for chip in 1..4 {
                self.outer[2 * chip + part].next = self.centred[4 * chip + part - 2].val()
                    + self.centred[4 * chip + part + 2].val();
            }
            for chip in 0..4 {
                self.middle[2 * chip + part].next = self.centred[4 * chip + part].val();
            }
        }
        for i in 0..self.correlators.len() {
            /// Their sum is negative. A comparison takes fewer LUTs than an adder.
            self.negative[i].next = self.outer[i].val() >> 1 <= !self.middle[i].val();
            self.correlators[i].negative.next = self.negative[i].val();
            join!(self => self.correlators[i]: code_zero, code_negative, short_code);
        }

        for chip in 0..4 {
            self.powers[chip].next =
                self.correlators[2 * chip].power.val() + self.correlators[2 * chip + 1].power.val();
            self.kept[chip].next =
                wrap(self.old[chip].val() - (self.old[chip].val() >> LEAK_SHIFT));
            self.levels[chip].next = wrap(self.kept[chip].val() + self.powers[chip].val());
            if self.clear.val() {
                self.levels[chip].next = 0;
            }
        }
        self.write_address.next = wrap(self.write_address.val() + 1);
        self.read_address.next = wrap(self.write_address.val() + LONG_STEP);
        if self.short_code.val() {
            self.read_address.next = wrap(self.write_address.val() + SHORT_STEP);
        }

        for pair in 0..2 {
            join!(self => self.memories[pair]: write_address, read_address);
            self.memories[pair].write.next = true;
            self.memories[pair].write_data.next =
                self.levels[2 * pair].val() | (self.levels[2 * pair + 1].val() << PEAK_LEVEL_BITS);
            self.old[2 * pair].next = wrap(self.memories[pair].read_data.val());
            self.old[2 * pair + 1].next = self.memories[pair].read_data.val() >> PEAK_LEVEL_BITS;

            self.pair_levels[pair].next = self.levels[2 * pair].val();
            self.pair_chips[pair].next = false;
            if self.levels[2 * pair + 1].val() > self.levels[2 * pair].val() {
                self.pair_levels[pair].next = self.levels[2 * pair + 1].val();
                self.pair_chips[pair].next = true;
            }
        }
        self.level.next = self.pair_levels[0].val();
        self.chip.next = unsigned_cast(self.pair_chips[0].val());
        if self.pair_levels[1].val() > self.pair_levels[0].val() {
            self.level.next = self.pair_levels[1].val();
            self.chip.next = 2 | unsigned_cast(self.pair_chips[1].val());
        }
        self.locks.next =
            self.pair_levels[0].val() >= LOCK_LEVEL || self.pair_levels[1].val() >= LOCK_LEVEL;
        self.cuts_in.next =
            self.pair_levels[0].val() >= CUT_IN_LEVEL || self.pair_levels[1].val() >= CUT_IN_LEVEL;
    }
}
