//! The self-checking testbenches of a bundle, and the steps that they run.

mod packet;
mod rx;

use firstpath_hdl::registers::ADDRESS_BITS;
use firstpath_model::CoreParams;
use firstpath_sim::cosim::axi::testbench_script;

use crate::Result;

/// Paths and texts, with `@name@` and `@NAME@` still in them.
pub fn files(core: &CoreParams) -> Result<Vec<(String, String)>> {
    let axi = include_str!("axi.v")
        .replace("@ADDRESS_BITS@", &ADDRESS_BITS.to_string())
        .replace("@BEAT_BITS@", &(16 * core.sample_bits.next_multiple_of(8)).to_string());
    let mut files = vec![
        ("sim/@name@_tb.v".into(), axi),
        ("sim/@name@_tb.txt".into(), testbench_script(core)?),
    ];
    if core.radio.is_some() {
        files.push(("sim/@name@_rx_tb.v".into(), rx::verilog(core)));
        files.push(("sim/@name@_rx_tb.txt".into(), rx::script(core)?));
    }
    Ok(files)
}
