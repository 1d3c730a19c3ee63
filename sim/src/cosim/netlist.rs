//! The Xilinx gates that Yosys makes of a top, as Verilog that a simulator can run.

use std::path::Path;

use super::engine::{PROGRAM, build};
use super::rtl::Source;
use crate::formats::input::{self, Result};
use crate::tools::yosys;

/// Each block RAM, with the bytes on one of its ports and the bits of an address.
const BLOCK_RAMS: [(&str, usize, usize); 2] = [("RAMB18E1", 2, 14), ("RAMB36E1", 4, 16)];

/// The gates of `sources`, and their simulation models.
pub(super) fn netlist(top: &str, sources: &[Source]) -> Result<Vec<Source>> {
    let read = |file, path: &Path| -> Result<Source> {
        Ok(Source::new(file, &input::read_text(path, u32::MAX.into())?))
    };
    let files: Vec<_> = sources.iter().map(|source| (&source.file, &source.text)).collect();
    let synthesis = yosys::synthesise(top, &files)?;
    // The same gates on one-bit nets, which Icarus runs several times as fast as buses.
    let script = format!(
        "read_verilog -lib +/xilinx/cells_sim.v; hierarchy -top {top}; opt_clean -purge; \
         splitnets; opt_clean -purge; write_verilog -noattr {PROGRAM}"
    );
    let gates = [read("netlist.v", &synthesis.netlist)?];
    let split = build("netlist", yosys::find()?, &["-q", "-p", &script], &gates, PROGRAM)?;
    let mut cells = read("cells.v", &synthesis.cell_models)?;
    for (name, bytes, address_bits) in BLOCK_RAMS {
        if synthesis.cells.contains_key(name) {
            // Yosys's own has only ports and timing.
            let shell = format!("module {name} ");
            cells.text = cells.text.replace(&shell, &format!("module {name}_shell "));
            cells.text += &block_ram(name, bytes, address_bits);
        }
    }
    Ok(vec![read("netlist.v", &split)?, cells])
}

fn block_ram(name: &str, bytes: usize, address_bits: usize) -> String {
    // The last comes first, as in a concatenation.
    let names = |stem: &str, count: usize| -> Vec<String> {
        (0..count).rev().map(|index| format!("{stem}_{index:02X}")).collect()
    };
    let (data, parity) = (names("INIT", 32 * bytes), names("INITP", 4 * bytes));
    let parameters: Vec<_> = data.iter().chain(&parity).map(|name| format!("{name} = 0")).collect();
    include_str!("block_ram.v")
        .replace("@NAME@", name)
        .replace("@BYTES@", &bytes.to_string())
        .replace("@ADDRESS_BITS@", &address_bits.to_string())
        .replace("@INIT_PARAMETERS@", &parameters.join(", "))
        .replace("@INIT@", &data.join(", "))
        .replace("@INITP@", &parity.join(", "))
}
