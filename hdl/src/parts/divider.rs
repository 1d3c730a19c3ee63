//! A fraction, one bit at a time.

use crate::prelude::*;

/// Restoring division, a bit every 2 clocks: numerator over denominator as a binary fraction, rounded
/// down. It is all ones unless the numerator is the smaller.
#[derive(Block, Default)]
pub struct Divider {
    title: Title,
    /// Takes the operands, and drops any division in progress.
    pub start: Flag<In>,
    pub numerator: Num<In>,
    pub denominator: Num<In>,
    /// Holds from twice its width plus 2 clocks after start until the next start.
    pub quotient: Num<OutReg>,
    divisor: Num<Reg>,
    remainder: Num<Reg>,
    /// Twice the remainder, less the divisor.
    difference: Num<Reg>,
    /// A subtraction takes each even count, and the choice that follows it each odd one.
    clocks_left: Num<Reg>,
    /// The remainder has outgrown its register, as it does if the quotient is over 1.
    overflow: Flag<Reg>,
    operand_bits: Num<Const>,
    clocks: Num<Const>,
}

impl Divider {
    pub fn new(operand_bits: u32, quotient_bits: u32) -> Self {
        Self {
            title: Title::new(&format!("divider_{operand_bits}x{quotient_bits}")),
            numerator: unsigned(operand_bits),
            denominator: unsigned(operand_bits),
            quotient: unsigned(quotient_bits),
            divisor: unsigned(operand_bits),
            remainder: unsigned(operand_bits),
            difference: signed(operand_bits + 2),
            clocks_left: unsigned(bits_for((2 * quotient_bits).into())),
            operand_bits: constant(operand_bits),
            clocks: constant(2 * quotient_bits),
            ..Self::default()
        }
    }

    /// From `start` to the quotient.
    pub const fn latency_clocks(quotient_bits: u32) -> u32 {
        2 * quotient_bits + 2
    }
}

#[logic]
impl Logic for Divider {
    fn update(&mut self) {
        self.difference.next = (self.remainder.val() << 1) - self.divisor.val();

        if self.clocks_left.val() != 0 {
            self.clocks_left.next = wrap(self.clocks_left.val() - 1);
        }
        if self.clocks_left.val().get_bit(0) {
            self.quotient.next = wrap(
                (self.quotient.val() << 1)
                    | unsigned_cast(self.overflow.val() || self.difference.val() >= 0),
            );
            if self.difference.val() >> self.operand_bits.val() == 1 {
                self.overflow.next = true;
            }
            self.remainder.next = wrap(self.difference.val());
            if self.difference.val() < 0 {
                self.remainder.next = wrap(self.remainder.val() << 1);
            }
        }
        if self.start.val() {
            join!(self => self: remainder = numerator, divisor = denominator);
            self.clocks_left.next = self.clocks.val();
            self.overflow.next = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::bench::Bench;

    #[test]
    fn every_fraction_is_rounded_down_and_saturates() {
        let mut bench = Bench::new(Divider::new(4, 5));
        for (numerator, denominator) in (0..256).map(|both| (both / 16, both % 16)) {
            let expected = if numerator < denominator { numerator * 32 / denominator } else { 31 };
            for clock in 1..Divider::latency_clocks(5) + 2 {
                let divider = &mut bench.block;
                divider.start.next = clock == 1;
                divider.numerator.next = if clock == 1 { numerator } else { 7 };
                divider.denominator.next = if clock == 1 { denominator } else { 9 };
                bench.clock();
                if clock >= Divider::latency_clocks(5) {
                    assert_eq!(bench.block.quotient.val(), expected, "{numerator}/{denominator}");
                }
            }
        }
        bench.check_verilog();
    }
}
