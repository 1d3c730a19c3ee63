//! Output that is replaced whole or not at all, scratch folders, and the cache.

mod cache;
mod file;
mod folder;
pub(crate) mod interrupt;
mod scratch;

pub use cache::cached;
pub use file::{Pending, write_file, write_files};
pub use folder::replace_folder;
pub use interrupt::clean_up_on_signals;
pub use scratch::Scratch;

use sha2::{Digest, Sha256};

/// SHA-256 in hex. Each part's length goes in too, so that parts cannot run together.
fn digest(parts: &[&[u8]]) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    format!("{:x}", hash.finalize())
}
