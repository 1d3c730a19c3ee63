//! SigMF's capture segments: where each lies in the file, and when and how it was recorded.

use serde_json::Value;

use super::metadata::Metadata;
use crate::formats::input::Result;

pub(crate) const BAD_INDEX: &str = "A capture's `core:global_index` goes back or is not a count. It \
    is taken as a break, and `time_s` cannot be compared across it.";

/// A stretch of a recording that was taken without a break.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Its first sample, counted from the start of the file.
    pub start: u64,
    /// The recorder's count at that sample, less its count at the start of the file.
    pub elapsed_samples: i64,
    /// How many samples were lost just before it. It is 0 after a mere change of frequency.
    pub lost_samples: u64,
    /// What the recorder was tuned to.
    pub frequency_hz: Option<f64>,
}

/// Samples that lie side by side in the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub start: u64,
    pub byte: u64,
}

/// Each list is in order, and starts at sample 0.
#[derive(Debug)]
pub(super) struct Layout {
    pub segments: Vec<Segment>,
    pub extents: Vec<Extent>,
    /// The bytes that are left for samples.
    pub sample_bytes: u64,
    pub notes: Vec<String>,
}

impl Layout {
    /// One segment, and nothing but samples in the file.
    pub fn plain(file_bytes: u64) -> Self {
        let first = Segment { start: 0, elapsed_samples: 0, lost_samples: 0, frequency_hz: None };
        let extents = vec![Extent { start: 0, byte: 0 }];
        Self { segments: vec![first], extents, sample_bytes: file_bytes, notes: Vec::new() }
    }

    /// From the `captures` of `metadata`, for samples of `width` bytes.
    pub fn new(metadata: &Metadata, file_bytes: u64, width: u64) -> Result<Self> {
        let trailing = metadata.count(metadata.global(), "core:trailing_bytes")?.unwrap_or(0);
        let mut layout = Self::plain(file_bytes.saturating_sub(trailing));
        let mut captures = Vec::new();
        for (index, capture) in metadata.captures().iter().enumerate() {
            match metadata.count(capture, "core:sample_start") {
                Ok(Some(start)) => captures.push((start, capture)),
                _ if index == 0 => captures.push((0, capture)),
                _ => layout.note("A capture has no usable `core:sample_start`, and was ignored."),
            }
        }
        captures.sort_by_key(|capture| capture.0);
        // SigMF's indices include `core:offset`, but some writers count from the file's start.
        let offset = metadata.count(metadata.global(), "core:offset").ok().flatten();
        let offset = offset.filter(|&at| captures.first().is_some_and(|first| first.0 >= at));

        // The recorder's count less the sample's place, at the start of the file and now.
        let (mut first_lead, mut lead, mut headers) = (None, 0, 0u64);
        for (declared_start, capture) in captures {
            let start = declared_start - offset.unwrap_or(0);
            let header = metadata.count(capture, "core:header_bytes")?.unwrap_or(0);
            if start > 0 && start.saturating_mul(width) >= layout.sample_bytes {
                if start.saturating_mul(width) > layout.sample_bytes {
                    layout.note("Some captures start past the end of the file. Is it whole?");
                }
                break;
            }
            layout.sample_bytes = layout.sample_bytes.saturating_sub(header);
            headers = headers.saturating_add(header);
            if header > 0 {
                layout
                    .extents
                    .push(Extent { start, byte: (start * width).saturating_add(headers) });
            }

            let index = metadata.count(capture, "core:global_index");
            let before = lead;
            lead = match (&index, first_lead) {
                (Ok(Some(index)), _) => i128::from(*index) - i128::from(start),
                (_, None) => i128::from(declared_start - start),
                (_, Some(_)) => lead,
            };
            let jump = if first_lead.is_some() { lead - before } else { 0 };
            let elapsed = i128::from(start) + lead - *first_lead.get_or_insert(lead);
            layout.doubt(capture, start, index.is_err() || jump < 0);

            let last = layout.segments.last_mut().expect("there is always one");
            let frequency_hz = frequency_hz(capture).or(last.frequency_hz);
            let retuned = frequency_hz != last.frequency_hz && last.frequency_hz.is_some();
            if start > 0 && (jump != 0 || retuned || index.is_err()) {
                let lost_samples = jump.clamp(0, u64::MAX.into()) as u64;
                let elapsed_samples = elapsed.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
                layout.segments.push(Segment {
                    start,
                    elapsed_samples,
                    lost_samples,
                    frequency_hz,
                });
            } else {
                last.frequency_hz = frequency_hz;
            }
        }
        Ok(layout)
    }

    fn doubt(&mut self, capture: &Value, start: u64, bad_index: bool) {
        if bad_index {
            self.note(BAD_INDEX);
        }
        if start > 0
            && capture["core:global_index"].is_null()
            && capture["core:datetime"].is_string()
        {
            self.note(
                "A later capture has `core:datetime` but no `core:global_index`. It is taken to \
                 follow without a gap, in `time_s` too.",
            );
        }
        if !capture["core:frequency"].is_null() && frequency_hz(capture).is_none() {
            self.note("A capture's `core:frequency` is not a number of hertz, and was ignored.");
        }
    }

    fn note(&mut self, text: &str) {
        if !self.notes.iter().any(|note| note == text) {
            self.notes.push(text.into());
        }
    }
}

fn frequency_hz(capture: &Value) -> Option<f64> {
    let value = &capture["core:frequency"];
    value.as_f64().or_else(|| crate::formats::input::number(value.as_str()?))
}
