//! A shift register in LUTs.

use crate::lang::rising_edge;
use crate::prelude::*;

/// A shift register that is read at any depth: one LUT for each 32 bits. 0 at power-up.
#[derive(Block, Default)]
pub struct ShiftRegister {
    title: Title,
    pub shift: Flag<In>,
    pub newest: Num<In>,
    /// 0 is the last word shifted in.
    pub age: Num<In>,
    pub chosen: Num<Out>,
    _words: Vec<i64>,
}

impl ShiftRegister {
    pub fn new(age_bits: u32, data_bits: u32) -> Self {
        let depth = 1 << age_bits;
        Self {
            title: Title::new(&format!("shift_{depth}x{data_bits}")),
            newest: unsigned(data_bits),
            age: unsigned(age_bits),
            chosen: unsigned(data_bits),
            _words: vec![0; depth],
            ..Self::default()
        }
    }
}

impl Logic for ShiftRegister {
    fn update(&mut self) {
        if self.shift.val() && rising_edge() {
            self._words.rotate_right(1);
            self._words[0] = self.newest.val();
        }
        self.chosen.next = self._words[self.age.val().index()];
    }

    fn hdl(&self) -> Verilog {
        let (bits, depth) = (self.chosen.bits(), self._words.len());
        let (top, kept) = (depth - 1, depth - 2);
        // Yosys 0.23 leaves the cascade between two shift-register LUTs unconnected.
        let keep = if depth > 32 { "(* keep = \"true\" *) " } else { "" };
        let columns = (0..bits).map(|bit| {
            let select = if bits == 1 { String::new() } else { format!("[{bit}]") };
            format!(
                "\
{keep}reg [{top}:0] column_{bit};
initial column_{bit} = {depth}'d0;
always @(posedge clk) if (shift) column_{bit} <= {{column_{bit}[{kept}:0], newest{select}}};
assign chosen{select} = column_{bit}[age];"
            )
        });
        Verilog::Custom(columns.collect::<Vec<_>>().join("\n"))
    }
}
