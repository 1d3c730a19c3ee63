//! Narrows a number without wrapping it.

use super::Rom;
use crate::prelude::*;

/// Bits that one LUT compares with the sign.
const GROUP_BITS: usize = 5;

/// A signed number, or the nearest that fits fewer bits.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct Saturate {
    title: Title,
    pub wide: Num<In>,
    pub narrow: Num<OutReg>,
    /// The narrow sign's bit and all above it, which are equal in a number that fits.
    upper: Num<Wire>,
    differing: Bus<Wire, bool>,

    forced: Num<Wire>,
    signs: Num<Wire>,
    sign_bit: Num<Const>,
    most: Num<Const>,
    /// As tables, since synthesis would repeat their logic in every bit. A few bits need none.
    groups: Vec<Rom>,
}

impl Saturate {
    pub fn new(wide_bits: u32, narrow_bits: u32) -> Self {
        let (spare_bits, group_bits) = (wide_bits - narrow_bits, GROUP_BITS as u32);
        let groups = if spare_bits < group_bits { 0 } else { spare_bits.div_ceil(group_bits) };
        let group = |_| {
            let title = Title::new("unequal_six").purpose("Whether any two of 6 bits differ.");
            Rom::new(title.keep_hierarchy(), group_bits + 1, |bits| (bits % 63 != 0).into())
        };
        Self {
            title: Title::new(&format!("saturate_{wide_bits}_to_{narrow_bits}")),
            wide: signed(wide_bits),
            narrow: signed(narrow_bits),
            upper: signed(spare_bits + 1),
            differing: flag().bus(groups.max(1)),

            forced: unsigned(narrow_bits - 1),
            signs: signed(1),
            sign_bit: constant(narrow_bits - 1),
            most: constant((1_i64 << (narrow_bits - 1)) - 1),
            groups: (0..groups).map(group).collect(),
        }
    }
}

#[logic]
impl Logic for Saturate {
    fn update(&mut self) {
        self.upper.next = self.wide.val() >> self.sign_bit.val();
        self.differing[0].next = self.upper.val() != 0 && self.upper.val() != -1;
        for i in 0..self.groups.len() {
            self.groups[i].address.next = wrap(self.upper.val() >> (GROUP_BITS * i));
            self.differing[i].next = self.groups[i].data.val() == 1;
        }

        /// An overflow makes every bit under the sign its opposite. As a mask, that is one LUT a bit.
        self.forced.next = self.most.val() & -unsigned_cast(self.differing.any());
        self.signs.next = -unsigned_cast(self.wide.val() < 0);
        self.narrow.next = wrap(
            (self.signs.val() << self.sign_bit.val())
                | (self.forced.val() & !self.signs.val())
                | (self.wide.val() & self.most.val() & !self.forced.val()),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::bench::Bench;

    #[test]
    fn every_number_goes_to_the_nearest_that_fits() {
        for bits in [7, 11] {
            let (mut bench, values) = (
                Bench::new(Saturate::new(bits, 4)),
                Vec::from_iter(-1 << (bits - 1)..1 << (bits - 1)),
            );
            let drive =
                |it: &mut Saturate, value: Option<&i64>| it.wide.next = *value.unwrap_or(&0);
            let seen = bench.pipeline(1, &values, drive, |it| it.narrow.val());
            assert_eq!(seen, Vec::from_iter(values.iter().map(|&value| value.clamp(-8, 7))));
            bench.check_verilog();
        }
    }
}
