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
    point_at_samples(&mut metadata, path, reader)?;
    if let Some(hz) = reader.given_frequency_hz() {
        let mut captures = metadata["captures"].as_array().cloned().unwrap_or_default();
        captures.retain(Value::is_object);
        captures.extend(captures.is_empty().then(|| json!({ "core:sample_start": 0 })));
        captures.iter_mut().for_each(|capture| capture["core:frequency"] = hz.into());
        metadata["captures"] = captures.into();
    }
    let global = &mut metadata["global"];
    global["core:datatype"] = reader.datatype().name().into();
    global["core:sample_rate"] = reader.sample_rate_hz().into();
    if global["core:version"].is_null() {
        global["core:version"] = "1.2.0".into();
    }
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

/// Names the dataset, and marks a container's own bytes as a header and a trailer.
fn point_at_samples(metadata: &mut Value, path: &Path, reader: &Reader) -> Result<()> {
    let Some(global) = metadata["global"].as_object_mut() else { return Ok(()) };
    if global.get("core:num_channels").is_some_and(|channels| channels != 1) {
        global.insert("core:num_channels".into(), 1.into());
    }
    if reader.margins() != Some([0, 0]) {
        global.shift_remove("core:sha512");
    }
    if reader.is_stream() {
        global.shift_remove("core:dataset");
        global.insert("core:metadata_only".into(), true.into());
        return Ok(());
    }
    global.insert("core:dataset".into(), dataset(path, reader.data_path())?.into());
    let Some([header @ (1..), trailer]) = reader.margins() else { return Ok(()) };
    let add = |field: &mut Value, bytes: u64| {
        *field = field.as_u64().unwrap_or(0).saturating_add(bytes).into();
    };
    if trailer > 0 {
        add(&mut metadata["global"]["core:trailing_bytes"], trailer);
    }
    let offset = metadata["global"]["core:offset"].as_u64().unwrap_or(0);
    let mut captures = metadata["captures"].as_array().cloned().unwrap_or_default();
    let start = captures.first().and_then(|first| first["core:sample_start"].as_u64());
    if start != Some(0) && start != Some(offset) {
        captures.insert(0, json!({ "core:sample_start": offset }));
    }
    add(&mut captures[0]["core:header_bytes"], header);
    metadata["captures"] = captures.into();
    Ok(())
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
    let cut = packet.cut_at.unwrap_or(reader.samples());
    let rmarker = packet.first_path.or(packet.strongest_path).unwrap_or(cut as f64);
    let start = (rmarker - scaled(config.preamble.rmarker_samples())) as u64;
    let end = ((rmarker + scaled(sts_samples)) as u64).min(cut);
    let mut annotation = json!({
        "core:sample_start": start.saturating_add(offset),
        "core:sample_count": end.saturating_sub(start),
        "core:label": packet.rmarker.map_or_else(|refusal| refusal.name(), |_| "secure"),
        "core:generator": GENERATOR,
        "firstpath:secure": packet.rmarker.is_ok(),
        "firstpath:rmarker": packet.rmarker.ok(),
        "firstpath:strongest_path": packet.strongest_path,
        "firstpath:cfo_hz": packet.cfo_hz,
        "firstpath:time_s": packet.time_s,
        "firstpath:headroom_ns": packet.headroom_ns,
        "firstpath:first_path": packet.first_path,
    });
    if let Some(slot) = packet.slot {
        annotation["firstpath:block"] = slot.block.into();
        annotation["firstpath:round"] = slot.round.into();
        annotation["firstpath:slot"] = slot.slot.into();
    }
    annotation
}
