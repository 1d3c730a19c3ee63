//! The `generate` command: a folder that stands alone, with no need of Rust or of firstpath.

mod datasheet;
mod fusesoc;
mod vivado;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use firstpath_hdl::{Design, Top};
use firstpath_sim::config::Config;
use firstpath_sim::input::Result;
use serde_json::json;

use crate::design::{self, ConfigArg};
use crate::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// The folder to write. Your own files in it are left alone
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let bundle = Bundle::new(&args.config.read()?)?;
    bundle.write(&args.out)?;
    let tops = bundle.tops.all().map(|design| design.top.as_str());
    let (out, files) = (args.out.display().to_string(), bundle.files.keys().collect::<Vec<_>>());
    ui.result(&json!({ "ok": true, "out": out, "tops": tops, "files": files }), || {
        let (count, datasheet) = (files.len(), args.out.join(datasheet::FILE));
        format!("Wrote {count} files for {}.\nStart with {}.", tops.join(", "), datasheet.display())
    })?;
    Ok(Outcome::Passed)
}

pub struct Tops {
    sts: Design,
    pub core: Design,
    axi: Design,
    self_test: Design,
}

impl Tops {
    fn all(&self) -> [&Design; 4] {
        [&self.sts, &self.core, &self.axi, &self.self_test]
    }
}

pub struct Bundle {
    pub tops: Tops,
    /// Contents by relative path.
    files: BTreeMap<String, Vec<u8>>,
}

impl Bundle {
    pub fn new(config: &Config) -> Result<Self> {
        let tops = Tops {
            sts: design::emit(config, Top::Sts)?,
            core: design::emit(config, Top::Core)?,
            axi: design::emit(config, Top::Axi)?,
            self_test: design::emit(config, Top::SelfTest)?,
        };
        let mut texts = Vec::new();
        for design in tops.all() {
            // Tops agree on the text of the modules that they share.
            texts.extend(rtl_paths(design).zip(design.modules.iter().map(|it| it.text.clone())));
            let list = rtl_paths(design).map(|path| path + "\n").collect();
            texts.push((format!("{}.f", design.top), list));
        }
        texts.extend(vivado::files(config, &tops));
        texts.extend(firstpath::axi::files(config)?);
        texts.push(fusesoc::file(config, &tops));
        texts.push(datasheet::file(config, &tops));

        let mut bundle = Self { tops, files: BTreeMap::new() };
        texts.into_iter().for_each(|(path, text)| bundle.add(path, text));
        Ok(bundle)
    }

    pub fn add(&mut self, path: String, bytes: impl Into<Vec<u8>>) {
        self.files.insert(path, bytes.into());
    }

    pub fn write(&self, folder: &Path) -> miette::Result<()> {
        ui::replace_folder(folder, "bundle", &self.files.iter().collect::<Vec<_>>())
    }
}

/// A design's files, each after those that it needs.
fn rtl_paths(design: &Design) -> impl Iterator<Item = String> {
    design.modules.iter().map(|module| format!("rtl/{}.v", module.name))
}

/// `template` with each `@KEY@` replaced. A user's text reaches it only as [`Config`] checked it.
fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let pieces = template.split('@').enumerate().map(|(index, piece)| match index % 2 {
        0 => piece,
        _ => values.iter().find(|(key, _)| *key == piece).expect("a template's keys are given").1,
    });
    pieces.collect()
}
