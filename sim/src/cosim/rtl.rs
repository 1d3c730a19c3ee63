//! A folder of Verilog, as a user keeps it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use firstpath_hdl::registers;
use firstpath_model::CoreParams;

use crate::formats::input::{self, Document, Error, Result};

const LIMIT_FILES: usize = 1000;
const LIMIT_BYTES: u64 = 64 << 20;

/// Each earlier release's `VERSION`.
const EARLIER_VERSIONS: &[u32] = &[0x100];

/// A file to hand to a tool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// Letters, digits and underscores, and then the extension.
    pub file: String,
    /// Its contents.
    pub text: String,
}

impl Source {
    pub(super) fn new(file: &str, text: &str) -> Self {
        Self { file: file.into(), text: text.into() }
    }

    fn modules(&self) -> impl Iterator<Item = &str> {
        self.text.lines().filter_map(|line| {
            // An attribute may come first.
            let line = line.split_once("*)").map_or(line, |(_, rest)| rest);
            let mut words = line.trim_start().strip_prefix("module")?.split(|c| !in_name(c));
            words.next().filter(|joined| joined.is_empty())?;
            words.find(|word| !word.is_empty())
        })
    }

    /// The value of a `// key = value` line.
    fn stated(&self, key: &str) -> Option<&str> {
        self.text.lines().find_map(|line| {
            let (name, value) = line.strip_prefix("//")?.split_once('=')?;
            (name.trim() == key).then(|| value.trim())
        })
    }
}

/// The name of the top that ends in `suffix`, and the files in `folder` or `folder/rtl`.
/// Refuses a top whose header states another `[core]`.
pub fn read_rtl(folder: &Path, suffix: &str, core: &CoreParams) -> Result<(String, Vec<Source>)> {
    let Found { top, path, header, sources } = find_top(folder, suffix)?;
    check_core(&path, &header, core)?;
    Ok((top, sources))
}

/// The `[core]` and `[radio]` in the header of a radio's top. What it does not state is the default.
#[doc(hidden)]
pub fn stated_radio(folder: &Path, suffix: &str) -> Result<CoreParams> {
    let Found { path, header, .. } = find_top(folder, suffix)?;
    let lines = stated_toml(&CoreParams::for_radio());
    let lines = lines.lines().filter_map(|line| match line.split_once(" = ") {
        // A radio from before the edge lane has none.
        Some((key @ "edge_lane", _)) if header.stated("adc_bits").is_some() => {
            Some(format!("{key} = {}\n", header.stated(key).unwrap_or("false")))
        }
        Some((key, _)) => Some(format!("{key} = {}\n", header.stated(key)?)),
        None => Some(format!("{line}\n")),
    });
    let core = Document::parse("header", lines.collect::<String>())
        .and_then(|document| input::core_with_radio(&document.root(&["core", "radio"])?));
    core.map_err(|_| {
        let cause = "the `[core]` or `[radio]` in its header cannot be built";
        Error::in_file(&path, cause, "put back the header that `generate` wrote")
    })
}

/// Refuses a clock limit that the headroom of the radio in `folder` does not allow for.
#[doc(hidden)]
pub fn check_clock_limit(folder: &Path, suffix: &str, max_clock_ppm: f64) -> Result<()> {
    let Found { path, header, .. } = find_top(folder, suffix)?;
    // The release that began to count the limit is the first to state a rise.
    let is_older = header.stated("adc_bits").is_some() && header.stated("rise_ns").is_none();
    if is_older && max_clock_ppm > 40.0 {
        let cause = "this is an earlier release's Verilog, whose headroom allows only for 40 ppm";
        return Err(Error::in_file(
            &path,
            cause,
            "generate it again, or lower `max_clock_ppm` to 40",
        ));
    }
    Ok(())
}

/// What `VERSION` must read in this Verilog: an earlier release's number if it gives one, and
/// otherwise this release's.
#[doc(hidden)]
pub fn expected_version(verilog: &str) -> u32 {
    let packed: String = verilog.split_whitespace().collect();
    // The first release had no names for its offsets.
    let choices = ["(read_offset==VERSION)?", "(read_address==14'd4)?"];
    let mut words = choices.iter().flat_map(|it| packed.split(it).skip(1)).filter_map(|rest| {
        u32::from_str_radix(rest.split_once(':')?.0.split_once("'h")?.1, 16).ok()
    });
    words.find(|word| EARLIER_VERSIONS.contains(word)).unwrap_or_else(registers::version_value)
}

/// The lines that a header has for `core`.
fn stated_toml(core: &CoreParams) -> String {
    input::core_toml(core) + &input::radio_toml(core)
}

struct Found {
    top: String,
    path: PathBuf,
    /// The top's own file.
    header: Source,
    sources: Vec<Source>,
}

fn find_top(folder: &Path, suffix: &str) -> Result<Found> {
    let inner = folder.join("rtl");
    let folder = if inner.is_dir() { &inner } else { folder };
    let sources = read_sources(folder)?;

    let tops: Vec<(&str, &Source)> = (sources.iter())
        .flat_map(|source| source.modules().map(move |module| (module, source)))
        .filter(|(module, _)| module.ends_with(suffix))
        .collect();
    // A user's own `something_core` may lie beside the generated one, which has the header.
    let headed: Vec<_> =
        tops.iter().copied().filter(|top| top.1.stated("lanes").is_some()).collect();
    let (top, source) = match if headed.is_empty() { &tops[..] } else { &headed } {
        &[top] => top,
        [] => {
            let cause = format!("no `.v` file here has a module whose name ends in `{suffix}`");
            let remedy = "name a folder that `generate` wrote. For `_rx`, `_tx` or `_radio`, its configuration needs `[radio]`";
            return Err(Error::in_file(folder, cause, remedy));
        }
        several => {
            let names: Vec<String> =
                several.iter().map(|top| format!("`{}` in {}", top.0, top.1.file)).collect();
            let cause = format!("there is more than one top: {}", names.join(", "));
            return Err(Error::in_file(folder, cause, "keep each core in a folder of its own"));
        }
    };
    Ok(Found { top: top.into(), path: folder.join(&source.file), header: source.clone(), sources })
}

fn read_sources(folder: &Path) -> Result<Vec<Source>> {
    let entries = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .map_err(|error| Error::io(folder, "list", error));
    let mut paths: BTreeSet<PathBuf> = entries?;
    // Editors and macOS leave hidden files with the same ending.
    let hidden = |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes()[0] == b'.');
    paths.retain(|path| path.extension().is_some_and(|it| it == "v") && !hidden(path));
    if paths.len() > LIMIT_FILES {
        let cause = format!("there are more than {LIMIT_FILES} Verilog files");
        return Err(Error::in_file(folder, cause, "name the folder of one core"));
    }
    let mut sources: Vec<Source> = Vec::new();
    for path in &paths {
        // Names reach command lines and Yosys scripts, so they keep to plain characters.
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut file = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_") + ".v";
        while sources.iter().any(|source| source.file == file) {
            file.insert(0, '_');
        }
        sources.push(Source { file, text: input::read_text(path, LIMIT_BYTES)? });
    }
    Ok(sources)
}

/// Verilog whose comments were stripped passes. If it is another core, it then fails the run.
fn check_core(path: &Path, top: &Source, core: &CoreParams) -> Result<()> {
    let differences: Vec<String> = (stated_toml(core).lines())
        .filter_map(|line| {
            let (key, wanted) = line.split_once(" = ")?;
            // A header from before an option existed has no line for it.
            let is_option = wanted == "true" && input::core_keys().contains(&key);
            let unstated = (is_option && top.stated("lanes").is_some()).then_some("false");
            let is_rate = key.ends_with("_rate_msps") && top.stated("adc_bits").is_some();
            let unstated = unstated.or(is_rate.then_some("998.4"));
            let stated = top.stated(key).or(unstated).filter(|stated| *stated != wanted)?;
            Some(format!("`{key}` is {stated} here, not {wanted}"))
        })
        .collect();
    if differences.is_empty() {
        return Ok(());
    }
    Err(Error::in_file(
        path,
        format!("this was generated for another `[core]`: {}", differences.join(", ")),
        "use the configuration that made it, or vectors made from that by `firstpath vector`. In a profile, copy its `[core]`",
    ))
}

/// Whether a testbench can name the signal at `path` inside the module `top`. Verilog that has been
/// edited may lack it.
pub(super) fn has_signal(sources: &[Source], top: &str, path: &str) -> bool {
    let Some(source) = sources.iter().find(|it| it.modules().any(|module| module == top)) else {
        return false;
    };
    let code = source.text.lines().map(|line| line.split_once("//").map_or(line, |it| it.0));
    let mut lines = code.map(|line| -> Vec<&str> {
        line.split(|c| !in_name(c)).filter(|word| !word.is_empty()).collect()
    });
    match path.split_once('.') {
        Some((instance, rest)) => lines.any(|words| match words[..] {
            [module, name, ..] if name == instance => has_signal(sources, module, rest),
            _ => false,
        }),
        None => lines.any(|words| {
            words.contains(&path) && words.iter().any(|word| ["wire", "reg"].contains(word))
        }),
    }
}

fn in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}
