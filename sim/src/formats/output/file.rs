//! Single files that appear complete or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::formats::input::{Error, Result};
use crate::tools::{Scratch, move_all};

/// Replaces `path`, and makes its folder if need be.
pub fn write_file(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_files(&[(path, bytes)])
}

/// Replaces all of the files, or none.
pub fn write_files(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Result<()> {
    let pending = files.iter().map(|(path, bytes)| {
        let mut pending = Pending::create(path.as_ref())?;
        pending.append(bytes.as_ref())?;
        Ok(pending)
    });
    Pending::commit_all(pending.collect::<Result<_>>()?)
}

/// Refuses an output that would replace an input or another output.
pub fn check_distinct(inputs: &[impl AsRef<Path>], outputs: &[PathBuf]) -> Result<()> {
    let resolve = |path: &Path| {
        let full = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let in_folder = || Some(full.parent()?.canonicalize().ok()?.join(full.file_name()?));
        full.canonicalize().ok().or_else(in_folder).unwrap_or(full)
    };
    let mut taken: Vec<_> = inputs.iter().map(|path| resolve(path.as_ref())).collect();
    for output in outputs {
        if taken.contains(&resolve(output)) {
            let cause = "this output would replace one of the command's other files";
            return Err(Error::in_file(output, cause, "choose another name for it"));
        }
        taken.push(resolve(output));
    }
    Ok(())
}

/// A file that is written beside its place, and moved there when committed.
#[derive(Debug)]
pub struct Pending {
    path: PathBuf,
    file: File,
    /// None for a device or a pipe, such as `/dev/stdout`, which must not be replaced.
    scratch: Option<Scratch>,
}

impl Pending {
    /// Starts a file that will replace `path`.
    pub fn create(path: &Path) -> Result<Self> {
        let failed = |error| Error::io(path, "write", error);
        if path.file_name().is_none() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(failed(io::ErrorKind::IsADirectory.into()));
        }
        let old = path.metadata().ok();
        let is_stream =
            ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|it| path.starts_with(it));
        if is_stream || old.as_ref().is_some_and(|old| !old.is_file()) {
            let file = File::options().append(true).open(path).map_err(failed)?;
            return Ok(Self { path: path.into(), file, scratch: None });
        }
        // Through a link, so that the link stays.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path)).map_err(failed)?;
        let scratch = Scratch::inside(target.parent().unwrap_or(&target))?;
        let file = File::create(scratch.path().join("new")).map_err(failed)?;
        if let Some(old) = old {
            file.set_permissions(old.permissions()).map_err(failed)?;
        }
        Ok(Self { path: target, file, scratch: Some(scratch) })
    }

    /// Writes with no buffer, so pass large blocks.
    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.write_all(bytes).map_err(|error| Error::io(&self.path, "write", error))
    }

    /// Puts the file in place.
    pub fn commit(self) -> Result<()> {
        Self::commit_all(vec![self])
    }

    /// Puts all of the files in place, or none.
    pub fn commit_all(files: Vec<Self>) -> Result<()> {
        let mut moves = Vec::new();
        for (index, Self { path, file, scratch }) in files.iter().enumerate() {
            let Some(scratch) = scratch else { continue };
            file.sync_all().map_err(|error| Error::io(path, "write", error))?;
            // The last rename is never undone, so it can replace the old file in one step.
            if index + 1 < files.len() && fs::symlink_metadata(path).is_ok() {
                moves.push((path.clone(), scratch.path().join("old")));
            }
            moves.push((scratch.path().join("new"), path.clone()));
        }
        move_all(&moves)
    }
}

/// For a `BufWriter` around a waveform or another long text.
impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
