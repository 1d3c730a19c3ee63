//! An error with its file, place, cause and remedy.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::Path;

use firstpath_model::Invalid;
use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

/// The result of anything in this crate that touches a file or a tool.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, a failed write or a tool that did not run. The command exits with 2.
#[derive(Debug)]
pub struct Error {
    message: String,
    remedy: String,
    excerpt: Option<Box<Excerpt>>,
}

impl Error {
    /// An error that no one file is to blame for.
    pub fn new(cause: impl Display, remedy: impl Display) -> Self {
        Self { message: cause.to_string(), remedy: remedy.to_string(), excerpt: None }
    }

    /// An error about a file as a whole.
    pub fn in_file(path: &Path, cause: impl Display, remedy: impl Display) -> Self {
        Self::new(format!("{}: {cause}", path.display()), remedy)
    }

    /// An error at the bytes `span` of `text`. It shows that line, with anything like a key hidden.
    pub fn at(
        path: &Path,
        text: &str,
        span: Range<usize>,
        cause: impl Display,
        remedy: impl Display,
    ) -> Self {
        let excerpt = Excerpt::new(text, span);
        let place = format!("{}:{}:{}", path.display(), excerpt.line + 1, excerpt.column + 1);
        Self { excerpt: Some(excerpt.into()), ..Self::new(format!("{place}: {cause}"), remedy) }
    }

    /// A failed system call. `action` is a verb, such as "read".
    pub fn io(path: &Path, action: &str, error: io::Error) -> Self {
        let remedy = match error.kind() {
            ErrorKind::NotFound => "check the path",
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                "check the permissions, or choose another place"
            }
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                "free some space, or choose another disk; earlier output is unchanged"
            }
            ErrorKind::IsADirectory => "name a file, not a folder",
            ErrorKind::NotADirectory | ErrorKind::AlreadyExists => {
                "a file stands where a folder is needed; move it, or choose another place"
            }
            _ => "check the path and the disk",
        };
        Self::new(format!("cannot {action} {}: {error}", path.display()), remedy)
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }

    pub(crate) fn with_remedy(self, remedy: impl Display) -> Self {
        Self { remedy: remedy.to_string(), ..self }
    }
}

impl From<Invalid> for Error {
    fn from(invalid: Invalid) -> Self {
        Self::new(invalid.cause, invalid.remedy)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl miette::Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(&self.remedy))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_deref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mark = self.excerpt.as_ref()?.mark.clone();
        Some(Box::new(std::iter::once(LabeledSpan::underline(mark))))
    }
}

/// Part of one line. The rest of the file is not kept, so it cannot reach a log.
#[derive(Debug)]
struct Excerpt {
    text: String,
    mark: Range<usize>,
    line: usize,
    column: usize,
}

impl Excerpt {
    /// Characters shown on either side of the place.
    const REACH: usize = 60;

    fn new(text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end.clamp(start, line_end));
        let column = text[line_start..start].chars().count();
        let mut line = hide_keys(&text[line_start..line_end]);
        line.push(' ');
        let last = line.len().min(column + Self::REACH);
        let marked = (column + text[start..end].chars().count().max(1)).min(last);
        let first = column.saturating_sub(Self::REACH);
        let offset = |to: usize| line[first..to].iter().map(|c| c.len_utf8()).sum::<usize>();
        Self {
            text: line[first..last].iter().collect(),
            mark: offset(column)..offset(marked),
            line: text[..start].matches('\n').count(),
            column,
        }
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (data, all) = (self.text.as_bytes(), (0..self.text.len()).into());
        Ok(Box::new(MietteSpanContents::new(data, all, self.line, self.column, 1)))
    }
}

/// A user's word as a message may quote it: short, printable, and with no key in it.
pub(crate) fn quoted(word: &str) -> String {
    let shown = hide_keys(word);
    let more = if shown.len() > 48 { "..." } else { "" };
    format!("`{}{more}`", shown.iter().take(48).collect::<String>())
}

/// The characters of `line`, with `*` for each that may be part of a key. The line need not parse
/// and the key's name may be misspelt, so this goes by looks as well as by name.
fn hide_keys(line: &str) -> Vec<char> {
    let mut chars: Vec<char> =
        line.chars().map(|c| if c.is_control() && c != '\t' { '?' } else { c }).collect();
    let hide = |chars: &mut [char]| {
        chars.iter_mut().filter(|c| c.is_alphanumeric()).for_each(|c| *c = '*');
    };
    let named = chars.windows(4).position(|word| {
        word[..3].iter().map(char::to_ascii_lowercase).eq("key".chars())
            && " \t=:\"'".contains(word[3])
    });
    if let Some(at) = named {
        hide(&mut chars[at + 3..]);
    }
    for run in chars.split_mut(|c| !c.is_ascii_hexdigit() && !"xX :_,-".contains(*c)) {
        let digits = run.iter().filter(|c| c.is_ascii_hexdigit()).count();
        let letters = run.iter().any(char::is_ascii_alphabetic);
        let listed = run.contains(&',');
        if (letters && digits >= 8) || (!listed && digits >= 24) {
            hide(run);
        }
    }
    chars
}
