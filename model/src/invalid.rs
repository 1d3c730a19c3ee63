//! The one error of this crate: a value that the models cannot take.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// A refused value. `key` is its name in files, so that a caller can point at the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct Invalid {
    /// The value's name in files.
    pub key: &'static str,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

impl Invalid {
    /// From its three parts.
    pub fn new(key: &'static str, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { key, cause: cause.into(), remedy: remedy.into() }
    }

    /// Refuses a `value` outside `range`, naming the range.
    #[inline]
    pub fn check_range<T>(key: &'static str, value: T, range: RangeInclusive<T>) -> Result<(), Self>
    where
        T: PartialOrd + Display,
    {
        if range.contains(&value) {
            return Ok(());
        }
        Err(Self::out_of_range(key, &value, [range.start(), range.end()]))
    }

    #[cold]
    fn out_of_range(
        key: &'static str,
        value: &dyn Display,
        [least, most]: [&dyn Display; 2],
    ) -> Self {
        Self::new(
            key,
            format!("`{key}` is {value}, which is out of range"),
            format!("use a value from {least} to {most}"),
        )
    }
}
