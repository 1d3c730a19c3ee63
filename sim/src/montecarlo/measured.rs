//! Measured channel responses from a CSV file: one response a row, in columns `i0,q0,i1,q1,...`.

use std::fmt::Display;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord};
use firstpath_model::Complex;
use firstpath_model::link::Measurement;

use crate::formats::input::{self, Error, Result};

const LIMIT_BYTES: u64 = 16 << 20;
const MAX_ROWS: usize = 10_000;
const MAX_TAPS: usize = 4096;
/// Lines in which the header is looked for.
const MAX_TITLE_LINES: usize = 100;

/// Every response in the file, in order.
pub fn read_responses(path: &Path) -> Result<Vec<Measurement>> {
    let text = input::read_text(path, LIMIT_BYTES)?;
    let (sheet, header) = Sheet::find(path, &text)?;
    let columns = sheet.columns(&header)?;
    let (mut rows, mut marks) = (Vec::new(), Marks::default());
    for record in sheet.records().skip(1) {
        let Some(last) = record.iter().enumerate().filter(|(_, cell)| !cell.is_empty()).last()
        else {
            continue;
        };
        if last.0 >= header.len() {
            let remedy = "if commas are decimal marks, save the file with semicolons between cells";
            return Err(sheet.error(
                &record,
                header.len(),
                "the row is longer than the header",
                remedy,
            ));
        }
        if ["total", "grandtotal", "sum", "mean", "average"].contains(&folded(&record[0]).as_str())
        {
            let cause = "this row looks like a spreadsheet's summary, not a response";
            return Err(sheet.error(&record, 0, cause, "remove it, or give it another label"));
        }
        if rows.len() == MAX_ROWS {
            let cause = format!("the file has more than {MAX_ROWS} responses");
            return Err(sheet.error(&record, 0, cause, "split it"));
        }
        rows.push(sheet.row(&record, &header, &columns, &mut marks)?);
    }
    if let Some(error) = marks.doubt.filter(|_| !marks.settled) {
        return Err(error);
    }
    if rows.is_empty() {
        return Err(Error::in_file(
            path,
            "the file has a header and no responses",
            "add a row for each",
        ));
    }
    Ok(rows)
}

/// The table in a file, from its header on.
struct Sheet<'a> {
    path: &'a Path,
    text: &'a str,
    start: usize,
    delimiter: u8,
}

struct Columns {
    /// Where each tap's I and Q are.
    taps: Vec<[usize; 2]>,
    leading_edge: Option<usize>,
}

/// What the file's numbers show about its decimal mark.
#[derive(Default)]
struct Marks {
    seen: Option<char>,
    /// Some number could not be a whole one with a thousands separator.
    settled: bool,
    doubt: Option<Error>,
}

/// A header without its case, spaces and underscores.
fn folded(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

/// The tap and the part that a column such as `q12` holds.
fn tap_of(name: &str) -> Option<(usize, usize)> {
    let name = folded(name);
    let prefixes = [("i", 0), ("q", 1), ("re", 0), ("im", 1)];
    prefixes
        .iter()
        .find_map(|(prefix, part)| Some((name.strip_prefix(prefix)?.parse().ok()?, *part)))
}

impl<'a> Sheet<'a> {
    fn find(path: &'a Path, text: &'a str) -> Result<(Self, StringRecord)> {
        let mut start = 0;
        for line in text.split_inclusive('\n').take(MAX_TITLE_LINES) {
            for delimiter in *b",;\t|" {
                let alone = Self { path, text: line, start: 0, delimiter };
                let header = alone.records().next().unwrap_or_default();
                let has = |part| header.iter().any(|name| tap_of(name) == Some((0, part)));
                if has(0) && has(1) {
                    let sheet = Self { path, text, start, delimiter };
                    let header = sheet.records().next().unwrap_or(header);
                    return Ok((sheet, header));
                }
            }
            start += line.len();
        }
        let remedy = "start with a row of column names: leading_edge,i0,q0,i1,q1 and so on";
        Err(Error::in_file(path, "no header names the columns `i0` and `q0`", remedy))
    }

    fn records(&self) -> impl Iterator<Item = StringRecord> {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(self.delimiter);
        // Flexible records from valid text in memory cannot fail.
        builder.from_reader(&self.text.as_bytes()[self.start..]).into_records().flatten()
    }

    fn error(
        &self,
        record: &StringRecord,
        column: usize,
        cause: impl Display,
        remedy: &str,
    ) -> Error {
        let from = self.start + record.position().map_or(0, |position| position.byte() as usize);
        let rest = self.text.get(from..).unwrap_or_default().trim_start_matches('\n');
        let mut quoted = false;
        let mut cells = rest.split_inclusive(|c| {
            quoted ^= c == '"';
            !quoted && (c == char::from(self.delimiter) || c == '\n')
        });
        let before: usize = cells.by_ref().take(column.min(record.len() - 1)).map(str::len).sum();
        let start = self.text.len() - rest.len() + before;
        let length = cells.next().map_or(0, |cell| cell.len() - 1);
        Error::at(self.path, self.text, start..start + length, cause, remedy)
    }

    fn columns(&self, header: &StringRecord) -> Result<Columns> {
        let (mut taps, mut leading_edge) = (Vec::new(), None);
        for (column, name) in header.iter().enumerate() {
            let slot = match tap_of(name) {
                Some((MAX_TAPS.., _)) => {
                    let cause = format!("a response may have at most {MAX_TAPS} taps");
                    return Err(self.error(header, column, cause, "drop the later columns"));
                }
                Some((tap, part)) => {
                    taps.resize(taps.len().max(tap + 1), [None; 2]);
                    &mut taps[tap][part]
                }
                None if folded(name) == "leadingedge" => &mut leading_edge,
                // Ignoring a misspelt one would move every first path.
                None if name.len() < 64
                    && strsim::osa_distance(&folded(name), "leadingedge") <= 2 =>
                {
                    return Err(self.error(
                        header,
                        column,
                        "unknown column",
                        "did you mean `leading_edge`?",
                    ));
                }
                None => continue,
            };
            if slot.replace(column).is_some() {
                return Err(self.error(header, column, "this column is there twice", "remove one"));
            }
        }
        let both = |(tap, parts): (usize, [Option<usize>; 2])| match parts {
            [Some(i), Some(q)] => Ok([i, q]),
            [i, _] => {
                let cause =
                    format!("column `{}{tap}` is missing", if i.is_none() { 'i' } else { 'q' });
                Err(self.error(header, 0, cause, "give I and Q for every tap from 0 on"))
            }
        };
        Ok(Columns {
            taps: taps.into_iter().enumerate().map(both).collect::<Result<_>>()?,
            leading_edge,
        })
    }

    /// A response may stop short of the last column, but may have no hole.
    fn row(
        &self,
        record: &StringRecord,
        header: &StringRecord,
        columns: &Columns,
        marks: &mut Marks,
    ) -> Result<Measurement> {
        let filled = |column: &usize| record.get(*column).is_some_and(|cell| !cell.is_empty());
        let mut number = |column| self.number(record, column, &folded(&header[column]), marks);
        let length =
            columns.taps.iter().rposition(|parts| parts.iter().any(filled)).unwrap_or(0) + 1;
        let leading_edge = columns.leading_edge.filter(filled).map(&mut number).transpose()?;
        let taps =
            columns.taps[..length].iter().map(|&[i, q]| Ok(Complex::new(number(i)?, number(q)?)));
        let taps = taps.collect::<Result<Vec<_>>>()?;
        Measurement::new(&taps, leading_edge).map_err(|invalid| {
            self.error(record, columns.leading_edge.unwrap_or(0), invalid.cause, &invalid.remedy)
        })
    }

    fn number(
        &self,
        record: &StringRecord,
        column: usize,
        name: &str,
        marks: &mut Marks,
    ) -> Result<f64> {
        const NO_GROUPS: &str = "save the numbers with one decimal mark and no thousands separator";
        let cell = record.get(column).unwrap_or_default().trim_matches('"');
        let Some(value) = input::number(&cell.replace(',', ".")) else {
            let cause =
                format!("`{name}` is {}", if cell.is_empty() { "empty" } else { "not a number" });
            return Err(self.error(
                record,
                column,
                cause,
                "give a plain number, such as -12 or 0.5",
            ));
        };
        let Some((whole, fraction)) = cell.split_once([',', '.']) else { return Ok(value) };
        let mark = if cell.contains(',') { ',' } else { '.' };
        if marks.seen.replace(mark).is_some_and(|other| other != mark) {
            return Err(self.error(
                record,
                column,
                "numbers here have both `,` and `.` in them",
                NO_GROUPS,
            ));
        }
        let whole = whole.trim_start_matches(|c: char| !c.is_ascii_digit());
        let grouped =
            (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3;
        let usual = mark == '.' && self.delimiter != b';';
        marks.settled |= usual || !grouped;
        if !marks.settled && marks.doubt.is_none() {
            let cause = format!(
                "the `{mark}` in `{name}` could be a decimal mark or a thousands separator"
            );
            marks.doubt = Some(self.error(record, column, cause, NO_GROUPS));
        }
        Ok(value)
    }
}
