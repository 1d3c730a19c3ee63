//! A file with a key and V for each packet.

use std::path::Path;

use firstpath_model::Invalid;
use firstpath_model::sts::Key;

use crate::formats::input::{self, Error, Result, WordOrder, hex128};

const LIMIT_BYTES: u64 = 16 << 20;
const FORM: &str = "give each packet a line with its key and then its V, with a comma between them";

/// No error quotes the file.
pub(super) fn read(path: &Path, orders: [WordOrder; 2]) -> Result<Vec<(Key, u128)>> {
    let text = input::read_text(path, LIMIT_BYTES)?;
    let (mut entries, mut columns) = (Vec::new(), None);
    for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let refuse = |bad: Invalid| {
            Error::new(format!("{}:{}: {}", path.display(), index + 1, bad.cause), bad.remedy)
        };
        let mut fields = fields(line.split('#').next().unwrap_or_default());
        let column = |name| fields.iter().position(|field| field.eq_ignore_ascii_case(name));
        if let (Some(key), Some(v)) = (column("key"), column("v")) {
            columns = Some([key, v]);
            continue;
        }
        // A spreadsheet may start with a hint at its separator.
        if fields.iter().all(|field| field.is_empty()) || line.starts_with("sep=") {
            continue;
        }
        match columns {
            Some(columns) => fields = columns.map(|at| *fields.get(at).unwrap_or(&"")).into(),
            None => fields.retain(|field| !field.is_empty()),
        }
        let [key, v] = fields[..] else {
            let cause = format!("this line has {} value(s), not 2", fields.len());
            return Err(refuse(Invalid::new("key_list", cause, FORM)));
        };
        let (key, v) = (hex128("key", key).map_err(refuse)?, hex128("v", v).map_err(refuse)?);
        entries.push((Key::new(orders[0].apply(key)), orders[1].apply(v)));
    }
    if entries.is_empty() {
        return Err(Error::in_file(path, "the list has no keys", FORM));
    }
    Ok(entries)
}

/// Spaces part the fields only where nothing else does, as they may also part a key's words.
fn fields(line: &str) -> Vec<&str> {
    let fields: Vec<_> = match line.trim().contains([',', ';', '\t']) {
        true => line.split([',', ';', '\t']).collect(),
        false => line.split_whitespace().collect(),
    };
    fields.into_iter().map(|field| field.trim().trim_matches(['"', '\''])).collect()
}
