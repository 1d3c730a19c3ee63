//! One TOML value, and the types that it can be read as.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use firstpath_model::{Complex, Invalid};

use super::table::{Kind, Node};
use super::{Document, Error, Result, Table, number};

/// A value and its place in the file.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) document: &'a Document,
    pub(super) key: &'static str,
    pub(super) node: &'a Node,
}

/// A type that a [`Value`] can be read as.
pub trait FromValue<'a>: Sized {
    /// Refuses a value of another type, pointing at it.
    fn from_value(value: Value<'a>) -> Result<Self>;
}

impl<'a> Value<'a> {
    /// The value as a `T`.
    pub fn read<T: FromValue<'a>>(self) -> Result<T> {
        T::from_value(self)
    }

    /// Whether the value is a table.
    pub fn is_table(&self) -> bool {
        matches!(self.node.kind, Kind::Table(_))
    }

    /// The value as a table that may hold only `keys`.
    pub fn table(&self, keys: &[&str]) -> Result<Table<'a>> {
        if !self.is_table() {
            return Err(self.expected("a table", &format!("`[{}]` on a line of its own", self.key)));
        }
        Table { document: self.document, name: self.key, node: Some(self.node) }.only(keys)
    }

    /// The value as a number that must lie in `range`. Any refusal names the range.
    pub fn ranged<T>(self, range: RangeInclusive<T>) -> Result<T>
    where
        T: FromValue<'a> + PartialOrd + Display,
    {
        let remedy = format!("use a value from {} to {}", range.start(), range.end());
        let value = T::from_value(self).map_err(|error| error.with_remedy(&remedy))?;
        if let Err(invalid) = Invalid::check_range(self.key, &value, range.start()..=range.end()) {
            return Err(self.error(invalid.cause, remedy));
        }
        Ok(value)
    }

    /// An error that points at this value.
    pub fn error(&self, cause: impl Display, remedy: impl Display) -> Error {
        self.document.error(self.node.span.clone(), cause, remedy)
    }

    /// A string's text or a number's digits.
    pub(super) fn spelling(&self) -> Result<String> {
        match &self.node.kind {
            Kind::Text(text) | Kind::Float(text) | Kind::Integer(text, 10) => Ok(text.clone()),
            Kind::Integer(digits, 16) => Ok(format!("0x{digits}")),
            _ => Err(self.expected("text", "it in double quotes")),
        }
    }

    fn expected(&self, wanted: &str, example: &str) -> Error {
        let found = match self.node.kind {
            Kind::Text(_) => "text",
            Kind::Integer(..) | Kind::Float(_) => "a number",
            Kind::Bool(_) => "true or false",
            Kind::Date => "a date",
            Kind::List(_) => "a list",
            Kind::Table(_) => "a table",
        };
        self.error(
            format!("`{}` must be {wanted}, not {found}", self.key),
            format!("write {example}"),
        )
    }

    fn integer<T: TryFrom<i128>>(&self, range: RangeInclusive<i128>) -> Result<T> {
        let exact = match &self.node.kind {
            Kind::Integer(digits, radix) => i128::from_str_radix(digits, *radix).ok(),
            Kind::Text(digits) => digits.trim().parse().ok(),
            _ => None,
        };
        let remedy = format!("use a whole number from {} to {}", range.start(), range.end());
        let whole = match (exact, self.read::<f64>()) {
            (Some(whole), _) => whole,
            (None, Ok(float)) if float.fract() == 0.0 => float as i128,
            (None, Ok(_)) => {
                return Err(self.error(format!("`{}` must be a whole number", self.key), remedy));
            }
            (None, Err(_)) => return Err(self.expected("a whole number", "digits, such as 8")),
        };
        T::try_from(whole)
            .map_err(|_| self.error(format!("`{}` is out of range", self.key), remedy))
    }
}

impl<'a> FromValue<'a> for Value<'a> {
    fn from_value(value: Value<'a>) -> Result<Self> {
        Ok(value)
    }
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl FromValue<'_> for $type {
            fn from_value(value: Value) -> Result<Self> {
                value.integer(Self::MIN as i128..=Self::MAX as i128)
            }
        }
    )*};
}
integers!(u8, u16, u32, u64, usize, i32, i64);

impl FromValue<'_> for f64 {
    fn from_value(value: Value) -> Result<Self> {
        let parsed = match &value.node.kind {
            Kind::Text(text) | Kind::Float(text) | Kind::Integer(text, 10) => number(text),
            Kind::Integer(digits, radix) => {
                u128::from_str_radix(digits, *radix).ok().map(|whole| whole as f64)
            }
            _ => return Err(value.expected("a number", "one such as 12 or -0.5")),
        };
        parsed.ok_or_else(|| {
            let cause = format!("`{}` is not a finite number", value.key);
            value.error(cause, "write one such as 12 or -0.5, with a decimal point and no unit")
        })
    }
}

impl FromValue<'_> for bool {
    fn from_value(value: Value) -> Result<Self> {
        let parsed = match &value.node.kind {
            Kind::Bool(flag) => Some(*flag),
            Kind::Text(text) => text.trim().to_lowercase().parse().ok(),
            _ => None,
        };
        parsed.ok_or_else(|| value.expected("true or false", "`true` or `false`"))
    }
}

impl FromValue<'_> for String {
    fn from_value(value: Value) -> Result<Self> {
        match &value.node.kind {
            Kind::Text(text) => Ok(text.clone()),
            _ => Err(value.expected("text", "it in double quotes")),
        }
    }
}

/// A path, taken as relative to the file.
impl FromValue<'_> for PathBuf {
    fn from_value(value: Value) -> Result<Self> {
        let text: String = value.read()?;
        if text.is_empty() || text.contains(char::is_control) {
            let cause = format!("`{}` is empty or holds a control character", value.key);
            return Err(value.error(cause, "give a path, with `/` between folders"));
        }
        let folder = value.document.path().parent().unwrap_or(Path::new(""));
        let literal = folder.join(&text);
        // A file written on Windows has backslashes between folders.
        Ok(if literal.exists() { literal } else { folder.join(text.replace('\\', "/")) })
    }
}

/// A list. One value alone reads as a list of one.
impl<'a, T: FromValue<'a>> FromValue<'a> for Vec<T> {
    fn from_value(value: Value<'a>) -> Result<Self> {
        match &value.node.kind {
            Kind::List(items) => items.iter().map(|node| Value { node, ..value }.read()).collect(),
            _ => Ok(vec![value.read()?]),
        }
    }
}

/// `[re, im]`.
impl<'a, T: FromValue<'a>> FromValue<'a> for Complex<T> {
    fn from_value(value: Value<'a>) -> Result<Self> {
        match value.read::<Vec<Value>>()?[..] {
            [re, im] => Ok(Self::new(re.read()?, im.read()?)),
            _ => {
                let cause = format!("`{}` needs a pair of numbers here", value.key);
                Err(value.error(cause, "write a complex value as [re, im]"))
            }
        }
    }
}
