//! Text as editors, Windows and spreadsheets save it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Error, Result};

/// Reads and [decodes](decode) a file, and refuses one of more than `limit_bytes` unread.
pub fn read_text(path: &Path, limit_bytes: u64) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit_bytes + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::io(path, "read", error))?;
    if bytes.len() as u64 > limit_bytes {
        let cause = format!("the file is over the limit of {} KiB", limit_bytes / 1024);
        return Err(Error::in_file(path, cause, "check that this is the right file"));
    }
    let text = decode(&bytes);
    if text.contains('\0') {
        let remedy = "check that this is the right file, and save it as UTF-8";
        return Err(Error::in_file(path, "the file holds binary data, not text", remedy));
    }
    Ok(text)
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and takes anything else as
/// Windows-1252. Every line then ends in LF.
pub fn decode(bytes: &[u8]) -> String {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}
