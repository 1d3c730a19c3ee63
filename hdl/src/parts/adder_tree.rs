//! A pipelined sum of many terms.

use crate::prelude::*;

/// Adds its terms in pairs, a clock later, and hands the sums to a smaller tree.
#[derive(Block, Default)]
pub struct AdderTree {
    title: Title,
    pub terms: Bus<In>,
    pub sum: Num<Out>,
    pairs: Bus<Reg>,
    rest: Vec<AdderTree>,
}

impl AdderTree {
    /// `number` is `signed` or `unsigned`. There are 2 terms or more, and the latency is the
    /// logarithm of their count, rounded up.
    pub fn new(number: fn(u32) -> Num<In>, bits: u32, count: u32) -> Self {
        Self {
            title: Title::new(&format!("adder_tree_{count}x{bits}")),
            terms: number(bits).bus(count),
            sum: number(bits + count.next_power_of_two().ilog2()).like(),
            pairs: number(bits + 1).like().bus(count.div_ceil(2)),
            rest: only_if(count > 2, || Self::new(number, bits + 1, count.div_ceil(2))),
        }
    }

    /// For terms that are products. Yosys 0.23 would cascade their DSP slices, and then lose the
    /// wire between them.
    pub fn of_products(self) -> Self {
        let name = format!("product_tree_{}x{}", self.terms.len(), self.terms[0].bits());
        Self { title: Title::new(&name).keep_hierarchy(), ..self }
    }
}

#[logic]
impl Logic for AdderTree {
    fn update(&mut self) {
        for pair in 0..(self.terms.len() / 2) {
            self.pairs[pair].next = self.terms[2 * pair].val() + self.terms[2 * pair + 1].val();
        }
        for odd in (self.terms.len() / 2)..self.pairs.len() {
            self.pairs[odd].next = self.terms[2 * odd].val();
        }
        for _none in self.rest.len()..1 {
            self.sum.next = self.pairs[0].val();
        }
        for i in 0..self.rest.len() {
            join!(self => self.rest[i]: terms = pairs);
            join!(self.rest[i] => self: sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Pins;
    use crate::lang::bench::Bench;

    #[test]
    fn five_terms_are_summed_in_three_clocks() {
        let case = |n: i64| [0, 2, 4, 6, 8].map(|at| (n >> at & 3) - 2);
        let cases = Vec::from_iter((0..1024).map(case));
        let drive =
            |it: &mut AdderTree, case: Option<&[i64; 5]>| it.terms.set(case.unwrap_or(&[0; 5]));
        let mut bench = Bench::new(AdderTree::new(signed, 2, 5));
        let seen = bench.pipeline(3, &cases, drive, |it| it.sum.val());
        assert_eq!(seen, Vec::from_iter(cases.iter().map(|case| case.iter().sum::<i64>())));
        bench.check_verilog();
    }
}
