//! Output that is replaced whole or not at all.

mod file;
mod folder;

pub use file::{Pending, check_distinct, write_file, write_files};
pub use folder::replace_folder;
