//! The FuseSoC core file.

use firstpath_sim::config::Config;

use super::{Tops, fill, rtl_paths};

pub fn file(config: &Config, tops: &Tops) -> (String, String) {
    // The AXI top holds the other two that a design would instantiate.
    let rtl: Vec<String> = rtl_paths(&tops.axi).map(|path| format!("      - {path}")).collect();
    let values =
        [("NAME", config.name()), ("VERSION", env!("CARGO_PKG_VERSION")), ("RTL", &rtl.join("\n"))];
    (format!("{}.core", config.name()), fill(include_str!("fusesoc.template"), &values))
}
