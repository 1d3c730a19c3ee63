//! Temporary folders, and the renames that move finished files out of them.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::interrupt;
use crate::error::{Error, Result};

/// A private folder that is removed when dropped, and on Ctrl-C.
#[derive(Debug)]
pub struct Scratch(TempDir);

impl Scratch {
    /// A folder in the system's temporary folder.
    pub fn new() -> Result<Self> {
        Self::inside(&std::env::temp_dir())
    }

    pub(crate) fn inside(parent: &Path) -> Result<Self> {
        let mut leftovers = interrupt::hold();
        let folder = fs::create_dir_all(parent)
            .and_then(|()| tempfile::Builder::new().prefix(".firstpath-tmp").tempdir_in(parent))
            .map_err(|error| Error::io(parent, "write in", error))?;
        leftovers.scratch.push(folder.path().into());
        Ok(Self(folder))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file in the folder, and returns its path.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(self.path()))
            .and_then(|()| fs::write(&path, bytes))
            .map_err(|error| Error::io(&path, "write", error))?;
        Ok(path)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.path());
        interrupt::hold().scratch.retain(|folder| folder != self.path());
    }
}

/// Makes every move, from and to, or undoes those made. Ctrl-C waits until it is done.
pub(crate) fn move_all(moves: &[(PathBuf, PathBuf)]) -> Result<()> {
    let _uninterrupted = interrupt::hold();
    for (done, (from, to)) in moves.iter().enumerate() {
        let folder = to.parent().map_or(Ok(()), fs::create_dir_all);
        if let Err(error) = folder.and_then(|()| fs::rename(from, to)) {
            for (from, to) in moves[..done].iter().rev() {
                let _ = fs::rename(to, from);
            }
            return Err(Error::io(to, "write", error));
        }
    }
    Ok(())
}
