//! Powers as logarithms, in which ratios are differences.

use super::widths::*;
use crate::parts::Rom;
use crate::prelude::*;

/// A level's bits below a factor of 2, and a power's bits after its leading 1 that count.
pub const OCTAVE_BITS: u32 = 7;
pub const OCTAVE: i64 = 1 << OCTAVE_BITS;

/// The level of a ratio, for tables.
pub fn level_of(ratio: f64) -> i64 {
    (OCTAVE as f64 * ratio.log2()).round() as i64
}

/// 128 log2(power), from its 8 leading bits. No power gives 0.
#[derive(Block, Default)]
#[block(latency = 5)]
pub struct Level {
    pub power: Num<In>,
    pub level: Num<OutReg>,
    held_power: Num<Reg>,
    /// The byte that holds the leading 1, at each clock.
    bytes: Vec<Num<Reg>>,
    /// That byte and the 7 bits below it.
    windows: Vec<Num<Reg>>,
    /// The leading 1's place in its byte.
    place: Num<Reg>,
    exponent: Num<Reg>,
    fraction: Num<Reg>,
    logarithms: Rom,
}

impl Level {
    pub fn new() -> Self {
        let logarithm = |fraction| level_of(1.0 + fraction as f64 / OCTAVE as f64);
        let title = Title::new("logarithms").purpose("128 log2(1 + address / 128), rounded.");
        Self {
            power: unsigned(POWER_BITS),
            level: unsigned(LEVEL_BITS),
            held_power: unsigned(POWER_BITS),
            bytes: unsigned(2).kept().times(3),
            windows: unsigned(BYTE_BITS + OCTAVE_BITS).times(2),
            place: unsigned(3),
            exponent: unsigned(LEVEL_BITS - OCTAVE_BITS),
            fraction: unsigned(OCTAVE_BITS),
            logarithms: Rom::new(title.keep_hierarchy(), OCTAVE_BITS, logarithm),
        }
    }
}

#[logic]
impl Logic for Level {
    fn update(&mut self) {
        self.held_power.next = self.power.val();
        if self.power.val() >> 24 != 0 {
            self.bytes[0].next = 3;
        } else if self.power.val().get_bits::<8>(16) != 0 {
            self.bytes[0].next = 2;
        } else {
            self.bytes[0].next = unsigned_cast(self.power.val().get_bits::<8>(8) != 0);
        }

        self.bytes[1].next = self.bytes[0].val();
        self.windows[0].next =
            wrap((self.held_power.val() << OCTAVE_BITS) >> (self.bytes[0].val() << 3));

        self.bytes[2].next = self.bytes[1].val();
        self.windows[1].next = self.windows[0].val();
        self.place.next = 0;
        for i in 1..8 {
            if (self.windows[0].val() >> OCTAVE_BITS).get_bit(i) {
                self.place.next = unsigned_cast(i);
            }
        }

        self.exponent.next = (self.bytes[2].val() << 3) | self.place.val();
        self.fraction.next = wrap(self.windows[1].val() >> self.place.val());

        join!(self => self.logarithms: address = fraction);
        self.level.next = (self.exponent.val() << OCTAVE_BITS) | self.logarithms.data.val();
    }
}
