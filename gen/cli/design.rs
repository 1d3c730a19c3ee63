//! From the command line to a design: the configuration and top arguments.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use firstpath_hdl::Top;
use firstpath_model::{SAMPLE_RATE_HZ, SAMPLES_PER_BEAT};
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::Result;

use crate::cli::ui;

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
            let radio =
                config.core().radio.map_or("", |_| " The radio's tops cannot wait for any.");
            ui::note(format!(
                "Below {line_rate_mhz} MHz the core is not at line rate, and needs buffered \
                 samples.{radio}"
            ));
        }
        Ok(config)
    }
}

/// A top by its name.
pub fn top_parser() -> impl TypedValueParser<Value = Top> {
    top_parser_listing(Top::ALL)
}

/// The same, where the help lists only some. The command itself says why it refuses another.
pub fn top_parser_listing(listed: &[Top]) -> impl TypedValueParser<Value = Top> + use<> {
    let value =
        |top: &Top| PossibleValue::new(top.name()).help(top.about()).hide(!listed.contains(top));
    let names = Top::ALL.iter().map(value);
    PossibleValuesParser::new(names).try_map(|name| {
        let top = Top::ALL.iter().find(|top| top.name().eq_ignore_ascii_case(&name));
        top.copied().ok_or("there is no such top")
    })
}
