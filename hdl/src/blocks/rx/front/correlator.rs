//! One stream of signs against the code.
//!
//! It counts the signs that differ from the code's. A flip-flop's reset masks the code's zeros, two
//! LUTs count three taps, and three count six of those bits. That is 198 LUTs for 126 taps.

use super::ELEMENT_BITS;
use super::code::PULSES;
use crate::parts::{AdderTree, Rom};
use crate::prelude::*;

/// A long code's last element is left out, so that the sums come in threes.
pub const TAPS: u32 = 126;
const NEWEST: usize = TAPS as usize - 1;
pub const POWER_BITS: u32 = 8;
const HALF_BITS: u32 = 6;

/// The power of the last 126 signs' correlation with the code. Noise gives 2.
#[derive(Block, Default)]
#[block(latency = 9)]
pub struct Correlator {
    pub code_zero: Bus<In, bool>,
    pub code_negative: Bus<In, bool>,
    pub short_code: Flag<In>,
    pub negative: Flag<In>,
    pub power: Num<OutReg>,
    /// By element, so the newest is last.
    history: Bus<Reg, bool>,
    /// The signs at the code's pulses. A flip-flop's reset masks the others with no LUT.
    masked: Bus<Reg, bool>,
    /// The low and the high bit of how many of each 3 signs differ from the code's.
    ones: Bus<Reg, bool>,
    twos: Bus<Reg, bool>,
    /// How many of each 6 ones are set, and of each 6 twos.
    counts: Bus<Reg>,
    /// Half of the signs that differ.
    half: Num<Reg>,
    /// Adders this narrow are smaller as tables.
    threes: Vec<Rom>,
    sixes: Vec<Rom>,
    sums: Vec<AdderTree>,
    square: Rom,
}

impl Correlator {
    pub fn new() -> Self {
        let three = |_| {
            let title = Title::new("differing_signs").keep_hierarchy();
            let title = title.purpose("How many of the low 3 bits differ from the high 3.");
            Rom::new(title, 6, |bits| ((bits ^ bits >> 3) & 7).count_ones().into())
        };
        let six = |_| {
            let title = Title::new("count_six").keep_hierarchy();
            Rom::new(title.purpose("How many of 6 bits are set."), 6, |bits| {
                bits.count_ones().into()
            })
        };
        let title = Title::new("sign_power").keep_hierarchy();
        let title = title.purpose(
            "Twice a correlation's square over the pulses, from half of the signs that differ.",
        );
        let square = Rom::new(title, HALF_BITS + 1, |address| {
            let pulses = PULSES[(address >> HALF_BITS) as usize];
            let correlation = (pulses - 1 - 4 * (address % (1 << HALF_BITS))).max(-pulses);
            ((2 * correlation * correlation) as f64 / pulses as f64).round() as i64
        });
        Self {
            code_zero: flag().bus(1 << ELEMENT_BITS),
            code_negative: flag().bus(1 << ELEMENT_BITS),
            power: unsigned(POWER_BITS),
            history: flag().bus(TAPS),
            masked: flag().bus(TAPS),
            ones: flag().bus(TAPS / 3),
            twos: flag().bus(TAPS / 3),
            counts: unsigned(3).bus(TAPS / 9),
            half: unsigned(HALF_BITS),
            threes: (0..TAPS / 3).map(three).collect(),
            sixes: (0..TAPS / 9).map(six).collect(),
            sums: (0..2).map(|_| AdderTree::new(unsigned, 3, TAPS / 18)).collect(),
            square,
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Correlator {
    fn update(&mut self) {
        for at in 0..(self.history.len() - 1) {
            self.history[at].next = self.history[at + 1].val();
        }
        self.history[NEWEST].next = self.negative.val();
        for at in 0..self.history.len() {
            self.masked[at].next = self.history[at].val();
            if self.code_zero[at].val() {
                self.masked[at].next = false;
            }
        }
        for i in 0..self.threes.len() {
            self.threes[i].address.next = unsigned_cast(self.masked[3 * i].val())
                | (unsigned_cast(self.masked[3 * i + 1].val()) << 1)
                | (unsigned_cast(self.masked[3 * i + 2].val()) << 2)
                | (unsigned_cast(self.code_negative[3 * i].val()) << 3)
                | (unsigned_cast(self.code_negative[3 * i + 1].val()) << 4)
                | (unsigned_cast(self.code_negative[3 * i + 2].val()) << 5);
            self.ones[i].next = self.threes[i].data.val().get_bit(0);
            self.twos[i].next = self.threes[i].data.val().get_bit(1);
        }
        for i in 0..7 {
            self.sixes[i].address.next = self.ones.to_bits().get_bits::<6>(6 * i);
            self.sixes[7 + i].address.next = self.twos.to_bits().get_bits::<6>(6 * i);
        }
        for i in 0..self.counts.len() {
            self.counts[i].next = self.sixes[i].data.val();
        }
        for weight in 0..2 {
            join!(share(self, weight) => self.sums[weight]: terms = counts);
        }
        self.half.next = wrap((self.sums[0].sum.val() >> 1) + self.sums[1].sum.val());
        self.square.address.next =
            (unsigned_cast(self.short_code.val()) << HALF_BITS) | self.half.val();
        join!(self.square => self: power = data);
    }
}
