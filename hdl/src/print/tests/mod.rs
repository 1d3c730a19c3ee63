mod exactness;
mod refusals;

use rust_hdl_core::prelude::Block;

use super::{TopStyle, print};
use crate::Error;

/// The Verilog of `block` and all under it.
fn verilog(block: &dyn Block) -> Result<String, Error> {
    let style = TopStyle { clock: "clk", ..TopStyle::default() };
    Ok(print("t", block, &style)?.into_iter().map(|module| module.text).collect())
}
