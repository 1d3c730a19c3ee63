//! From the command line to a design: the configuration argument, the tops, and their synthesis.

use std::path::{Path, PathBuf};

use firstpath_hdl::{Design, Top};
use firstpath_model::{SAMPLE_RATE_HZ, SAMPLES_PER_BEAT};
use firstpath_sim::config::Config;
use firstpath_sim::input::{Error, Result};
use firstpath_sim::yosys::{self, Synthesis};

use crate::ui;

/// The file that `init` writes.
pub const USUAL_CONFIG: &str = "firstpath.toml";

#[derive(clap::Args)]
pub struct ConfigArg {
    /// A configuration file [default: the default core]
    config: Option<PathBuf>,
}

impl ConfigArg {
    pub fn read(&self) -> Result<Config> {
        if self.config.is_none() && Path::new(USUAL_CONFIG).exists() {
            ui::note(format!("Using the default core. To use {USUAL_CONFIG}, name it."));
        }
        let config = self.config.as_deref().map_or_else(|| Ok(Config::default()), Config::read)?;
        let line_rate_mhz = SAMPLE_RATE_HZ / SAMPLES_PER_BEAT as f64 / 1e6;
        if config.clock_mhz() < line_rate_mhz {
            ui::note(format!(
                "Below {line_rate_mhz} MHz the core is not at line rate, and needs buffered samples."
            ));
        }
        Ok(config)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum TopArg {
    /// The STS generator alone
    Sts,
    /// The generator and the lanes, on plain ports
    Core,
    /// The core behind AXI4-Stream and AXI4-Lite
    Axi,
}

impl From<TopArg> for Top {
    fn from(top: TopArg) -> Self {
        match top {
            TopArg::Sts => Self::Sts,
            TopArg::Core => Self::Core,
            TopArg::Axi => Self::Axi,
        }
    }
}

pub fn emit(config: &Config, top: Top) -> Result<Design> {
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

pub fn synthesise(design: &Design) -> Result<Synthesis> {
    yosys::synthesise(&design.top, &sources(design))
}
