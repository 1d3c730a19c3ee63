//! Reads a recording of any length in constant memory.

use std::path::{Path, PathBuf};

use firstpath_model::phy::words;
use firstpath_model::{Complex, SAMPLE_RATE_HZ};

use super::container::{self, Contents};
use super::data::{self, Data};
use super::metadata::Metadata;
use super::segments::Layout;
use super::{Datatype, Segment, extension, floats, pair};
use crate::formats::input::{Error, Result};

/// What the user says of a recording. Each overrides what the file says.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overrides {
    /// The type of the samples. A container's header is still skipped.
    pub datatype: Option<Datatype>,
    /// Samples a second.
    pub sample_rate_hz: Option<f64>,
    /// What the recorder was tuned to.
    pub frequency_hz: Option<f64>,
    /// The array to read from a MATLAB file.
    pub variable: Option<String>,
}

/// An open recording. Samples come unscaled: a `ci8` or `cu8` file gives -128 to 127. Real
/// samples come with an imaginary part of 0.
#[derive(Debug)]
pub struct Reader {
    data: Data,
    metadata: Option<Metadata>,
    datatype: Datatype,
    sample_rate_hz: f64,
    layout: Layout,
    given_frequency_hz: Option<f64>,
    position: u64,
    bytes: Vec<u8>,
}

impl Reader {
    /// Opens a SigMF recording, named by either file or by the stem; a SigMF archive, a NumPy, WAV
    /// or MATLAB file; a raw file; or `-` for standard input, which is copied to a temporary file.
    /// A `datatype` or rate given here overrides the metadata and the file's extension.
    pub fn open(
        path: &Path,
        datatype: Option<Datatype>,
        sample_rate_hz: Option<f64>,
    ) -> Result<Self> {
        Self::open_with(path, &Overrides { datatype, sample_rate_hz, ..Overrides::default() })
    }

    /// The same with any of the overrides.
    pub fn open_with(path: &Path, overrides: &Overrides) -> Result<Self> {
        Self::new(path, overrides, None)
    }

    /// Opens a vector's samples, which go to the core as they are.
    pub(crate) fn open_at_core_rate(path: &Path) -> Result<Self> {
        let reader = Self::new(path, &Overrides::default(), Some(SAMPLE_RATE_HZ))?;
        let rate = reader.sample_rate_hz;
        if reader.is_real() || (rate - SAMPLE_RATE_HZ).abs() > 1.0 {
            let cause = match reader.is_real() {
                true => "the samples are real, and the core takes I and Q".into(),
                false => format!("the rate is {} MS/s, and the core takes 998.4", rate / 1e6),
            };
            let remedy = "make the vector with `firstpath receive`, which resamples";
            let source = reader.metadata.as_ref().map_or(&reader.data.path, |it| &it.path);
            return Err(Error::in_file(source, cause, remedy));
        }
        Ok(reader)
    }

    fn new(path: &Path, overrides: &Overrides, default_rate_hz: Option<f64>) -> Result<Self> {
        let (beside, data_path) = locate(path)?;
        let data = Data::open(&data_path)?;
        let contents = match beside.as_ref().is_some_and(Metadata::has_header) {
            true => Contents::bare(data),
            false => container::unwrap(data, overrides)?,
        };
        let Contents { data, datatype, sample_rate_hz, metadata, mut notes } = contents;
        let empty = || data.refuse("the file is empty", "record it again");
        if data.len() == 0 {
            return Err(empty());
        }
        let metadata = beside.or(metadata);
        let source = metadata.as_ref().map_or(&data.path, |metadata| &metadata.path);
        // Where a file of another kind fails a later check, its kind is the real cause.
        let other_kind = container::other_kind(&data)?;
        let refuse = |error: Error| match other_kind {
            Some((kind, remedy)) => data.refuse(format!("this is {kind}, not samples"), remedy),
            None => error,
        };
        notes.extend(
            other_kind.map(|(kind, remedy)| {
                format!("The file seems to be {kind}, not samples: {remedy}.")
            }),
        );

        let datatype = match (datatype.or(overrides.datatype), &metadata) {
            (Some(datatype), _) => Some(datatype),
            (None, Some(metadata)) => metadata.datatype()?,
            (None, None) => datatype_from_name(&data_path),
        };
        let datatype = datatype.ok_or_else(|| {
            let remedy = "give `--datatype`, such as cf32, ci16 or ri16, or `core:datatype` in a \
                          .sigmf-meta file";
            refuse(Error::in_file(source, "the sample type is missing", remedy))
        })?;
        let rate_hz = match (overrides.sample_rate_hz, &metadata) {
            (None, Some(metadata)) => metadata.number(metadata.global(), "core:sample_rate")?,
            (given, _) => given,
        };
        let rate_hz = rate_hz.or(sample_rate_hz).or(default_rate_hz);
        let sample_rate_hz =
            rate_hz.filter(|rate| rate.is_finite() && *rate > 0.0).ok_or_else(|| {
                let remedy =
                    "give `--rate`, such as 998.4e6, or `core:sample_rate` in a .sigmf-meta file";
                refuse(Error::in_file(source, "the sample rate is missing or not above 0", remedy))
            })?;

        let width = datatype.sample_bytes() as u64;
        let mut layout = match &metadata {
            Some(it) => {
                it.check_one_channel(datatype).and_then(|()| Layout::new(it, data.len(), width))?
            }
            None => Layout::plain(data.len()),
        };
        let size = layout.sample_bytes;
        if size == 0 {
            return Err(empty());
        } else if !size.is_multiple_of(width) {
            let cause = format!(
                "its size of {size} bytes is not a whole number of {} samples, which take {width} \
                 bytes each",
                datatype.name()
            );
            let remedy = "check the sample type, and that the copy is complete";
            return Err(refuse(data.refuse(cause, remedy)));
        }
        layout.notes.append(&mut notes);
        for segment in &mut layout.segments {
            segment.frequency_hz = overrides.frequency_hz.or(segment.frequency_hz);
        }
        let reader = Self {
            data,
            metadata,
            datatype,
            sample_rate_hz,
            layout,
            given_frequency_hz: overrides.frequency_hz,
            position: 0,
            bytes: Vec::new(),
        };
        reader.check_floats().map(|()| reader)
    }

    /// Samples in the whole recording.
    pub fn samples(&self) -> u64 {
        self.layout.sample_bytes / self.datatype.sample_bytes() as u64
    }

    /// Samples a second.
    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz
    }

    /// The type of the samples. It is `cf32_le` or `rf32_le` for those that had to be converted.
    pub fn datatype(&self) -> Datatype {
        self.datatype
    }

    /// Whether the samples are real, with the carrier still on them.
    #[doc(hidden)]
    pub fn is_real(&self) -> bool {
        self.datatype.is_real()
    }

    /// The file that holds the samples.
    pub fn data_path(&self) -> &Path {
        &self.data.path
    }

    /// The SigMF metadata. A raw file has none.
    pub fn metadata(&self) -> Option<&serde_json::Value> {
        self.metadata.as_ref().map(|metadata| &metadata.json)
    }

    /// The stretches between declared gaps and changes of frequency. The first starts at sample 0.
    pub fn segments(&self) -> &[Segment] {
        &self.layout.segments
    }

    pub(crate) fn segment_index(&self, sample: u64) -> usize {
        self.segments().partition_point(|segment| segment.start <= sample) - 1
    }

    /// The segment that holds `sample`, and its end.
    pub(crate) fn segment_at(&self, sample: u64) -> (Segment, u64) {
        let later = &self.segments()[self.segment_index(sample)..];
        (later[0], later.get(1).map_or(self.samples(), |next| next.start))
    }

    /// The time from the first sample to `position`, with declared gaps counted.
    pub fn time_s(&self, position: f64) -> f64 {
        let later = self.segments().partition_point(|segment| segment.start as f64 <= position);
        let segment = &self.segments()[later.saturating_sub(1)];
        (segment.elapsed_samples as f64 + (position - segment.start as f64)) / self.sample_rate_hz
    }

    /// Sentences on what is doubtful in the file.
    pub fn notes(&self) -> &[String] {
        &self.layout.notes
    }

    /// How many bytes of a container come before and after the dataset. None if the samples are not
    /// in the file as they are read.
    pub(crate) fn margins(&self) -> Option<[u64; 2]> {
        self.data.margins()
    }

    /// The frequency that overrides the metadata's.
    pub(crate) fn given_frequency_hz(&self) -> Option<f64> {
        self.given_frequency_hz
    }

    pub(crate) fn is_stream(&self) -> bool {
        self.data.is_stream
    }

    /// Makes `sample` the next to be read.
    pub fn seek(&mut self, sample: u64) -> Result<()> {
        if sample > self.samples() {
            let cause = format!("there is no sample {sample}; the file has {}", self.samples());
            return Err(self.data.refuse(cause, "give an earlier sample"));
        }
        self.position = sample;
        Ok(())
    }

    /// Replaces `out` with the next `count` samples, or all that are left, and returns how many.
    pub fn read(&mut self, out: &mut Vec<Complex<f32>>, count: usize) -> Result<usize> {
        let count = (self.samples() - self.position).min(count as u64) as usize;
        let mut bytes = std::mem::take(&mut self.bytes);
        self.read_at(self.position, count, &mut bytes, out)?;
        (self.bytes, self.position) = (bytes, self.position + count as u64);
        Ok(count)
    }

    /// Replaces `out` with `count` samples from `first` on, by way of `bytes`.
    pub(crate) fn read_at(
        &self,
        first: u64,
        count: usize,
        bytes: &mut Vec<u8>,
        out: &mut Vec<Complex<f32>>,
    ) -> Result<()> {
        self.read_bytes(first, count, bytes)?;
        self.datatype.decode(bytes, out);
        if self.datatype.is_float()
            && let Some(index) = words::first_not_finite(out)
        {
            let at = first + index as u64;
            let remedy = "replace such samples with 0, or check that the file holds floats";
            return Err(self.data.refuse(format!("sample {at} is NaN or infinite"), remedy));
        }
        Ok(())
    }

    fn read_bytes(&self, mut first: u64, count: usize, bytes: &mut Vec<u8>) -> Result<()> {
        let (width, extents) = (self.datatype.sample_bytes() as u64, &self.layout.extents);
        bytes.resize(count * width as usize, 0);
        let mut rest = &mut bytes[..];
        while !rest.is_empty() {
            let next = extents.partition_point(|extent| extent.start <= first);
            let room = extents.get(next).map_or(u64::MAX, |next| (next.start - first) * width);
            let (now, later) = rest.split_at_mut(room.min(rest.len() as u64) as usize);
            let extent = extents[next - 1];
            self.data.read_at(extent.byte + (first - extent.start) * width, now)?;
            (first, rest) = (first + now.len() as u64 / width, later);
        }
        Ok(())
    }

    fn check_floats(&self) -> Result<()> {
        let (mut all, mut bytes) = (Vec::new(), Vec::new());
        let samples = if self.datatype.is_float() { self.samples() } else { return Ok(()) };
        // At several places, since a recording may start with silence.
        for first in (0..samples).step_by((samples / 16).max(1024) as usize) {
            self.read_bytes(first, (samples - first).min(1024) as usize, &mut bytes)?;
            all.extend(&bytes);
        }
        let doubt = floats::doubt(self.datatype, &all);
        doubt.map_or(Ok(()), |(cause, remedy)| Err(self.data.refuse(cause, remedy)))
    }
}

/// The metadata beside the samples that `path` names, if there is any, and the file of samples.
fn locate(path: &Path) -> Result<(Option<Metadata>, PathBuf)> {
    let (meta_path, data_path) = pair(path);
    if data::is_stream(path) {
        return Ok((None, path.into()));
    } else if extension(path) != "sigmf-meta" && !meta_path.exists() {
        let others = [data_path, path.with_added_extension("sigmf")];
        let other = others.into_iter().find(|other| !path.exists() && other.exists());
        return Ok((None, other.unwrap_or(path.into())));
    }
    let metadata = Metadata::read(&meta_path)?;
    let raw = path.is_file() && path != meta_path && !data_path.exists();
    let data_path = match metadata.dataset() {
        // A name in a file must not make the command wait on standard input.
        Some(name) if data::is_stream(Path::new(name)) => data_path,
        Some(name) => meta_path.parent().unwrap_or(Path::new("")).join(name),
        None if raw => path.into(),
        None => data_path,
    };
    Ok((Some(metadata), data_path))
}

fn datatype_from_name(path: &Path) -> Option<Datatype> {
    let inner = if extension(path) == "gz" { path.with_extension("") } else { path.into() };
    extension(&inner).parse().ok()
}
