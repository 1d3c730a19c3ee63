//! A table in LUTs.

use std::fmt::Write;

use crate::prelude::*;

/// An unclocked look-up table.
#[derive(Block, Default)]
pub struct Rom {
    title: Title,
    pub address: Num<In>,
    pub data: Num<Out>,
    _words: Vec<i64>,
}

impl Rom {
    pub fn new(title: Title, address_bits: u32, word: impl Fn(i64) -> i64) -> Self {
        let words: Vec<i64> = (0..1 << address_bits).map(word).collect();
        let largest = words.iter().copied().max().unwrap_or(0);
        Self {
            title,
            address: unsigned(address_bits),
            data: unsigned(bits_for(largest as u64)),
            _words: words,
        }
    }
}

impl Logic for Rom {
    fn update(&mut self) {
        self.data.next = self._words[self.address.val().index()];
    }

    // A function, unlike `always @*`, gives a value even if the address never changes.
    fn hdl(&self) -> Verilog {
        let (address_bits, bits) = (self.address.bits(), self.data.bits());
        let mut text = format!(
            "function [{}:0] word(input [{}:0] at);\n  case (at)\n",
            bits - 1,
            address_bits - 1
        );
        // Icarus warns of a digit that a constant has no bits for.
        let digits = |bits: usize| if bits > 4 { 2 } else { 1 };
        let (at_digits, digits) = (digits(address_bits), digits(bits));
        for (address, word) in self._words.iter().enumerate() {
            let _ = writeln!(
                text,
                "    {address_bits}'h{address:0at_digits$x}: word = {bits}'h{word:0digits$x};"
            );
        }
        Verilog::Custom(text + "  endcase\nendfunction\nassign data = word(address);")
    }
}
