//! The files that come from the register maps.

mod driver;
mod manual;
mod map;
mod rdl;

use firstpath_hdl::registers::{ADDRESS_BITS, Map};
use firstpath_model::CoreParams;
use firstpath_sim::cosim::axi::testbench_script;
use firstpath_sim::formats::config::Config;

use crate::Result;

/// The driver, the SystemRDL file, the register manual and the testbench, as paths and texts.
pub fn files(config: &Config) -> Result<Vec<(String, String)>> {
    let (name, core) = (config.name(), config.core());
    let filled = |template: &str| {
        named(template, name)
            .replace("@ADDRESS_BITS@", &ADDRESS_BITS.to_string())
            .replace("@BEAT_BITS@", &(16 * core.sample_bits.next_multiple_of(8)).to_string())
    };
    Ok(vec![
        (format!("driver/{name}_regs.h"), filled(&driver::register_header(core))),
        (format!("driver/{name}_driver.h"), filled(include_str!("driver.h"))),
        (format!("driver/{name}_driver.c"), filled(include_str!("driver.c"))),
        (format!("driver/{name}.rdl"), filled(&rdl::address_map(core))),
        ("registers.md".into(), manual::page()),
        (format!("sim/{name}_tb.v"), filled(include_str!("testbench.v"))),
        (format!("sim/{name}_tb.txt"), testbench_script(core)?),
    ])
}

/// A radio top's C header, SystemRDL file and manual, with `@name@` and `@NAME@` still in them.
pub fn map_files(map: &Map, core: &CoreParams) -> [(String, String); 3] {
    let top = map.top();
    [
        (format!("driver/@name@_{top}_regs.h"), driver::map_header(map, core)),
        (format!("driver/@name@_{top}.rdl"), rdl::map(map, core)),
        (format!("{top}_registers.md"), manual::map_page(map)),
    ]
}

/// `template` with the prefix for each `@name@`, and in upper case for each `@NAME@`.
pub fn named(template: &str, name: &str) -> String {
    template.replace("@name@", name).replace("@NAME@", &name.to_uppercase())
}
