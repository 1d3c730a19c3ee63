//! Two products and their sum, in two DSP slices.

use crate::prelude::*;

/// a\[0\] b\[0\] + a\[1\] b\[1\] + addend. The second product runs a clock behind, so that the slices hold
/// both adders.
#[derive(Block, Default)]
#[block(latency = 3)]
pub struct DotProduct {
    title: Title,
    pub a: Bus<In>,
    pub b: Bus<In>,
    pub addend: Num<In>,
    pub sum: Num<OutReg>,
    first: Num<Reg>,
    late_addend: Num<Reg>,
    partial: Num<Reg>,
    late_a: Num<Reg>,
    late_b: Num<Reg>,
    second: Num<Reg>,
}

impl DotProduct {
    /// All are signed. The addend is as wide as a product.
    pub fn new(a_bits: u32, b_bits: u32) -> Self {
        let bits = a_bits + b_bits;
        Self {
            title: Title::new(&format!("dot_product_{a_bits}x{b_bits}")),
            a: signed(a_bits).bus(2),
            b: signed(b_bits).bus(2),
            addend: signed(bits),
            sum: signed(bits + 2),
            first: signed(bits),
            late_addend: signed(bits),
            partial: signed(bits + 1),
            late_a: signed(a_bits).kept(),
            late_b: signed(b_bits),
            second: signed(bits),
        }
    }

    /// For an addend of 0. Yosys 0.23 would cascade the two slices, and then lose the wire between them.
    pub fn with_no_addend(self) -> Self {
        let title =
            Title::new(&format!("two_products_{}x{}", self.late_a.bits(), self.late_b.bits()));
        let (first, partial) = (self.first.like().kept(), self.partial.like().kept());
        Self { title, first, partial, ..self }
    }
}

#[logic]
impl Logic for DotProduct {
    fn update(&mut self) {
        self.first.next = self.a[0].val() * self.b[0].val();
        self.late_addend.next = self.addend.val();
        self.partial.next = self.first.val() + self.late_addend.val();
        self.late_a.next = self.a[1].val();
        self.late_b.next = self.b[1].val();
        self.second.next = self.late_a.val() * self.late_b.val();
        self.sum.next = self.second.val() + self.partial.val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Pins;
    use crate::lang::bench::Bench;

    #[test]
    fn every_sum_is_exact() {
        let field = |case: i64, lowest: u32, bits: u32| case << (64 - lowest - bits) >> (64 - bits);
        let case =
            |n| [(0, 2), (2, 2), (4, 2), (6, 2), (8, 4)].map(|(at, bits)| field(n, at, bits));
        let cases = Vec::from_iter((0..4096).map(case));
        let drive = |block: &mut DotProduct, case: Option<&[i64; 5]>| {
            let case = case.unwrap_or(&[0; 5]);
            block.a.set(&case[..2]);
            block.b.set(&case[2..4]);
            block.addend.next = case[4];
        };
        let mut bench = Bench::new(DotProduct::new(2, 2));
        let seen = bench.pipeline(DotProduct::LATENCY_CLOCKS, &cases, drive, |it| it.sum.val());
        assert_eq!(seen, Vec::from_iter(cases.iter().map(|c| c[0] * c[2] + c[1] * c[3] + c[4])));
        bench.check_verilog();
    }
}
