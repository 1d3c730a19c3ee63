mod exactness;
mod interfaces;
mod readability;
mod refusals;

use rust_hdl_core::prelude::Block;

use super::{Error, print};

/// The Verilog of `block` and all under it.
fn verilog(block: &dyn Block) -> Result<String, Error> {
    Ok(print("t", block, &|_, _| None)?.into_iter().map(|module| module.text).collect())
}
