//! The bytes that hold a recording's samples, where they lie or in a temporary copy.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::formats::input::{Error, Result};
use crate::tools::read_exact_at;

#[derive(Debug)]
pub(super) struct Data {
    /// The user's file, which messages name.
    pub path: PathBuf,
    file: File,
    range: Range<u64>,
    /// The length of `path`, while the bytes are still those of that file.
    original_bytes: Option<u64>,
    pub is_stream: bool,
}

/// Whether `path` is standard input, or a pipe that a shell has opened.
pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdin") || path.starts_with("/dev/fd")
}

impl Data {
    pub fn open(path: &Path) -> Result<Self> {
        let unreadable = |error| Error::io(path, "read", error);
        if is_stream(path) {
            let data = match path.starts_with("/dev/fd") {
                true => Self::copy(path, File::open(path).map_err(unreadable)?)?,
                false if io::stdin().is_terminal() => {
                    let remedy = "pipe the samples in, or name a file";
                    return Err(Error::new("standard input is a terminal", remedy));
                }
                false => Self::copy(Path::new("standard input"), io::stdin().lock())?,
            };
            return Ok(Self { is_stream: true, ..data });
        }
        // Before opening, which would wait for ever on a pipe with no writer.
        let stat = path.metadata().map_err(unreadable)?;
        if !stat.is_file() {
            let remedy = "name a file of samples, or pipe them in and give `-` as the name";
            return Err(Error::in_file(path, "this is not an ordinary file", remedy));
        }
        let (file, size) = (File::open(path).map_err(unreadable)?, stat.len());
        Ok(Self {
            path: path.into(),
            file,
            range: 0..size,
            original_bytes: Some(size),
            is_stream: false,
        })
    }

    fn copy(path: &Path, mut source: impl Read) -> Result<Self> {
        let mut block = vec![0; 1 << 20];
        Self::temporary(path, |out| {
            loop {
                match source.read(&mut block) {
                    Ok(0) => return Ok(()),
                    Ok(count) => out(&block[..count])?,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => {
                        let remedy = "check that it is complete and undamaged";
                        return Err(Error::io(path, "read", error).with_remedy(remedy));
                    }
                }
            }
        })
    }

    /// A file with no name, which goes when it is closed, however the program ends.
    fn temporary(
        path: &Path,
        fill: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let failed = |error| {
            let remedy = "the samples are copied there first; set TMPDIR to a folder with room";
            Error::io(&std::env::temp_dir(), "write in", error).with_remedy(remedy)
        };
        let mut out = BufWriter::with_capacity(1 << 16, tempfile::tempfile().map_err(failed)?);
        fill(&mut |bytes| out.write_all(bytes).map_err(failed))?;
        let mut file = out.into_inner().map_err(|error| failed(error.into_error()))?;
        let size = file.stream_position().map_err(failed)?;
        Ok(Self { path: path.into(), file, range: 0..size, original_bytes: None, is_stream: false })
    }

    /// Replaces the bytes with those that `fill` makes from them.
    pub fn rewrite(
        self,
        fill: impl FnOnce(&Self, &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let new = Self::temporary(&self.path, |out| fill(&self, out))?;
        Ok(Self { is_stream: self.is_stream, ..new })
    }

    /// Replaces the bytes with all that `source` gives.
    pub fn replaced_by(&self, source: impl Read) -> Result<Self> {
        Ok(Self { is_stream: self.is_stream, ..Self::copy(&self.path, source)? })
    }

    pub fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// Keeps only the `count` bytes from `start` on, or as many of them as there are.
    pub fn narrow(&mut self, start: u64, count: u64) {
        self.range.start += start.min(self.len());
        self.range.end = self.range.start + count.min(self.len());
    }

    /// How many bytes of the user's file come before and after these. None if they are a copy.
    pub fn margins(&self) -> Option<[u64; 2]> {
        self.original_bytes.map(|size| [self.range.start, size - self.range.end])
    }

    /// The file, ready to be read from `start`.
    pub fn file_at(&self, start: u64) -> Result<&File> {
        let place = SeekFrom::Start(self.range.start + start);
        (&self.file).seek(place).map_err(|error| self.unreadable(error))?;
        Ok(&self.file)
    }

    pub fn read_at(&self, start: u64, bytes: &mut [u8]) -> Result<()> {
        read_exact_at(&self.file, self.range.start + start, bytes)
            .map_err(|error| self.unreadable(error))
    }

    /// Up to `count` bytes from `start` on.
    pub fn bytes(&self, start: u64, count: u64) -> Result<Vec<u8>> {
        let mut bytes = vec![0; self.len().saturating_sub(start).min(count) as usize];
        self.read_at(start.min(self.len()), &mut bytes).map(|()| bytes)
    }

    fn unreadable(&self, error: io::Error) -> Error {
        Error::io(&self.path, "read", error)
    }

    pub fn refuse(&self, cause: impl std::fmt::Display, remedy: impl std::fmt::Display) -> Error {
        Error::in_file(&self.path, cause, remedy)
    }
}
