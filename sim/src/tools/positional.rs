//! Reads that leave a file's position alone, so that threads can share it.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

pub(crate) fn read_exact_at(file: &File, start: u64, bytes: &mut [u8]) -> io::Result<()> {
    file.read_exact_at(bytes, start)
}
