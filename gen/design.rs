//! From a configuration to a top's Verilog and its synthesis.

use firstpath_hdl::{Design, Top};
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::tools::yosys::{self, Synthesis};

/// The Verilog of `top` for a configuration.
pub fn emit(config: &Config, top: Top) -> Result<Design> {
    if top.needs_radio() && config.core().radio.is_none() {
        let cause = format!("only a configuration with `[radio]` has the top `{}`", top.name());
        return Err(Error::new(cause, "name a configuration, and add a line `[radio]` at its end"));
    }
    firstpath_hdl::emit(config.name(), config.core(), top).map_err(|error| match error {
        firstpath_hdl::Error::Invalid(invalid) => invalid.into(),
        defect => {
            Error::new(defect, "this is a defect in firstpath; report it with the configuration")
        }
    })
}

/// Each module's name and text.
pub fn sources(design: &Design) -> Vec<(&str, &str)> {
    design.modules.iter().map(|module| (&*module.name, &*module.text)).collect()
}

/// Resources, logic delay and a netlist, from Yosys.
pub fn synthesise(design: &Design) -> Result<Synthesis> {
    yosys::synthesise(&design.top, &sources(design))
}
