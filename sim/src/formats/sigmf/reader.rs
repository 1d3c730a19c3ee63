//! Reads a recording of any length in constant memory.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use firstpath_model::{Complex, SAMPLE_RATE_HZ};

use super::Datatype;
use super::describe::Description;
use crate::formats::input::{Error, Result};

/// An open recording. Samples come unscaled: a `ci8` file gives -128 to 127.
#[derive(Debug)]
pub struct Reader {
    file: File,
    data_path: PathBuf,
    metadata: Option<serde_json::Value>,
    datatype: Datatype,
    sample_rate_hz: f64,
    header_bytes: u64,
    samples: u64,
    position: u64,
    bytes: Vec<u8>,
}

impl Reader {
    /// Opens a SigMF recording, named by either file or by the stem, or a raw file.
    /// A `datatype` or rate given here overrides the metadata and the file's extension.
    pub fn open(
        path: &Path,
        datatype: Option<Datatype>,
        sample_rate_hz: Option<f64>,
    ) -> Result<Self> {
        let mut found = Description::of(path)?;
        found.datatype = datatype.or(found.datatype);
        found.sample_rate_hz = sample_rate_hz.or(found.sample_rate_hz);
        Self::new(found)
    }

    /// Opens a vector's samples, which go to the core as they are.
    pub(crate) fn open_at_core_rate(path: &Path) -> Result<Self> {
        let mut found = Description::of(path)?;
        let rate = *found.sample_rate_hz.get_or_insert(SAMPLE_RATE_HZ);
        if (rate - SAMPLE_RATE_HZ).abs() > 1.0 {
            let cause = format!("the rate is {} MS/s, and the core takes 998.4", rate / 1e6);
            let remedy = "make the vector with `firstpath receive`, which resamples";
            return Err(Error::in_file(&found.source, cause, remedy));
        }
        Self::new(found)
    }

    fn new(found: Description) -> Result<Self> {
        let Description { source, data_path, header_bytes, metadata, .. } = found;
        let unreadable = |error| Error::io(&data_path, "read", error);
        let refuse = |cause: &str, remedy: &str| Error::in_file(&data_path, cause, remedy);
        // Before opening, which would wait for ever on a pipe with no writer.
        let stat = data_path.metadata().map_err(unreadable)?;
        if !stat.is_file() {
            return Err(refuse("this is not an ordinary file", "name a file of samples"));
        }
        let size = stat.len().saturating_sub(header_bytes.saturating_add(found.trailing_bytes));
        if size == 0 {
            return Err(refuse("the file is empty", "record it again"));
        }
        let datatype = found.datatype.ok_or_else(|| {
            let remedy = "give `--datatype` (cf32, ci16 or ci8), or `core:datatype` in a \
                          .sigmf-meta file";
            Error::in_file(&source, "the sample type is missing", remedy)
        })?;
        let usable = found.sample_rate_hz.filter(|rate| rate.is_finite() && *rate > 0.0);
        let sample_rate_hz = usable.ok_or_else(|| {
            let remedy =
                "give `--rate`, such as 998.4e6, or `core:sample_rate` in a .sigmf-meta file";
            Error::in_file(&source, "the sample rate is missing or not above 0", remedy)
        })?;
        let width = datatype.sample_bytes() as u64;
        if !size.is_multiple_of(width) {
            let cause = format!(
                "its size of {size} bytes is not a whole number of {} samples, which take {width} \
                 bytes each",
                datatype.name()
            );
            return Err(refuse(&cause, "check the sample type, and that the copy is complete"));
        }
        let reader = Self {
            file: File::open(&data_path).map_err(unreadable)?,
            data_path,
            metadata,
            datatype,
            sample_rate_hz,
            header_bytes,
            samples: size / width,
            position: 0,
            bytes: Vec::new(),
        };
        if datatype.is_float() {
            reader.check_floats()?;
        }
        Ok(reader)
    }

    /// Complex samples in the whole recording.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz
    }

    pub fn datatype(&self) -> Datatype {
        self.datatype
    }

    /// The file that holds the samples.
    pub fn data_path(&self) -> &Path {
        &self.data_path
    }

    /// The SigMF metadata. A raw file has none.
    pub fn metadata(&self) -> Option<&serde_json::Value> {
        self.metadata.as_ref()
    }

    /// Makes `sample` the next to be read.
    pub fn seek(&mut self, sample: u64) -> Result<()> {
        if sample > self.samples {
            let cause = format!("there is no sample {sample}; the file has {}", self.samples);
            return Err(Error::in_file(&self.data_path, cause, "give an earlier sample"));
        }
        self.position = sample;
        Ok(())
    }

    /// Replaces `out` with the next `count` samples, or all that are left, and returns how many.
    pub fn read(&mut self, out: &mut Vec<Complex<f32>>, count: usize) -> Result<usize> {
        let count = (self.samples - self.position).min(count as u64) as usize;
        let mut bytes = std::mem::take(&mut self.bytes);
        self.read_bytes(self.position, count, &mut bytes)?;
        out.clear();
        self.datatype.decode(&bytes, out);
        self.bytes = bytes;
        // A fold has no early exit, so it vectorises.
        let finite = |sample: &Complex<f32>| sample.re.is_finite() & sample.im.is_finite();
        if self.datatype.is_float() && !out.iter().fold(true, |all, sample| all & finite(sample)) {
            let at = self.position + out.iter().take_while(|sample| finite(sample)).count() as u64;
            let remedy = "replace such samples with 0, or check that the file holds floats";
            return Err(Error::in_file(
                &self.data_path,
                format!("sample {at} is NaN or infinite"),
                remedy,
            ));
        }
        self.position += count as u64;
        Ok(count)
    }

    fn read_bytes(&self, first: u64, count: usize, bytes: &mut Vec<u8>) -> Result<()> {
        let width = self.datatype.sample_bytes();
        bytes.resize(count * width, 0);
        (self.file.read_exact_at(bytes, self.header_bytes + first * width as u64))
            .map_err(|error| Error::io(&self.data_path, "read", error))
    }

    /// Refuses floats that no radio gives. Integers read as floats are mostly vast, tiny or NaN.
    fn check_floats(&self) -> Result<()> {
        let (mut words, mut bytes) = (Vec::new(), Vec::new());
        // At several places, since a recording may start with silence.
        for first in (0..self.samples).step_by((self.samples / 16).max(1024) as usize) {
            self.read_bytes(first, (self.samples - first).min(1024) as usize, &mut bytes)?;
            words.extend(bytes.as_chunks::<4>().0.iter().map(|&word| u32::from_le_bytes(word)));
        }
        let count = |big_endian: bool, test: fn(f32) -> bool| {
            let ordered =
                words.iter().map(|&word| if big_endian { word.swap_bytes() } else { word });
            ordered.filter(|&word| test(f32::from_bits(word).abs())).count()
        };
        // Arithmetic gives one NaN, and that has a message of its own.
        let wild: fn(f32) -> bool = |size| {
            size.is_subnormal()
                || (size > 1e15 && size.is_finite())
                || (size.is_nan() && size.to_bits() != f32::NAN.to_bits())
        };
        let big_endian = self.datatype == Datatype::Cf32Be;
        if count(big_endian, wild) * 5 <= count(big_endian, |size| size != 0.0) {
            return Ok(());
        }
        let (seems, remedy) = match count(!big_endian, wild) {
            0 => ("floats of the other byte order", "swap `_le` and `_be` in the type"),
            _ => ("integers, not floats", "set the type to ci16 or ci8"),
        };
        let cause =
            format!("the type is {}, but the file seems to hold {seems}", self.datatype.name());
        let remedy = format!("{remedy}, in `core:datatype` or with `--datatype`");
        Err(Error::in_file(&self.data_path, cause, remedy))
    }
}
