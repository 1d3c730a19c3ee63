//! Input, output, synthesis and the commands around them.

#[path = "../common/mod.rs"]
mod common;

mod bundle;
mod commands;
mod input;
mod manual;
mod mutation;
mod output;
mod pins;
mod recordings;
mod synthesis;
mod tools;
mod vivado;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The contents of every file under `folder`, by relative path.
fn snapshot(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (name, path) = (PathBuf::from(entry.file_name()), entry.path());
        if path.is_dir() {
            files.extend(
                snapshot(&path).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)),
            );
            // So that a stray empty folder shows too.
            files.insert(name, Vec::new());
        } else {
            files.insert(name, fs::read(path).unwrap());
        }
    }
    files
}

/// Checks that `result` is an error whose message or remedy has each of `words`.
#[track_caller]
fn assert_refused<T>(result: firstpath_sim::formats::input::Result<T>, words: &[&str]) {
    let Err(error) = result else { panic!("accepted, and should have said {words:?}") };
    let said = format!("{error}\n{}", error.remedy());
    assert!(words.iter().all(|word| said.contains(word)), "{words:?} are not all in:\n{said}");
}
