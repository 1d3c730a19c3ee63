//! The keys that a table takes. The parser refuses any other, and the manual's reference is made
//! from the same rows.

/// One table of a file.
pub struct Keys {
    /// Its path, such as `channel.paths`. The top level's is empty.
    pub path: &'static str,
    /// Some keys, what they mean, and their default. The last two are Markdown for `docs/files.md`.
    pub rows: &'static [(&'static [&'static str], &'static str, &'static str)],
}

impl Keys {
    /// The table's key in its parent.
    pub(crate) fn name(&self) -> &'static str {
        self.path.rsplit('.').next().unwrap_or_default()
    }

    pub(crate) fn names(&self) -> Vec<&'static str> {
        self.rows.iter().flat_map(|row| row.0).copied().collect()
    }

    /// What the top level takes, in a file that has these tables.
    pub(crate) fn at_top_level(file: &[Self]) -> Vec<&'static str> {
        let outer = file.iter().filter(|keys| !keys.path.contains('.'));
        outer.flat_map(|it| if it.path.is_empty() { it.names() } else { vec![it.path] }).collect()
    }
}
