//! The JSON of a `.sigmf-meta` file. A field is checked only if it is used, so that a flag can
//! override one that is wrong.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::Datatype;
use crate::formats::input::{self, Error, Result};

#[derive(Debug)]
pub(super) struct Metadata {
    pub path: PathBuf,
    text: String,
    pub json: Value,
}

impl Metadata {
    pub const LIMIT_BYTES: u64 = 16 << 20;

    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path.into(), input::read_text(path, Self::LIMIT_BYTES)?)
    }

    pub fn parse(path: PathBuf, text: String) -> Result<Self> {
        if text.trim().is_empty() {
            return Err(Error::in_file(&path, "the file is empty", "write its metadata again"));
        }
        let json = serde_json::from_str(&text).map_err(|error| {
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let cause = format!("this is not valid JSON: {error}");
            Error::at(&path, &text, at..at, cause, "SigMF metadata is one JSON object")
        })?;
        let metadata = Self { path, text, json };
        if !metadata.global().is_object() {
            let remedy = "SigMF metadata holds `core:datatype` and `core:sample_rate` in `global`";
            return Err(metadata.refuse("\"global\"", "there is no `global` object", remedy));
        }
        Ok(metadata)
    }

    pub fn global(&self) -> &Value {
        &self.json["global"]
    }

    pub fn captures(&self) -> &[Value] {
        self.json["captures"].as_array().map_or(&[], Vec::as_slice)
    }

    pub fn dataset(&self) -> Option<&str> {
        self.global()["core:dataset"].as_str()
    }

    /// Whether it says where in its dataset the samples start.
    pub fn has_header(&self) -> bool {
        let first = self.number(&self.json["captures"][0], "core:header_bytes");
        first.is_ok_and(|bytes| bytes.is_some_and(|bytes| bytes > 0.0))
    }

    pub fn datatype(&self) -> Result<Option<Datatype>> {
        let name = &self.global()["core:datatype"];
        let parsed = (!name.is_null()).then(|| name.as_str().unwrap_or_default().parse());
        parsed.transpose().map_err(|bad: firstpath_model::Invalid| {
            self.refuse("core:datatype", &bad.cause, &bad.remedy)
        })
    }

    fn is_real(&self) -> bool {
        self.global()["core:datatype"].as_str().is_some_and(|name| name.starts_with(['r', 'R']))
    }

    /// Two real channels are I and Q, once a flag has given them a complex type.
    pub fn check_one_channel(&self, datatype: Datatype) -> Result<()> {
        match self.number(self.global(), "core:num_channels")? {
            None | Some(1.0) => Ok(()),
            Some(2.0) if datatype.is_real() => {
                let remedy = "if they are I and Q, give their complex type with `--datatype`, such \
                              as ci16; or else save each channel as a recording";
                Err(self.refuse("core:num_channels", "the recording has two real channels", remedy))
            }
            Some(2.0) if self.is_real() => Ok(()),
            _ => {
                let cause = "the recording does not have exactly one channel";
                Err(self.refuse("core:num_channels", cause, "save each channel as a recording"))
            }
        }
    }

    pub fn number(&self, object: &Value, key: &str) -> Result<Option<f64>> {
        match &object[key] {
            Value::Null => Ok(None),
            value => (value.as_f64().or_else(|| input::number(value.as_str()?)))
                .filter(|&number| number >= 0.0)
                .map(Some)
                .ok_or_else(|| {
                    let cause = format!("`{key}` is not a number of 0 or more");
                    self.refuse(key, &cause, "write it in digits, with no unit")
                }),
        }
    }

    /// The same, exact to 64 bits: a sample's index may count from 1970.
    pub fn count(&self, object: &Value, key: &str) -> Result<Option<u64>> {
        let exact = object[key].as_u64().or_else(|| object[key].as_str()?.trim().parse().ok());
        Ok(exact.or(self.number(object, key)?.map(|number| number as u64)))
    }

    /// An error at the first `key`.
    pub fn refuse(&self, key: &str, cause: &str, remedy: &str) -> Error {
        match self.text.find(key) {
            Some(at) => Error::at(&self.path, &self.text, at..at + key.len(), cause, remedy),
            None => Error::in_file(&self.path, cause, remedy),
        }
    }
}
