//! A recording's metadata again, with an annotation for each packet.

use std::path::Path;

use firstpath_model::SAMPLE_RATE_HZ;
use firstpath_model::receiver::Config;
use serde_json::{Value, json};

use super::Summary;
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;

const GENERATOR: &str = "firstpath";

/// The text of a `.sigmf-meta` file that is to be written at `path`. It points at the recording's
/// samples where they are, and keeps all of the old metadata but an earlier run's annotations.
pub fn annotations(
    path: &Path,
    reader: &Reader,
    config: &Config,
    packets: &[Summary],
) -> Result<String> {
    let blank = json!({ "global": {}, "captures": [{ "core:sample_start": 0 }] });
    let mut metadata = reader.metadata().cloned().unwrap_or(blank);
    let global = &mut metadata["global"];
    global["core:datatype"] = reader.datatype().name().into();
    global["core:sample_rate"] = reader.sample_rate_hz().into();
    if global["core:version"].is_null() {
        global["core:version"] = "1.2.0".into();
    }
    global["core:dataset"] = dataset(path, reader.data_path())?.into();
    let mut extensions = others(&mut global["core:extensions"], "name");
    extensions.push(json!({ "name": GENERATOR, "version": "1.0.0", "optional": true }));
    global["core:extensions"] = extensions.into();

    let offset = global["core:offset"].as_u64().unwrap_or(0);
    let mut annotations = others(&mut metadata["annotations"], "core:generator");
    annotations.extend(packets.iter().map(|packet| annotation(packet, reader, config, offset)));
    annotations.sort_by_key(|annotation| annotation["core:sample_start"].as_u64());
    metadata["annotations"] = annotations.into();
    Ok(format!("{metadata:#}\n"))
}

/// Takes the entries of `list` whose `key` does not name this program.
fn others(list: &mut Value, key: &str) -> Vec<Value> {
    let entries = list.as_array_mut().map(std::mem::take).unwrap_or_default();
    entries.into_iter().filter(|entry| entry[key] != GENERATOR).collect()
}

/// SigMF wants a bare name, which works only in the samples' own folder.
fn dataset(path: &Path, data_path: &Path) -> Result<String> {
    let full = std::path::absolute(data_path).map_err(|e| Error::io(data_path, "read", e))?;
    let folder = |path: &Path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
    let name = full.file_name().filter(|_| folder(path) == folder(&full));
    Ok(name.unwrap_or(full.as_os_str()).to_string_lossy().into_owned())
}

fn annotation(packet: &Summary, reader: &Reader, config: &Config, offset: u64) -> Value {
    let scaled = |samples: usize| samples as f64 * reader.sample_rate_hz() / SAMPLE_RATE_HZ;
    let sts_samples = config.layout.segments() as usize * config.layout.segment_stride_samples();
    // A packet that is cut off before RMARKER starts no earlier than this puts it.
    let rmarker = packet.rmarker.ok().or(packet.strongest_path).unwrap_or(reader.samples() as f64);
    let start = (rmarker - scaled(config.preamble.rmarker_samples())) as u64;
    let end = ((rmarker + scaled(sts_samples)) as u64).min(reader.samples());
    json!({
        "core:sample_start": start.saturating_add(offset),
        "core:sample_count": end - start,
        "core:label": packet.rmarker.map_or_else(|refusal| refusal.name(), |_| "secure"),
        "core:generator": GENERATOR,
        "firstpath:secure": packet.rmarker.is_ok(),
        "firstpath:rmarker": packet.rmarker.ok(),
        "firstpath:strongest_path": packet.strongest_path,
        "firstpath:cfo_hz": packet.cfo_hz,
    })
}
