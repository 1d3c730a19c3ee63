//! A RAM in the FPGA's memory blocks.

use crate::lang::rising_edge;
use crate::prelude::*;

/// Block RAM with one write port and one read port. 0 at power-up. A word that is read on the clock
/// of its write is undefined.
#[derive(Block, Default)]
#[block(latency = 2)]
pub struct BlockRam {
    title: Title,
    pub write: Flag<In>,
    pub write_address: Num<In>,
    pub write_data: Num<In>,
    pub read_address: Num<In>,
    pub read_data: Num<Out>,
    _words: Vec<i64>,
    /// The RAM's own register, and the plain one that its slow output goes straight into.
    _stages: [i64; 2],
}

impl BlockRam {
    /// What fits one block of 18 Kb. Yosys 0.23 miswires the blocks of 36 Kb, or aborts on them.
    pub fn most_data_bits(address_bits: u32) -> u32 {
        36 >> address_bits.saturating_sub(9)
    }

    pub fn new(address_bits: u32, data_bits: u32) -> Self {
        assert!(data_bits <= Self::most_data_bits(address_bits), "use several narrower RAMs");
        let depth = 1 << address_bits;
        Self {
            title: Title::new(&format!("block_ram_{depth}x{data_bits}")),
            write_address: unsigned(address_bits),
            write_data: unsigned(data_bits),
            read_address: unsigned(address_bits),
            read_data: unsigned(data_bits),
            _words: vec![0; depth],
            ..Self::default()
        }
    }
}

impl Logic for BlockRam {
    fn update(&mut self) {
        if rising_edge() {
            self._stages = [self._words[self.read_address.val().index()], self._stages[0]];
            if self.write.val() {
                self._words[self.write_address.val().index()] = self.write_data.val();
            }
        }
        self.read_data.next = self._stages[1];
    }

    fn hdl(&self) -> Verilog {
        let (bits, depth) = (self.read_data.bits(), self._words.len());
        let top = bits - 1;
        Verilog::Custom(format!(
            "\
(* ram_style = \"block\", no_rw_check *) reg [{top}:0] words [0:{}];
reg [{top}:0] fetched;
reg [{top}:0] held;
integer i;
initial for (i = 0; i < {depth}; i = i + 1) words[i] = {bits}'d0;
initial fetched = {bits}'d0;
initial held = {bits}'d0;
always @(posedge clk) if (write) words[write_address] <= write_data;
always @(posedge clk) fetched <= words[read_address];
always @(posedge clk) held <= fetched;
assign read_data = held;",
            depth - 1
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::bench::Bench;

    #[test]
    fn a_word_is_0_until_it_is_written_and_comes_two_clocks_after_its_address() {
        let (mut bench, addresses) = (Bench::new(BlockRam::new(4, 36)), Vec::from_iter(0..16));
        let word = |address: i64| if address % 3 == 0 { 0 } else { ((1 << 36) - 1) / address };
        for &address in &addresses {
            let ram = &mut bench.block;
            (ram.write.next, ram.write_address.next) = (address % 3 != 0, address);
            (ram.write_data.next, ram.read_address.next) = (((1 << 36) - 1) / address.max(1), 0);
            bench.clock();
        }
        let drive = |ram: &mut BlockRam, address: Option<&i64>| {
            ram.read_address.next = *address.unwrap_or(&0);
        };
        let seen =
            bench.pipeline(BlockRam::LATENCY_CLOCKS, &addresses, drive, |ram| ram.read_data.val());
        assert_eq!(seen, Vec::from_iter(addresses.into_iter().map(word)));
        bench.check_verilog();
    }
}
