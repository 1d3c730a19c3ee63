//! What a recording's metadata, or failing that its name, says about its samples.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Datatype, extension, pair};
use crate::formats::input::{self, Error, Result};

const METADATA_LIMIT_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub(super) struct Description {
    /// The file to blame for a missing fact.
    pub source: PathBuf,
    pub data_path: PathBuf,
    pub datatype: Option<Datatype>,
    pub sample_rate_hz: Option<f64>,
    pub header_bytes: u64,
    pub trailing_bytes: u64,
    pub metadata: Option<Value>,
}

impl Description {
    pub fn of(path: &Path) -> Result<Self> {
        let (meta_path, data_path) = pair(path);
        let extension = extension(path);
        if extension == "sigmf" && path.is_file() {
            let remedy = "unpack it with `tar xf`, and name the .sigmf-meta file inside";
            return Err(Error::in_file(path, "this is a SigMF archive", remedy));
        }
        if extension == "sigmf-meta" || meta_path.exists() {
            let raw = path.is_file() && path != meta_path && !data_path.exists();
            return Self::from_metadata(meta_path, if raw { path.into() } else { data_path });
        }
        let data_path = if !path.exists() && data_path.exists() { data_path } else { path.into() };
        let datatype = extension.parse().ok();
        Ok(Self { source: data_path.clone(), data_path, datatype, ..Self::default() })
    }

    fn from_metadata(path: PathBuf, data_path: PathBuf) -> Result<Self> {
        let text = input::read_text(&path, METADATA_LIMIT_BYTES)?;
        if text.trim().is_empty() {
            return Err(Error::in_file(&path, "the file is empty", "write its metadata again"));
        }
        let metadata: Value = serde_json::from_str(&text).map_err(|error| {
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let cause = format!("this is not valid JSON: {error}");
            Error::at(&path, &text, at..at, cause, "SigMF metadata is one JSON object")
        })?;
        let refuse = |key: &str, cause: &str, remedy: &str| match text.find(key) {
            Some(at) => Error::at(&path, &text, at..at + key.len(), cause, remedy),
            None => Error::in_file(&path, cause, remedy),
        };
        let global = &metadata["global"];
        if !global.is_object() {
            let remedy = "SigMF metadata holds `core:datatype` and `core:sample_rate` in `global`";
            return Err(refuse("\"global\"", "there is no `global` object", remedy));
        }
        let number = |object: &Value, key: &str| match &object[key] {
            Value::Null => Ok(None),
            value => (value.as_f64().or_else(|| input::number(value.as_str()?)))
                .filter(|&number| number >= 0.0)
                .map(Some)
                .ok_or_else(|| {
                    let cause = format!("`{key}` is not a number of 0 or more");
                    refuse(key, &cause, "write it in digits, with no unit")
                }),
        };

        let datatype = match &global["core:datatype"] {
            Value::Null => None,
            name => Some(
                name.as_str()
                    .unwrap_or_default()
                    .parse::<Datatype>()
                    .map_err(|bad| refuse("core:datatype", &bad.cause, &bad.remedy))?,
            ),
        };
        if number(global, "core:num_channels")?.is_some_and(|channels| channels != 1.0) {
            let cause = "the recording does not have exactly one channel";
            return Err(refuse("core:num_channels", cause, "save each channel as a recording"));
        }
        let captures = metadata["captures"].as_array().map_or(&[][..], Vec::as_slice);
        let headers = captures.iter().map(|capture| number(capture, "core:header_bytes"));
        let headers = headers.collect::<Result<Vec<_>>>()?;
        if headers.iter().skip(1).flatten().any(|&bytes| bytes > 0.0) {
            let cause = "the recording has headers between its samples";
            return Err(refuse("core:header_bytes", cause, "strip all but the first"));
        }
        let data_path = match global["core:dataset"].as_str() {
            Some(name) => path.parent().unwrap_or(Path::new("")).join(name),
            None => data_path,
        };
        Ok(Self {
            data_path,
            datatype,
            sample_rate_hz: number(global, "core:sample_rate")?,
            header_bytes: headers.first().copied().flatten().unwrap_or(0.0) as u64,
            trailing_bytes: number(global, "core:trailing_bytes")?.unwrap_or(0.0) as u64,
            source: path.clone(),
            metadata: Some(metadata.clone()),
        })
    }
}
