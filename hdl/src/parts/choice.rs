//! A choice of four.

use crate::prelude::*;

/// One of four words, in exactly one LUT a bit.
#[derive(Block, Default)]
pub struct Choice {
    title: Title,
    pub words: Bus<In>,
    pub index: Num<In>,
    pub chosen: Num<Out>,
}

impl Choice {
    pub const WORDS: u32 = 4;

    pub fn new(bits: u32) -> Self {
        Self {
            // Merged with the logic that it feeds, it takes twice the LUTs.
            title: Title::new(&format!("choice_{}x{bits}", Self::WORDS)).keep_hierarchy(),
            words: unsigned(bits).bus(Self::WORDS),
            index: unsigned(Self::WORDS.ilog2()),
            chosen: unsigned(bits),
        }
    }
}

#[logic]
impl Logic for Choice {
    fn update(&mut self) {
        self.chosen.next = self.words[self.index.val().index()].val();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Pins;
    use crate::lang::bench::Bench;

    #[test]
    fn each_index_gives_its_word() {
        let (mut bench, words) = (Bench::new(Choice::new(5)), [3, 31, 0, 20]);
        bench.block.words.set(&words);
        for (index, word) in (0..).zip(words) {
            bench.block.index.next = index;
            bench.clock();
            assert_eq!(bench.block.chosen.val(), word);
        }
        bench.check_verilog();
    }
}
