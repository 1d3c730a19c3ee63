//! A set of generated files in a folder that may also hold the user's own.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Component, Path, PathBuf};

use crate::formats::input::{self, Error, Result};
use crate::tools::{Scratch, digest, move_all};

/// Replaces the files that an earlier call with this `set` wrote in `folder`: all of them, or none.
///
/// `files` have relative paths. They are listed in `folder/.firstpath-SET`, and whatever is not
/// listed there is the user's: it is left alone, and is an error if it is in the way. A listed
/// file that the user has edited is kept as `NAME.edited`; those copies' paths are returned.
pub fn replace_folder(
    folder: &Path,
    set: &str,
    files: &[(impl AsRef<str>, impl AsRef<[u8]>)],
) -> Result<Vec<PathBuf>> {
    let files: BTreeMap<&str, &[u8]> =
        files.iter().map(|(name, bytes)| (name.as_ref(), bytes.as_ref())).collect();
    if let Some(name) = files.keys().find(|name| !stays_inside(name)) {
        let cause = format!("{name:?} is not a name for a file in this folder");
        return Err(Error::in_file(folder, cause, "use a relative path with no `..`"));
    }
    let existed = folder.exists();
    let result = replace(folder, &format!(".firstpath-{set}"), &files);
    if result.is_err() && !existed {
        let _ = fs::remove_dir(folder);
    }
    result
}

fn replace(folder: &Path, list_name: &str, files: &BTreeMap<&str, &[u8]>) -> Result<Vec<PathBuf>> {
    let scratch = Scratch::inside(folder)?;
    // Two runs take turns. Not every file system can lock, and one run needs no lock.
    let _turn = File::open(folder).inspect(|folder| drop(folder.lock()));
    let list_path = folder.join(list_name);
    let listed = read_list(&list_path)?;

    let (mut moves, mut edited) = (Vec::new(), Vec::new());
    let stale: Vec<&str> =
        listed.keys().map(String::as_str).filter(|name| !files.contains_key(name)).collect();
    for name in files.keys().chain(&stale) {
        let path = folder.join(name);
        let Ok(stat) = fs::symlink_metadata(&path) else { continue };
        let small_file = stat.is_file() && stat.len() < 1 << 30;
        let found = small_file.then(|| fs::read(&path).ok()).flatten();
        let as_new = found.is_some() && found.as_deref() == files.get(name).copied();
        let as_listed = found.is_some_and(|bytes| Some(&digest(&[&bytes])) == listed.get(*name));
        if as_new || as_listed {
            moves.push((path, scratch.path().join("old").join(name)));
        } else if listed.contains_key(*name) {
            let mut copy = path.with_added_extension("edited");
            while fs::symlink_metadata(&copy).is_ok() {
                copy.as_mut_os_string().push("~");
            }
            edited.push(copy.clone());
            moves.push((path, copy));
        } else {
            let cause = "firstpath did not write this file, and would have to replace it";
            return Err(Error::in_file(&path, cause, "move it, or choose another output folder"));
        }
    }

    let mut list = String::from("# What firstpath wrote here, and may replace.\n");
    for (name, bytes) in files {
        list += &format!("{} {name}\n", digest(&[bytes]));
        moves.push((scratch.write(&format!("new/{name}"), bytes)?, folder.join(name)));
    }
    moves.push((scratch.write("list", list)?, list_path));
    move_all(&moves)?;

    for parent in stale.iter().flat_map(|name| Path::new(name).ancestors().skip(1)) {
        // This fails, as it should, on a folder with anything left in it.
        let _ = fs::remove_dir(folder.join(parent));
    }
    Ok(edited)
}

/// Each listed name's digest.
fn read_list(path: &Path) -> Result<BTreeMap<String, String>> {
    let text = if path.exists() { input::read_text(path, 16 << 20)? } else { String::new() };
    Ok((text.lines().filter_map(|line| line.split_once(' ')))
        .filter(|(digest, name)| digest.len() == 64 && stays_inside(name))
        .map(|(digest, name)| (name.into(), digest.into()))
        .collect())
}

fn stays_inside(name: &str) -> bool {
    !name.is_empty()
        && !name.contains(char::is_control)
        && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}
