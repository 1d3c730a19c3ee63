//! A folder that stands alone: Verilog, constraints, Vivado scripts, driver, testbench and datasheet.
//!
//! ```
//! use firstpath::bundle::Bundle;
//! use firstpath_sim::formats::config::Config;
//!
//! let bundle = Bundle::new(&Config::default())?;
//! assert!(bundle.files().contains_key("rtl/firstpath_axi.v"));
//! # let folder = tempfile::tempdir().unwrap();
//! # let folder = folder.path();
//! bundle.write(folder)?;
//! # Ok::<(), firstpath::Error>(())
//! ```

mod datasheet;
mod fusesoc;
mod radio_datasheet;
mod template;
mod vivado;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use firstpath_hdl::registers::Map;
use firstpath_hdl::{Design, Top};
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::output;

use crate::{Result, design, drivers, parts, testbenches};
use template::rtl_paths;

/// Every file that is generated for one configuration.
#[derive(Clone, Debug)]
pub struct Bundle {
    tops: Vec<(Top, Design)>,
    files: BTreeMap<String, Vec<u8>>,
    notes: Vec<String>,
}

impl Bundle {
    /// The file to read first.
    pub const DATASHEET: &str = "datasheet.md";

    /// Generates every top, in memory. The same configuration always gives the same bytes.
    pub fn new(config: &Config) -> Result<Self> {
        let emit = |top| Ok((top, design::emit(config, top)?));
        let tops: Vec<(Top, Design)> = Top::of(config.core()).map(emit).collect::<Result<_>>()?;
        let mut texts = Vec::new();
        for (top, design) in &tops {
            // Tops agree on the text of the modules that they share.
            texts.extend(rtl_paths(design).zip(design.modules.iter().map(|it| it.text.clone())));
            let list = rtl_paths(design).map(|path| path + "\n").collect();
            texts.push((format!("{}.f", design.top), list));
            texts.push(vivado::constraints(config, *top, design));
            if *top == Top::Axi || Map::ALL.iter().any(|map| map.top() == top.name()) {
                texts.push(fusesoc::file(config, *top, design));
                texts.push(vivado::packaging(config, *top));
            }
        }
        let core = config.core();
        let templates = drivers::files(core).into_iter().chain(testbenches::files(core)?);
        let named = |text: String| template::named(&text, config.name());
        let templates = templates.chain(vivado::rfsoc_script(core));
        texts.extend(templates.map(|(path, text)| (named(path), named(text))));
        texts.push(vivado::build_script(config));
        texts.push((Self::DATASHEET.into(), datasheet::text(config, &tops)));

        let files = texts.into_iter().map(|(path, text)| (path, text.into())).collect();
        let notes = parts::doubt(config.part()).into_iter().chain(vivado::self_test_note(config));
        Ok(Self { tops, files, notes: notes.chain(radio_datasheet::rise_note(config)).collect() })
    }

    /// Each top's Verilog and ports.
    pub fn tops(&self) -> impl Iterator<Item = &Design> {
        self.tops.iter().map(|(_, design)| design)
    }

    /// Contents by relative path.
    pub fn files(&self) -> &BTreeMap<String, Vec<u8>> {
        &self.files
    }

    /// What the user should know of the part, its converters, and the chip that the self-test is for.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Replaces the bundle in `folder`, whole or not at all, and leaves other files there alone.
    /// Returns the copies that were kept of generated files that had been edited.
    pub fn write(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        output::replace_folder(folder, "bundle", &self.files.iter().collect::<Vec<_>>())
    }

    pub(crate) fn add(&mut self, path: String, bytes: impl Into<Vec<u8>>) {
        self.files.insert(path, bytes.into());
    }
}
