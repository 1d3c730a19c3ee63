//! A file with a key and V for each packet.
//!
//! It is looser than CSV: separators may differ from line to line, and a comment may end any line.

use std::path::Path;

use firstpath_model::Invalid;
use firstpath_model::sts::Key;

use crate::formats::input::{self, Error, Result, WordOrder, hex128};

const LIMIT_BYTES: u64 = 16 << 20;
const FORM: &str = "give each packet a line with its key and then its V, with a comma between them";
const SEPARATORS: [char; 3] = [',', ';', '\t'];
/// Stands for a space or a separator inside quotes. A key's words may be joined by it.
const JOINER: char = '_';

/// No error quotes the file.
pub(super) fn read(path: &Path, orders: [WordOrder; 2]) -> Result<Vec<(Key, u128)>> {
    let lines = lines(&input::read_text(path, LIMIT_BYTES)?);
    let first_header = lines.iter().position(|(_, line)| Header::of(line).is_some()).unwrap_or(0);
    let (mut entries, mut header) = (Vec::new(), None);
    for (index, (number, line)) in lines.iter().enumerate() {
        let refuse = |bad: Invalid| {
            Error::new(format!("{}:{number}: {}", path.display(), bad.cause), bad.remedy)
        };
        if let Some(found) = Header::of(line) {
            header = Some(found);
            continue;
        }
        let mut values = fields(line, &SEPARATORS);
        values.retain(|field| !field.is_empty());
        // A spreadsheet may start with a hint at its separator. A mistyped entry is never a title.
        let is_title = index < first_header && !has_long_number(line);
        if values.is_empty() || line.starts_with("sep=") || is_title {
            continue;
        }
        if let Some(header) = &header {
            values = header.pick(line).into();
        }
        let [key, v] = values[..] else {
            let cause = format!("this line has {} value(s), not 2", values.len());
            let remedy = format!("{FORM}. A title or other columns need a header line, `key,v`");
            return Err(refuse(Invalid::new("key_list", cause, remedy)));
        };
        let (key, v) = (hex128("key", key).map_err(refuse)?, hex128("v", v).map_err(refuse)?);
        entries.push((Key::new(orders[0].apply(key)), orders[1].apply(v)));
    }
    if entries.is_empty() {
        return Err(Error::in_file(path, "the list has no keys", FORM));
    }
    Ok(entries)
}

struct Header {
    /// Those of the key and of V.
    columns: [usize; 2],
    separators: Vec<char>,
}

impl Header {
    fn of(line: &str) -> Option<Self> {
        let fields = fields(line, &SEPARATORS);
        let column = |name| fields.iter().position(|field| field.eq_ignore_ascii_case(name));
        Some(Self {
            columns: [column("key")?, column("v")?],
            separators: SEPARATORS.into_iter().filter(|&it| line.contains(it)).collect(),
        })
    }

    /// The key and V. A spreadsheet does not quote a label for holding another separator than its own.
    fn pick<'a>(&self, line: &'a str) -> [&'a str; 2] {
        let own = &self.separators[..];
        let fields = fields(line, if line.trim().contains(own) { own } else { &SEPARATORS });
        self.columns.map(|at| *fields.get(at).unwrap_or(&""))
    }
}

fn has_long_number(line: &str) -> bool {
    let words = line.split(|c: char| !c.is_ascii_hexdigit());
    words.filter(|word| word.len() >= 8).map(str::len).sum::<usize>() >= 24
}

/// Each line with its number. Comments are left out, and nothing in quotes can part two fields.
fn lines(text: &str) -> Vec<(usize, String)> {
    let is_break = |c: char| c.is_whitespace() || SEPARATORS.contains(&c);
    let (mut lines, mut rest, mut number) = (Vec::new(), text, 1);
    while !rest.is_empty() {
        let (start, mut line) = (rest, String::new());
        while let Some(next) = rest.chars().next().filter(|c| !"#\n".contains(*c)) {
            let opens = line.chars().next_back().is_none_or(is_break);
            // A spreadsheet quotes a whole line that it took for one cell.
            let is_line = |inside: &str| {
                let after = rest[inside.len() + 2..].chars().next();
                line.is_empty() && after.is_none_or(|c| c == '\n') && !inside.contains('\n')
            };
            match quoted(rest).filter(|inside| opens && !is_line(inside)) {
                Some(inside) => {
                    line.extend(inside.chars().map(|c| if is_break(c) { JOINER } else { c }));
                    rest = &rest[inside.len() + 2..];
                }
                None => {
                    line.push(next);
                    rest = &rest[next.len_utf8()..];
                }
            }
        }
        rest = rest.split_once('\n').map_or("", |(_, after)| after);
        lines.push((number, line));
        number += start[..start.len() - rest.len()].matches('\n').count();
    }
    lines
}

/// What is inside the quotes that `text` starts with, if a field ends with them. `""` is a quote.
fn quoted(text: &str) -> Option<&str> {
    let (inside, mut end) = (text.strip_prefix('"')?, 0);
    loop {
        end += inside[end..].find('"')?;
        match inside[end + 1..].chars().next() {
            Some('"') => end += 2,
            None | Some(',' | ';' | '#' | ' ' | '\t' | '\n') => return Some(&inside[..end]),
            Some(_) => return None,
        }
    }
}

/// Spaces part the fields only where nothing else does, as they may also part a key's words.
fn fields<'a>(line: &'a str, separators: &[char]) -> Vec<&'a str> {
    let fields: Vec<_> = match line.trim().contains(separators) {
        true => line.split(separators).collect(),
        false => line.split_whitespace().collect(),
    };
    fields.into_iter().map(|field| field.trim().trim_matches(['"', '\'', JOINER])).collect()
}
