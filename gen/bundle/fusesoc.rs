//! The FuseSoC core file.

use firstpath_hdl::Design;
use firstpath_sim::formats::config::Config;

use super::template::{fill, rtl_paths};

pub fn file(config: &Config, axi: &Design) -> (String, String) {
    // The AXI top holds the other two that a design would instantiate.
    let rtl: Vec<String> = rtl_paths(axi).map(|path| format!("      - {path}")).collect();
    let values =
        [("NAME", config.name()), ("VERSION", env!("CARGO_PKG_VERSION")), ("RTL", &rtl.join("\n"))];
    (format!("{}.core", config.name()), fill(include_str!("fusesoc.template"), &values))
}
