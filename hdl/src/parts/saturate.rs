//! Narrows a number without wrapping it.

use crate::prelude::*;

/// A signed number, or the nearest that fits fewer bits.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct Saturate {
    title: Title,
    pub wide: Num<In>,
    pub narrow: Num<OutReg>,
    /// The narrow sign's bit and all above it, which are equal in a number that fits.
    upper: Num<Wire>,
    sign_bit: Num<Const>,
    most: Num<Const>,
}

impl Saturate {
    pub fn new(wide_bits: u32, narrow_bits: u32) -> Self {
        Self {
            title: Title::new(&format!("saturate_{wide_bits}_to_{narrow_bits}")),
            wide: signed(wide_bits),
            narrow: signed(narrow_bits),
            upper: signed(wide_bits - narrow_bits + 1),
            sign_bit: constant(narrow_bits - 1),
            most: constant((1_i64 << (narrow_bits - 1)) - 1),
        }
    }
}

#[logic]
impl Logic for Saturate {
    fn update(&mut self) {
        self.upper.next = self.wide.val() >> self.sign_bit.val();
        if self.upper.val() == 0 || self.upper.val() == -1 {
            self.narrow.next = wrap(self.wide.val());
        } else if self.upper.val() < 0 {
            self.narrow.next = -self.most.val() - 1;
        } else {
            self.narrow.next = self.most.val();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::bench::Bench;

    #[test]
    fn every_number_goes_to_the_nearest_that_fits() {
        let (mut bench, values) = (Bench::new(Saturate::new(7, 4)), Vec::from_iter(-64..64));
        let drive = |it: &mut Saturate, value: Option<&i64>| it.wide.next = *value.unwrap_or(&0);
        let seen = bench.pipeline(1, &values, drive, |it| it.narrow.val());
        assert_eq!(seen, Vec::from_iter(values.iter().map(|&value| value.clamp(-8, 7))));
        bench.check_verilog();
    }
}
