//! Where the key and V come from, and in which word order.

use std::path::{Path, PathBuf};

use firstpath_model::Invalid;
use firstpath_model::phy::PacketType;
use firstpath_model::sts::Key;

use super::key_list;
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
    /// The packet type, which decides whether a key is needed, and goes into a FiRa session's.
    pub sp: Option<PacketType>,
}

/// What a table calls its key, and the file that may hold it.
pub(super) struct KeyNames {
    pub table: &'static str,
    pub key: &'static str,
    pub file: &'static str,
}

impl KeyNames {
    pub const STS: Self = Self { table: "sts", key: "key", file: "key_file" };

    pub fn missing(&self, place: &Table) -> Error {
        let Self { table, key, file } = self;
        let remedy =
            format!("give `{key}` or `{file}` in `[{table}]`, `--key-file`, or {KEY_VARIABLE}");
        place.error(key, "there is no key", remedy)
    }
}

/// Where a key came from.
pub(super) enum Origin {
    Profile,
    File(PathBuf),
    Variable,
}

impl Secrets {
    /// The key, if one is given anywhere.
    pub(super) fn key(&self, table: &Table, names: &KeyNames) -> Result<Option<(Key, Origin)>> {
        let inline = table.parsed(names.key, |text| hex128(names.key, text))?;
        let named: Option<PathBuf> = table.get(names.file)?;
        if inline.is_some() && named.is_some() {
            let cause = format!("there is a `{}` as well", names.key);
            return Err(table.error(names.file, cause, "keep only one of them"));
        }
        let (written, origin) = match (&self.key_file, &self.key_variable, named, inline) {
            (Some(path), ..) => (read_key(path)?, Origin::File(path.clone())),
            (_, Some(text), ..) => {
                let refuse =
                    |bad: Invalid| Error::new(format!("{KEY_VARIABLE}: {bad}"), bad.remedy);
                (hex128("key", text).map_err(refuse)?, Origin::Variable)
            }
            (_, _, Some(path), _) => (read_key(&path)?, Origin::File(path)),
            (.., Some(key)) => (key, Origin::Profile),
            _ => return Ok(None),
        };
        let order = self.key_order.or(table.choice("key_order", &WordOrder::NAMES)?);
        Ok(Some((Key::new(order.unwrap_or_default().apply(written)), origin)))
    }

    /// V of the first packet, if it is given anywhere.
    pub(super) fn v(&self, sts: &Table) -> Result<Option<u128>> {
        let inline = sts.parsed("v", |text| hex128("v", text))?;
        let inline_order = sts.choice("v_order", &WordOrder::NAMES)?;
        // The profile's order describes only the profile's V, so a printed `next_v` can be passed
        // back as it is.
        let (written, order) = match &self.v {
            Some(text) => (Some(hex128("v", text)?), self.v_order),
            None => (inline, self.v_order.or(inline_order)),
        };
        Ok(written.map(|written| order.unwrap_or_default().apply(written)))
    }

    /// The entries of the list at `path`, which `sts` names.
    pub(super) fn list(&self, sts: &Table, path: &Path) -> Result<Vec<(Key, u128)>> {
        if self.key_file.is_some() || self.v.is_some() {
            let cause = "the profile's `key_list` gives every packet's key and V";
            return Err(Error::new(cause, "leave out `--key-file` and `--v`"));
        }
        let key_order = self.key_order.or(sts.choice("key_order", &WordOrder::NAMES)?);
        let v_order = self.v_order.or(sts.choice("v_order", &WordOrder::NAMES)?);
        key_list::read(path, [key_order, v_order].map(Option::unwrap_or_default))
    }
}

/// A file that holds 128 bits in hex, as they are written there.
pub fn read_key(path: &Path) -> Result<u128> {
    let text = input::read_text(path, KEY_FILE_LIMIT_BYTES)?;
    hex128("key", &text).map_err(|bad| Error::in_file(path, bad.cause, bad.remedy))
}
