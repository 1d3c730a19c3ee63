//! The files that come from the register map.

mod driver;
mod manual;
mod map;
mod rdl;

use firstpath_hdl::registers::ADDRESS_BITS;
use firstpath_sim::cosim::axi::testbench_script;
use firstpath_sim::formats::config::Config;

use crate::Result;

/// The driver, the SystemRDL file, the register manual and the testbench, as paths and texts.
pub fn files(config: &Config) -> Result<Vec<(String, String)>> {
    let (name, core) = (config.name(), config.core());
    let filled = |template: &str| {
        (template.replace("@name@", name).replace("@NAME@", &name.to_uppercase()))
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
