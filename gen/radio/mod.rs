//! What `[radio]` adds to a bundle, beside its tops' Verilog.

mod datasheet;
mod packet;
mod testbench;

use firstpath_hdl::registers::Map;
use firstpath_sim::formats::config::Config;

pub use datasheet::{rise_note, text as datasheet};

use crate::{Result, axi};

const RFSOC_4X2: &str = include_str!("../../constraints/rfsoc_4x2.tcl");

/// The C header, the SystemRDL file and the manual of one top's registers.
pub fn map_files(config: &Config, map: &Map) -> Vec<(String, String)> {
    named(config, axi::map_files(map, config.core()))
}

/// The drivers and testbenches, as paths and texts. There are none without `[radio]`.
pub fn files(config: &Config) -> Result<Vec<(String, String)>> {
    let core = config.core();
    let Some(radio) = core.radio else { return Ok(Vec::new()) };
    let filled = |template: &str| {
        template
            .replace("@SEPARATE_IQ@", &radio.separate_iq.to_string())
            .replace("@RISE_PS@", &radio.rise_ps.to_string())
            .replace("@RISE_TICKS@", &radio.rise_ticks().to_string())
    };
    let files = vec![
        ("driver/@name@_rx_driver.h".into(), filled(include_str!("rx_driver.h"))),
        ("driver/@name@_rx_driver.c".into(), include_str!("rx_driver.c").into()),
        ("driver/@name@_radio_driver.h".into(), include_str!("radio_driver.h").into()),
        ("driver/@name@_radio_driver.c".into(), filled(include_str!("radio_driver.c"))),
        ("driver/@name@_internal.h".into(), include_str!("internal.h").into()),
        ("vivado/rfsoc_4x2.tcl".into(), filled(RFSOC_4X2)),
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
