//! Memory primitives. Each is written twice, for rust-hdl's simulator and as the Verilog that
//! synthesis tools map to LUTs, so co-simulation checks one against the other.

use std::fmt::Write;

use crate::prelude::*;
use crate::signal::rising_edge;

/// Distributed RAM with a clocked write port and an unclocked read port. 0 at power-up.
#[derive(LogicBlock, Default)]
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
            title: Title::new(
                &format!("ram_{depth}x{data_bits}"),
                "Distributed RAM: clocked write, unclocked read, 0 at power-up.",
            ),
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

/// A shift register that is read at any depth: one LUT for each 32 bits. 0 at power-up.
#[derive(LogicBlock, Default)]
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
            title: Title::new(
                &format!("shift_{depth}x{data_bits}"),
                "Shift register read at any depth; age 0 is the last word in. 0 at power-up.",
            ),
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
{keep}reg [{top}:0] column_{bit} = {depth}'d0;
always @(posedge clk) if (shift) column_{bit} <= {{column_{bit}[{kept}:0], newest{select}}};
assign chosen{select} = column_{bit}[age];"
            )
        });
        Verilog::Custom(columns.collect::<Vec<_>>().join("\n"))
    }
}

/// An unclocked look-up table.
#[derive(LogicBlock, Default)]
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
        for (address, word) in self._words.iter().enumerate() {
            let _ = writeln!(text, "    {address_bits}'h{address:02x}: word = {bits}'h{word:02x};");
        }
        Verilog::Custom(text + "  endcase\nendfunction\nassign data = word(address);")
    }
}
