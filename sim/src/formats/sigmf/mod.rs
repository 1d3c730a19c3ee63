//! Recordings, read and written a block at a time: SigMF, raw files, and the containers that
//! NumPy, MATLAB and sound tools save samples in.

mod container;
mod data;
mod datatype;
mod floats;
mod metadata;
mod reader;
mod segments;
mod writer;

pub use datatype::Datatype;
pub use reader::{Overrides, Reader};
pub(crate) use segments::BAD_INDEX;
pub use segments::Segment;
pub use writer::Writer;
pub(crate) use writer::metadata;

use std::path::{Path, PathBuf};

/// The `.sigmf-meta` and `.sigmf-data` files that `path` names: as either of them, or as their stem.
fn pair(path: &Path) -> (PathBuf, PathBuf) {
    let stem = match extension(path).as_str() {
        "sigmf-meta" | "sigmf-data" => path.with_extension(""),
        // Tab completion stops at the dash.
        "sigmf-" => path.with_extension(""),
        _ => path.into(),
    };
    let file = |wanted: &str| match extension(path) == wanted {
        true => path.into(),
        false => stem.with_added_extension(wanted),
    };
    (file("sigmf-meta"), file("sigmf-data"))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
