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
        Self::with_gaps(path, datatype, sample_rate_hz, description, &[])
    }

    /// The same with `gaps` declared. Each is the first sample after it, and how many have been left
    /// out by then.
    pub fn with_gaps(
        path: &Path,
        datatype: Datatype,
        sample_rate_hz: f64,
        description: &str,
        gaps: &[(u64, u64)],
    ) -> Result<Self> {
        let (meta_path, data_path) = pair(path);
        let mut meta = Pending::create(&meta_path)?;
        meta.append(gapped_metadata(datatype, sample_rate_hz, description, gaps).as_bytes())?;
        Ok(Self { datatype, data: Pending::create(&data_path)?, meta })
    }

    /// Appends samples, unscaled. Integer types round and saturate, and real types take the real part.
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
    gapped_metadata(datatype, sample_rate_hz, description, &[])
}

fn gapped_metadata(
    datatype: Datatype,
    sample_rate_hz: f64,
    description: &str,
    gaps: &[(u64, u64)],
) -> String {
    let capture = |&(start, lost): &(u64, u64)| json!({ "core:sample_start": start, "core:global_index": start.saturating_add(lost) });
    let captures: Vec<_> = match gaps {
        [] => vec![json!({ "core:sample_start": 0 })],
        _ => [(0, 0)].iter().chain(gaps).map(capture).collect(),
    };
    let metadata = json!({
        "global": {
            "core:datatype": datatype.name(),
            "core:sample_rate": sample_rate_hz,
            "core:version": "1.2.0",
            "core:description": description,
        },
        "captures": captures,
        "annotations": [],
    });
    format!("{metadata:#}\n")
}
