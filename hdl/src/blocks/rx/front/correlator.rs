//! One stream of signs against the code.

use super::code::{ELEMENT_BITS, PULSES};
use crate::parts::{AdderTree, Rom};
use crate::prelude::*;

/// A long code's last element is left out, so that the sums come in threes.
pub const TAPS: u32 = 126;
const NEWEST: usize = TAPS as usize - 1;
pub const POWER_BITS: u32 = 8;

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
    differs: Bus<Wire, bool>,
    threes: Bus<Reg>,
    nines: Bus<Reg>,
    /// An adder this narrow is smaller as a table.
    adders: Vec<Rom>,
    differing: AdderTree,
    square: Rom,
}

impl Correlator {
    pub fn new() -> Self {
        let adder = |_| {
            let title = Title::new("three_counts").purpose("The sum of three 2-bit counts.");
            Rom::new(title, 6, |counts| (counts & 3) + (counts >> 2 & 3) + (counts >> 4))
        };
        let title = Title::new("sign_power")
            .purpose("Twice a correlation's square over the pulses, from the signs that differ.");
        let square = Rom::new(title, ELEMENT_BITS + 1, |address| {
            let pulses = PULSES[(address >> ELEMENT_BITS) as usize];
            let correlation = pulses - 2 * (address % (1 << ELEMENT_BITS)).min(pulses);
            ((2 * correlation * correlation) as f64 / pulses as f64).round() as i64
        });
        Self {
            code_zero: flag().bus(1 << ELEMENT_BITS),
            code_negative: flag().bus(1 << ELEMENT_BITS),
            power: unsigned(POWER_BITS),
            history: flag().bus(TAPS),
            masked: flag().bus(TAPS),
            differs: flag().bus(TAPS),
            threes: unsigned(2).bus(TAPS / 3),
            nines: unsigned(4).bus(TAPS / 9),
            adders: (0..TAPS / 9).map(adder).collect(),
            differing: AdderTree::new(unsigned, 4, TAPS / 9),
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
            self.differs[at].next = self.masked[at].val() != self.code_negative[at].val();
        }
        for i in 0..self.threes.len() {
            self.threes[i].next = unsigned_cast(self.differs[3 * i].val())
                + unsigned_cast(self.differs[3 * i + 1].val())
                + unsigned_cast(self.differs[3 * i + 2].val());
        }
        for i in 0..self.nines.len() {
            self.adders[i].address.next = self.threes[3 * i].val()
                | (self.threes[3 * i + 1].val() << 2)
                | (self.threes[3 * i + 2].val() << 4);
            self.nines[i].next = self.adders[i].data.val();
        }
        join!(self => self.differing: terms = nines);
        self.square.address.next = (unsigned_cast(self.short_code.val()) << ELEMENT_BITS)
            | self.differing.sum.val().get_bits::<7>(0);
        join!(self.square => self: power = data);
    }
}
