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
    let (mut entries, mut v_first) = (Vec::new(), false);
    for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let refuse = |bad: Invalid| {
            Error::new(format!("{}:{}: {}", path.display(), index + 1, bad.cause), bad.remedy)
        };
        let fields = fields(line.split('#').next().unwrap_or_default());
        let names =
            |[a, b]: [&str; 2]| a.eq_ignore_ascii_case("key") && b.eq_ignore_ascii_case("v");
        match fields[..] {
            [] => {}
            // A spreadsheet's hint at its separator.
            [hint] if entries.is_empty() && hint.starts_with("sep=") => {}
            [a, b] if names([a, b]) || names([b, a]) => v_first = names([b, a]),
            [a, b] => {
                let (key, v) = if v_first { (b, a) } else { (a, b) };
                let (key, v) =
                    (hex128("key", key).map_err(refuse)?, hex128("v", v).map_err(refuse)?);
                entries.push((Key::new(orders[0].apply(key)), orders[1].apply(v)));
            }
            _ => {
                let cause = format!("this line has {} value(s), not 2", fields.len());
                return Err(refuse(Invalid::new("key_list", cause, FORM)));
            }
        }
    }
    if entries.is_empty() {
        return Err(Error::in_file(path, "the list has no keys", FORM));
    }
    Ok(entries)
}

/// Spaces part the fields only where nothing else does, as they may also part a key's words.
fn fields(line: &str) -> Vec<&str> {
    let line = line.trim();
    let fields: Vec<_> = match line.contains([',', ';', '\t']) {
        true => line.split([',', ';', '\t']).collect(),
        false => line.split_whitespace().collect(),
    };
    let bare = fields.into_iter().map(|field| field.trim().trim_matches(['"', '\'']));
    bare.filter(|field| !field.is_empty()).collect()
}
