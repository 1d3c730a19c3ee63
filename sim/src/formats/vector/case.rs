//! The fault cases that a vector can ask for.

use crate::formats::input::{self, Result, Table, Value};

/// Some packets that go wrong, or that test what one packet cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// The stream flags lost samples.
    LostSamples,
    /// Software aborts.
    Abort,
    /// The key is wiped.
    Wipe,
    /// The top is reset.
    Reset,
    /// A packet starts when it must not.
    BadStart,
    /// The next packet's key and settings are written during this one.
    Rewrite,
    /// Every register, strobe and refusal of a bus.
    Bus,
    /// Every tap, and every value of each byte of the key, V and the weights.
    EveryValue,
}

impl Case {
    /// Every case, the longest last.
    pub const ALL: &[Self] = &[
        Self::LostSamples,
        Self::Abort,
        Self::Wipe,
        Self::Reset,
        Self::BadStart,
        Self::Rewrite,
        Self::Bus,
        Self::EveryValue,
    ];

    /// As a vector's `cases` spells it.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub(crate) fn about(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::LostSamples => ("lost-samples", "Samples lost at each stage of a packet"),
            Self::Abort => ("abort", "An abort at each stage of a packet"),
            Self::Wipe => ("wipe", "A wipe, and keys that lack one byte"),
            Self::Reset => ("reset", "A reset during a packet, and after an accept"),
            Self::BadStart => {
                ("bad-start", "Second, early and disarmed starts, and illegal settings")
            }
            Self::Rewrite => ("rewrite", "Stalls, and a key and settings written during a packet"),
            Self::Bus => ("bus", "Every register, strobe and refusal, from a hesitant master"),
            Self::EveryValue => ("every-value", "Every tap, and every byte of key, V and weight"),
        }
    }

    /// The `cases` under `root`, each once.
    pub(super) fn read_all(root: &Table) -> Result<Vec<Self>> {
        let options: Vec<_> = Self::ALL.iter().map(|&case| (case.name(), case)).collect();
        let mut cases = Vec::new();
        for value in root.get_or::<Vec<Value>>("cases", Vec::new())? {
            let case = input::choose("cases", &value.read::<String>()?, &options)
                .map_err(|invalid| value.error(invalid.cause, invalid.remedy))?;
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
        Ok(cases)
    }
}
