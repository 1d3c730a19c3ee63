//! Names, doc comments and constants, which rust-hdl has no place for. They reach the printer as
//! empty namespaces, which other probes ignore.

use super::signal::constant;
use super::{Block, Logic, Probe};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Note {
    Name,
    Purpose,
    Latency,
    Attribute,
    /// The doc comment of the member that follows.
    Member,
    /// The next doc comment in the block's code.
    Remark,
}

impl Note {
    const ALL: [Self; 6] =
        [Self::Name, Self::Purpose, Self::Latency, Self::Attribute, Self::Member, Self::Remark];

    pub fn give(self, probe: &mut dyn Probe, text: &str) {
        let namespace = format!("@{}{text}", self as u8);
        probe.visit_start_namespace(&namespace, &Title::default());
        probe.visit_end_namespace(&namespace, &Title::default());
    }

    /// The note that `namespace` carries, if it is one.
    pub fn read(namespace: &str) -> Option<(Self, &str)> {
        let (kind, text) = namespace.strip_prefix('@')?.split_at_checked(1)?;
        Some((*Self::ALL.get(kind.parse::<usize>().ok()?)?, text))
    }
}

pub fn give_constants(probe: &mut dyn Probe, constants: &[(&str, i64)]) {
    for &(name, value) in constants {
        constant(value).accept(name, probe);
    }
}

/// What `#[logic]` would have found, for a primitive that is written without it.
pub trait WithoutLogic {
    const CONSTANTS: &[(&str, i64)] = &[];
    const REMARKS: &[&str] = &[];
}

impl<T> WithoutLogic for T {}

/// Marks the place of a remark, under a name that `hdl_gen` records.
macro_rules! comment {
    ($index:literal) => {};
}

pub(crate) use comment;

/// A member that names its block's module at run time. Blocks that print differently need
/// different names.
#[derive(Default)]
pub struct Title(Vec<(Note, String)>);

impl Title {
    pub fn new(name: &str) -> Self {
        Self(vec![(Note::Name, name.into())])
    }

    /// Takes the place of the block's doc comment.
    pub fn purpose(mut self, text: &str) -> Self {
        self.0.push((Note::Purpose, text.into()));
        self
    }

    /// Stops synthesis from merging the module into the logic around it.
    pub fn keep_hierarchy(mut self) -> Self {
        self.0.push((Note::Attribute, "keep_hierarchy = \"yes\"".into()));
        self
    }
}

impl Logic for Title {
    fn update(&mut self) {}
}

impl Block for Title {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _: &str, probe: &mut dyn Probe) {
        self.0.iter().for_each(|(note, text)| note.give(probe, text));
    }
}
