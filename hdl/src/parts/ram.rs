//! A RAM in LUTs.

use crate::lang::rising_edge;
use crate::prelude::*;

/// Distributed RAM with a clocked write port and an unclocked read port. 0 at power-up.
#[derive(Block, Default)]
pub struct Ram {
    title: Title,
    pub write: Flag<In>,
    pub write_address: Num<In>,
    pub write_data: Num<In>,
    pub read_address: Num<In>,
    pub read_data: Num<Out>,
    _words: Vec<i64>,
}

impl Ram {
    pub fn new(address_bits: u32, data_bits: u32) -> Self {
        let depth = 1 << address_bits;
        Self {
            title: Title::new(&format!("ram_{depth}x{data_bits}")),
            write_address: unsigned(address_bits),
            write_data: unsigned(data_bits),
            read_address: unsigned(address_bits),
            read_data: unsigned(data_bits),
            _words: vec![0; depth],
            ..Self::default()
        }
    }
}

impl Logic for Ram {
    fn update(&mut self) {
        if self.write.val() && rising_edge() {
            self._words[self.write_address.val().index()] = self.write_data.val();
        }
        self.read_data.next = self._words[self.read_address.val().index()];
    }

    fn hdl(&self) -> Verilog {
        let (bits, depth) = (self.read_data.bits(), self._words.len());
        Verilog::Custom(format!(
            "\
(* ram_style = \"distributed\" *) reg [{}:0] words [0:{}];
integer i;
initial for (i = 0; i < {depth}; i = i + 1) words[i] = {bits}'d0;
always @(posedge clk) if (write) words[write_address] <= write_data;
assign read_data = words[read_address];",
            bits - 1,
            depth - 1
        ))
    }
}
