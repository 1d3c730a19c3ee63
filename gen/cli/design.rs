//! From the command line to a design: the configuration and top arguments.

use std::path::{Path, PathBuf};

pub use firstpath::design::{emit, sources, synthesise};
use firstpath_hdl::Top;
use firstpath_model::{SAMPLE_RATE_HZ, SAMPLES_PER_BEAT};
use firstpath_sim::config::Config;
use firstpath_sim::input::Result;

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
