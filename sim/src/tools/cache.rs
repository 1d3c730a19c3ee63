//! Results of slow tools, kept by a hash of what went into them.

use std::env;
use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sha2::{Digest, Sha256};

use super::Scratch;
use crate::error::{Error, Result};

const KEEP_UNUSED: Duration = Duration::from_secs(14 * 24 * 3600);

/// The cache's folder for `inputs`, which `fill` makes unless an earlier run did.
///
/// `fill` works in a scratch folder that is renamed when it succeeds, so it must not record that
/// path. Include the tool's [identity](crate::tools::tool::Tool::identity) in `inputs`. A second caller
/// with the same inputs waits for the first.
pub fn cached(
    kind: &str,
    inputs: &[&[u8]],
    fill: impl FnOnce(&Scratch) -> Result<()>,
) -> Result<PathBuf> {
    let shelf = root()?.join(kind);
    let entry = shelf.join(&digest(inputs)[..32]);
    let failed = |error| Error::io(&entry, "write", error);
    let turn = fs::create_dir_all(&shelf)
        .and_then(|()| File::create(entry.with_extension("lock")))
        .map_err(failed)?;
    let _ = turn.lock();
    if entry.is_dir() {
        let _ = File::open(&entry).and_then(|entry| entry.set_modified(SystemTime::now()));
        return Ok(entry);
    }
    evict(&shelf);
    let scratch = Scratch::inside(&shelf)?;
    fill(&scratch)?;
    match fs::rename(scratch.path(), &entry) {
        Err(error) if !entry.is_dir() => Err(failed(error)),
        _ => Ok(entry),
    }
}

/// The first of `$FIRSTPATH_CACHE`, the user's cache folder and a temporary one that is writable.
fn root() -> Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    // SAFETY: geteuid takes nothing and cannot fail.
    let user = unsafe { libc::geteuid() };
    let temporary = env::temp_dir().join(format!("firstpath-cache-{user}"));
    let home = variable("XDG_CACHE_HOME").or(variable("HOME").map(|home| home.join(".cache")));
    let places = [variable("FIRSTPATH_CACHE"), home.map(|home| home.join("firstpath"))];
    let usable = |place: &PathBuf| {
        DirBuilder::new().recursive(true).mode(0o700).create(place).is_ok()
            && tempfile::tempfile_in(place).is_ok()
            // The cache holds programs, and anyone could have made the temporary folder.
            && (*place != temporary || fs::symlink_metadata(place).is_ok_and(|it| it.uid() == user))
    };
    (places.into_iter().flatten().chain([temporary.clone()]).find(usable))
        .and_then(|place| std::path::absolute(place).ok())
        .ok_or_else(|| Error::new("no cache folder can be written", "set FIRSTPATH_CACHE to one"))
}

/// Removes entries long unused. Only names that `cached` gives, as the folder may be shared.
fn evict(shelf: &Path) {
    for entry in fs::read_dir(shelf).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let ours = name.starts_with(".firstpath-tmp")
            || (name.len() == 32 && name.chars().all(|c| c.is_ascii_hexdigit()));
        let age = entry.metadata().and_then(|stat| stat.modified()).map(|time| time.elapsed());
        if ours && matches!(age, Ok(Ok(age)) if age > KEEP_UNUSED) {
            let _ = fs::remove_dir_all(entry.path());
            let _ = fs::remove_file(entry.path().with_extension("lock"));
        }
    }
}

/// SHA-256 in hex. Each part's length goes in too, so that parts cannot run together.
pub(crate) fn digest(parts: &[&[u8]]) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    format!("{:x}", hash.finalize())
}
