//! Where the key and V come from, and in which word order.

use std::path::{Path, PathBuf};

use firstpath_model::Invalid;
use firstpath_model::sts::Key;

use crate::formats::input::{self, Error, Result, Table, WordOrder, hex128};

/// The environment variable that may hold the key.
pub const KEY_VARIABLE: &str = "FIRSTPATH_KEY";

const KEY_FILE_LIMIT_BYTES: u64 = 4096;

/// What a command line or the environment says of the key and V. Each overrides the profile.
/// It has no `Debug` form, since it may hold a key.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Secrets {
    /// A file that holds the key in hex.
    pub key_file: Option<PathBuf>,
    /// The value of [`KEY_VARIABLE`]. `key_file` comes first.
    pub key_variable: Option<String>,
    /// The key's word order, wherever it comes from.
    pub key_order: Option<WordOrder>,
    /// V of the first packet, in hex.
    pub v: Option<String>,
    /// V's word order.
    pub v_order: Option<WordOrder>,
}

impl Secrets {
    /// The key, and the file that it came from if that was not the profile.
    pub(super) fn key(&self, sts: &Table) -> Result<(Key, Option<PathBuf>)> {
        let inline = sts.parsed("key", |text| hex128("key", text))?;
        let named: Option<PathBuf> = sts.get("key_file")?;
        if inline.is_some() && named.is_some() {
            return Err(sts.error("key_file", "there is a `key` as well", "keep only one of them"));
        }
        let (written, file) = match (&self.key_file, &self.key_variable, named, inline) {
            (Some(path), ..) => (read_key(path)?, Some(path.clone())),
            (_, Some(text), ..) => {
                let refuse =
                    |bad: Invalid| Error::new(format!("{KEY_VARIABLE}: {bad}"), bad.remedy);
                (hex128("key", text).map_err(refuse)?, None)
            }
            (_, _, Some(path), _) => (read_key(&path)?, Some(path)),
            (.., Some(key)) => (key, None),
            _ => {
                let remedy =
                    format!("give `key` or `key_file` in `[sts]`, `--key-file`, or {KEY_VARIABLE}");
                return Err(sts.error("key", "there is no key", remedy));
            }
        };
        let order = self.key_order.or(sts.choice("key_order", &WordOrder::NAMES)?);
        Ok((Key::new(order.unwrap_or_default().apply(written)), file))
    }

    pub(super) fn v(&self, sts: &Table) -> Result<u128> {
        let inline = sts.parsed("v", |text| hex128("v", text))?;
        let inline_order = sts.choice("v_order", &WordOrder::NAMES)?;
        // The profile's order describes only the profile's V, so a printed `next_v` can be passed
        // back as it is.
        let (written, order) = match &self.v {
            Some(text) => (hex128("v", text)?, self.v_order),
            None => (inline.ok_or_else(|| sts.missing("v"))?, self.v_order.or(inline_order)),
        };
        Ok(order.unwrap_or_default().apply(written))
    }
}

/// A file that holds 128 bits in hex, as they are written there.
pub fn read_key(path: &Path) -> Result<u128> {
    let text = input::read_text(path, KEY_FILE_LIMIT_BYTES)?;
    hex128("key", &text).map_err(|bad| Error::in_file(path, bad.cause, bad.remedy))
}
