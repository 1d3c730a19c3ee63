//! The word order of a key or of V.

use std::str::FromStr;

use firstpath_model::Invalid;

use super::choose;

/// How the four 32-bit words of a key or of V are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordOrder {
    /// Most significant word first.
    #[default]
    Standard,
    /// Least significant word first, as in Qorvo's `dwt_sts_cp_key_t` and `dwt_sts_cp_iv_t`.
    Qorvo,
}

impl WordOrder {
    pub(crate) const NAMES: [(&str, Self); 2] =
        [("standard", Self::Standard), ("qorvo", Self::Qorvo)];

    /// The value that `written` stands for.
    pub fn apply(self, written: u128) -> u128 {
        match self {
            Self::Standard => written,
            Self::Qorvo => {
                (0..4).fold(0, |all, word| all << 32 | written >> (32 * word) & 0xffff_ffff)
            }
        }
    }
}

impl FromStr for WordOrder {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        choose("order", text, &Self::NAMES)
    }
}
