//! The configuration file: a core, the prefix of its modules, and the part that it is for.

mod part;

use std::path::Path;

use firstpath_model::{CoreParams, Invalid};

use crate::formats::input::{self, Document, Result};

/// A configuration. `name` and `part` hold nothing that Verilog, Tcl or a shell would act on.
#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    name: String,
    core: CoreParams,
    part: String,
    clock_mhz: f64,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            name: "firstpath".into(),
            core: CoreParams::default(),
            part: "xc7a35ticsg324-1L".into(),
            clock_mhz: 124.8,
        }
    }
}

impl Config {
    /// Reads a file, with defaults for what it leaves out.
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_document(&Document::read(path)?)
    }

    /// The same from a file that is already parsed.
    pub fn from_document(document: &Document) -> Result<Self> {
        let default = Self::default();
        let root = document.root(&["name", "core", "radio", "target"])?;
        let target = root.table("target", &["part", "clock_mhz"])?;
        Ok(Self {
            name: root.parsed("name", name)?.unwrap_or(default.name),
            core: input::core_with_radio(&root)?,
            part: target.parsed("part", part)?.unwrap_or(default.part),
            clock_mhz: target.ranged("clock_mhz", 1.0..=1000.0)?.unwrap_or(default.clock_mhz),
        })
    }

    /// The prefix of every module.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The `[core]` table, with the `[radio]` table if there is one.
    pub fn core(&self) -> &CoreParams {
        &self.core
    }

    /// The Xilinx part, in Vivado's spelling.
    pub fn part(&self) -> &str {
        &self.part
    }

    /// The clock that the constraints ask for.
    pub fn clock_mhz(&self) -> f64 {
        self.clock_mhz
    }

    /// The same name and target with another core.
    pub fn with_core(&self, core: CoreParams) -> Result<Self, Invalid> {
        core.validate()?;
        Ok(Self { core, ..self.clone() })
    }

    /// The file that reads back as this configuration.
    pub fn to_toml(&self) -> String {
        let Self { name, core, part, clock_mhz } = self;
        let radio = input::radio_toml(core);
        format!(
            "format = 1\nname = \"{name}\"\n\n{}{radio}\n[target]\npart = \"{part}\"\nclock_mhz = {clock_mhz}\n",
            input::core_toml(core)
        )
    }
}

/// Whether `text` starts with a letter and goes on in letters, digits and `joiner`.
fn is_word(text: &str, joiner: char) -> bool {
    text.len() <= 40
        && text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == joiner)
}

fn name(text: &str) -> Result<String, Invalid> {
    let text = text.trim();
    if is_word(text, '_') {
        return Ok(text.into());
    }
    Err(Invalid::new(
        "name",
        "`name` cannot be the prefix of a Verilog module",
        "use up to 40 ASCII letters, digits and underscores, starting with a letter",
    ))
}

fn part(text: &str) -> Result<String, Invalid> {
    let lower = text.trim().to_ascii_lowercase();
    if !is_word(&lower, '-') || !lower.starts_with('x') || lower.split('-').any(str::is_empty) {
        return Err(Invalid::new(
            "part",
            "`part` is not the name of a Xilinx part",
            "use Vivado's name, such as xc7a35ticsg324-1L, or an ordering code such as XC7A100T-1CSG324C",
        ));
    }
    Ok(part::vivado_name(&lower))
}
