//! Writes a recording of any length in constant memory.

use std::path::Path;

use firstpath_model::Complex;
use serde_json::json;

use super::{Datatype, pair};
use crate::formats::input::Result;
use crate::formats::output::Pending;

/// A recording that appears only when it is [finished](Self::finish).
#[derive(Debug)]
pub struct Writer {
    datatype: Datatype,
    data: Pending,
    meta: Pending,
}

impl Writer {
    /// `path` is either file of the recording, or their stem.
    pub fn create(
        path: &Path,
        datatype: Datatype,
        sample_rate_hz: f64,
        description: &str,
    ) -> Result<Self> {
        let (meta_path, data_path) = pair(path);
        let mut meta = Pending::create(&meta_path)?;
        meta.append(metadata(datatype, sample_rate_hz, description).as_bytes())?;
        Ok(Self { datatype, data: Pending::create(&data_path)?, meta })
    }

    /// Appends samples, unscaled. Integer types round and saturate.
    pub fn write(&mut self, samples: &[Complex<f32>]) -> Result<()> {
        self.data.append(&self.datatype.encode(samples))
    }

    /// Puts both files in place.
    pub fn finish(self) -> Result<()> {
        Pending::commit_all(vec![self.data, self.meta])
    }
}

/// The text of a `.sigmf-meta` file.
pub(crate) fn metadata(datatype: Datatype, sample_rate_hz: f64, description: &str) -> String {
    let metadata = json!({
        "global": {
            "core:datatype": datatype.name(),
            "core:sample_rate": sample_rate_hz,
            "core:version": "1.2.0",
            "core:description": description,
        },
        "captures": [{ "core:sample_start": 0 }],
        "annotations": [],
    });
    format!("{metadata:#}\n")
}
