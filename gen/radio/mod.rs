//! What `[radio]` adds to a bundle, beside its tops' Verilog.

mod datasheet;
mod packet;
mod testbench;

use firstpath_hdl::registers::Map;
use firstpath_sim::formats::config::Config;

pub use datasheet::text as datasheet;

use crate::{Result, axi};

/// The C header, the SystemRDL file and the manual of one top's registers.
pub fn map_files(config: &Config, map: &Map) -> Vec<(String, String)> {
    named(config, axi::map_files(map, config.core()))
}

/// The drivers and testbenches, as paths and texts. There are none without `[radio]`.
pub fn files(config: &Config) -> Result<Vec<(String, String)>> {
    let core = config.core();
    if core.radio.is_none() {
        return Ok(Vec::new());
    }
    let files = vec![
        ("driver/@name@_rx_driver.h".into(), include_str!("rx_driver.h").into()),
        ("driver/@name@_rx_driver.c".into(), include_str!("rx_driver.c").into()),
        ("sim/@name@_rx_tb.v".into(), testbench::verilog(core)),
        ("sim/@name@_rx_tb.txt".into(), testbench::script(core)?),
    ];
    Ok(named(config, files))
}

fn named(
    config: &Config,
    files: impl IntoIterator<Item = (String, String)>,
) -> Vec<(String, String)> {
    let named = |text: String| axi::named(&text, config.name());
    files.into_iter().map(|(path, text)| (named(path), named(text))).collect()
}
