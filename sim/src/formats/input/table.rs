//! A TOML file and its tables.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use firstpath_model::Invalid;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::quoted;
use super::scalar::suggest;
use super::shared::RADIO_KEYS;
use super::{Error, FromValue, Keys, Result, Value, choose, kind, read_text};

/// A parsed TOML file. It has no `Debug` form, since it may hold a key.
pub struct Document {
    path: PathBuf,
    text: String,
    root: Node,
}

/// A value and the bytes that it came from.
pub(super) struct Node {
    pub span: Range<usize>,
    pub kind: Kind,
}

pub(super) enum Kind {
    Text(String),
    /// The digits and their radix. They are parsed on demand, as a key has 128 bits.
    Integer(String, u32),
    Float(String),
    Bool(bool),
    Date,
    List(Vec<Node>),
    Table(Vec<(Spanned<String>, Node)>),
}

impl Node {
    fn new(value: &Spanned<DeValue>) -> Self {
        let kind = match value.get_ref() {
            DeValue::String(text) => Kind::Text(text.to_string()),
            DeValue::Integer(digits) => Kind::Integer(digits.as_str().into(), digits.radix()),
            DeValue::Float(digits) => Kind::Float(digits.as_str().into()),
            DeValue::Boolean(value) => Kind::Bool(*value),
            DeValue::Datetime(_) => Kind::Date,
            DeValue::Array(items) => Kind::List(items.iter().map(Self::new).collect()),
            DeValue::Table(table) => Self::table(table),
        };
        Self { span: value.span(), kind }
    }

    fn table(table: &DeTable) -> Kind {
        let mut entries: Vec<_> = (table.iter())
            .map(|(key, value)| {
                (Spanned::new(key.span(), key.get_ref().to_string()), Self::new(value))
            })
            .collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        Kind::Table(entries)
    }
}

impl Document {
    /// The largest TOML file that is read.
    pub const LIMIT_BYTES: u64 = 1 << 20;
    /// The newest `format` that this version reads.
    pub const FORMAT: u32 = 1;

    /// Reads a file in any of the encodings that [`decode`](super::decode) takes.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path, read_text(path, Self::LIMIT_BYTES)?)
    }

    /// `path` names the text in errors, and paths in the text are relative to it.
    pub fn parse(path: impl Into<PathBuf>, text: impl Into<String>) -> Result<Self> {
        let (path, text) = (path.into(), text.into());
        if text.trim().is_empty() {
            let remedy = "give a TOML file that starts with `format = 1`";
            return Err(Error::in_file(&path, "the file is empty", remedy));
        }
        let kind = match DeTable::parse(&text) {
            Ok(table) => Node::table(table.get_ref()),
            // Text pasted from a web page or a PDF has no-break spaces, which TOML does not allow.
            Err(_) if text.contains('\u{a0}') => {
                return Self::parse(path, text.replace('\u{a0}', " "));
            }
            Err(_) if text.trim_start().starts_with('{') => {
                let remedy = "name a TOML file here; SigMF metadata is the recording for `receive`";
                return Err(Error::in_file(&path, "this is JSON, not valid TOML", remedy));
            }
            Err(error) => {
                let cause = format!("this is not valid TOML: {}", error.message());
                let remedy = "write each `name = value` once, and put text such as 'hprf', \
                              '2^-48', hex digits or a path in straight single quotes";
                return Err(Error::at(&path, &text, error.span().unwrap_or(0..0), cause, remedy));
            }
        };
        Ok(Self { path, text, root: Node { span: 0..0, kind } })
    }

    /// The top level, which may hold `format` and `keys`.
    pub fn root(&self, keys: &[&str]) -> Result<Table<'_>> {
        let root = Table { document: self, name: "", node: Some(&self.root) };
        // First, because a newer file's unknown keys are not the cause.
        match root.get_or("format", Self::FORMAT)? {
            Self::FORMAT => {}
            0 => return Err(root.error("format", "there is no format 0", "use `format = 1`")),
            newer => {
                let cause = format!("the file has format {newer}, newer than this firstpath reads");
                let remedy =
                    format!("upgrade firstpath; this version reads format {}", Self::FORMAT);
                return Err(root.error("format", cause, remedy));
            }
        }
        root.only(&[&["format"], keys].concat()).map_err(|error| {
            let found: Vec<_> = root.entries().iter().map(|(key, _)| &**key.get_ref()).collect();
            match kind::mismatch(&found, keys) {
                Some((cause, remedy)) => error.with_remedy(format!("{cause}: {remedy}")),
                None => error,
            }
        })
    }

    /// The file's name in errors.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn error(
        &self,
        span: Range<usize>,
        cause: impl Display,
        remedy: impl Display,
    ) -> Error {
        Error::at(&self.path, &self.text, span, cause, remedy)
    }
}

/// A table whose keys are all known. One that the file leaves out reads as empty.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub(super) document: &'a Document,
    pub(super) name: &'static str,
    pub(super) node: Option<&'a Node>,
}

impl<'a> Table<'a> {
    fn entries(&self) -> &'a [(Spanned<String>, Node)] {
        match self.node {
            Some(Node { kind: Kind::Table(entries), .. }) => entries,
            _ => &[],
        }
    }

    fn place(&self) -> String {
        match self.name {
            "" => "at the top level".into(),
            name => format!("in `[{name}]`"),
        }
    }

    /// Refuses any key but `keys`, and suggests the nearest.
    pub(super) fn only(self, keys: &[&str]) -> Result<Self> {
        match self.entries().iter().find(|(key, _)| !keys.contains(&key.get_ref().as_str())) {
            None => Ok(self),
            Some((key, _)) => {
                let cause = format!("unknown key {} {}", quoted(key.get_ref()), self.place());
                let name = key.get_ref().as_str();
                let remedy = match self.home_of(name, keys) {
                    Some(table) => format!("move it under a `[{table}]` line"),
                    None => suggest(name, keys),
                };
                Err(self.document.error(key.span(), cause, remedy))
            }
        }
    }

    /// The table that a key belongs in, if it has strayed into this one, which takes `keys`.
    fn home_of(&self, key: &str, keys: &[&str]) -> Option<&'static str> {
        if super::core_keys().contains(&key) {
            (keys.contains(&"core") || self.name == "radio").then_some("core")
        } else {
            let is_near = keys.contains(&"radio") || matches!(self.name, "core" | "target");
            (is_near && RADIO_KEYS.contains(&key)).then_some("radio")
        }
    }

    /// Whether the file has this table.
    pub fn is_present(&self) -> bool {
        self.node.is_some()
    }

    /// The value as it stands, for a key that takes several forms.
    pub fn value(&self, key: &'static str) -> Option<Value<'a>> {
        let (_, node) = self.entries().iter().find(|(name, _)| name.get_ref() == key)?;
        Some(Value { document: self.document, key, node })
    }

    /// The value of `key`, if it is given.
    pub fn get<T: FromValue<'a>>(&self, key: &'static str) -> Result<Option<T>> {
        self.value(key).map(T::from_value).transpose()
    }

    /// The value of `key`, or `default` if it is left out.
    pub fn get_or<T: FromValue<'a>>(&self, key: &'static str, default: T) -> Result<T> {
        Ok(self.get(key)?.unwrap_or(default))
    }

    /// The value of a `key` that must be given.
    pub fn require<T: FromValue<'a>>(&self, key: &'static str) -> Result<T> {
        self.get(key)?.ok_or_else(|| self.missing(key))
    }

    /// A number that must lie in `range`. Any refusal names the range.
    pub fn ranged<T>(&self, key: &'static str, range: RangeInclusive<T>) -> Result<Option<T>>
    where
        T: FromValue<'a> + PartialOrd + Display,
    {
        self.value(key).map(|value| value.ranged(range)).transpose()
    }

    /// One of `options`, as [`choose`] finds it.
    pub fn choice<T: Clone>(&self, key: &'static str, options: &[(&str, T)]) -> Result<Option<T>> {
        self.parsed(key, |text| choose(key, text, options))
    }

    /// A string or a number, through a parser such as [`rho`](super::rho).
    pub fn parsed<T>(
        &self,
        key: &'static str,
        parse: impl FnOnce(&str) -> Result<T, Invalid>,
    ) -> Result<Option<T>> {
        let Some(value) = self.value(key) else { return Ok(None) };
        parse(&value.spelling()?).map(Some).map_err(|bad| value.error(bad.cause, bad.remedy))
    }

    /// The table `key`, which may hold only `keys`.
    pub fn table(&self, key: &'static str, keys: &[&str]) -> Result<Table<'a>> {
        let absent = Table { document: self.document, name: key, node: None };
        self.value(key).map_or(Ok(absent), |value| value.table(keys))
    }

    /// The table that `keys` describes.
    pub(crate) fn section(&self, keys: &Keys) -> Result<Table<'a>> {
        self.table(keys.name(), &keys.names())
    }

    /// The list of tables that `keys` describes.
    pub(crate) fn sections(&self, keys: &Keys) -> Result<Vec<Table<'a>>> {
        self.tables(keys.name(), &keys.names())
    }

    /// The list of tables `key`, written as `[[key]]` or inline.
    pub fn tables(&self, key: &'static str, keys: &[&str]) -> Result<Vec<Table<'a>>> {
        let items: Vec<Value> = self.get_or(key, Vec::new())?;
        items.iter().map(|item| item.table(keys)).collect()
    }

    /// An error at the value of `key`, or at the table if that is left out.
    pub fn error(&self, key: &'static str, cause: impl Display, remedy: impl Display) -> Error {
        match self.value(key).map(|value| value.node).or(self.node) {
            Some(node) if !node.span.is_empty() => {
                self.document.error(node.span.clone(), cause, remedy)
            }
            _ => Error::in_file(&self.document.path, cause, remedy),
        }
    }

    /// The error for a `key` that must be there.
    pub fn missing(&self, key: &'static str) -> Error {
        let place = self.place();
        self.error(key, format!("`{key}` is missing {place}"), format!("add `{key} = ...` {place}"))
    }

    /// Points a model's refusal at its key, in this table or in any below it.
    pub fn locate<T>(&self, result: Result<T, Invalid>) -> Result<T> {
        result.map_err(|Invalid { key, cause, remedy, .. }| {
            self.holder(key).unwrap_or(*self).error(key, cause, remedy)
        })
    }

    fn holder(&self, key: &'static str) -> Option<Self> {
        self.value(key).map(|_| *self).or_else(|| {
            let mut below =
                self.entries().iter().map(|(_, node)| Self { node: Some(node), ..*self });
            below.find_map(|table| table.holder(key))
        })
    }
}
