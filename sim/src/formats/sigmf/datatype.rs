//! The sample formats.

use std::str::FromStr;

use firstpath_model::{Complex, Invalid};

use crate::formats::input::choose;

/// How a complex sample is stored: I then Q, in the byte order named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datatype {
    Cf32Le,
    Cf32Be,
    Ci16Le,
    Ci16Be,
    Ci8,
}

/// SigMF's names, and those of UHD and GNU Radio. Little-endian unless the name says otherwise.
impl FromStr for Datatype {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let all = [Self::Cf32Le, Self::Cf32Be, Self::Ci16Le, Self::Ci16Be, Self::Ci8];
        let alias = match text.trim().to_lowercase().as_str() {
            "cf32" | "fc32" | "cfile" => Some(Self::Cf32Le),
            "ci16" | "sc16" | "cs16" => Some(Self::Ci16Le),
            "ci8_le" | "ci8_be" | "sc8" | "cs8" => Some(Self::Ci8),
            _ => None,
        };
        alias.map_or_else(|| choose("datatype", text, &all.map(|kind| (kind.name(), kind))), Ok)
    }
}

impl Datatype {
    /// The name in SigMF metadata.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cf32Le => "cf32_le",
            Self::Cf32Be => "cf32_be",
            Self::Ci16Le => "ci16_le",
            Self::Ci16Be => "ci16_be",
            Self::Ci8 => "ci8",
        }
    }

    /// Bytes in one complex sample.
    pub fn sample_bytes(self) -> usize {
        match self {
            Self::Cf32Le | Self::Cf32Be => 8,
            Self::Ci16Le | Self::Ci16Be => 4,
            Self::Ci8 => 2,
        }
    }

    pub(super) fn is_float(self) -> bool {
        matches!(self, Self::Cf32Le | Self::Cf32Be)
    }

    /// Appends the whole samples in `bytes`, unscaled.
    pub(super) fn decode(self, bytes: &[u8], out: &mut Vec<Complex<f32>>) {
        fn each<const N: usize>(
            bytes: &[u8],
            out: &mut Vec<Complex<f32>>,
            part: impl Fn([u8; N]) -> f32,
        ) {
            let pairs = bytes.as_chunks::<N>().0.as_chunks::<2>().0;
            out.extend(pairs.iter().map(|&[re, im]| Complex::new(part(re), part(im))));
        }
        match self {
            Self::Cf32Le => each(bytes, out, f32::from_le_bytes),
            Self::Cf32Be => each(bytes, out, f32::from_be_bytes),
            Self::Ci16Le => each(bytes, out, |part| i16::from_le_bytes(part).into()),
            Self::Ci16Be => each(bytes, out, |part| i16::from_be_bytes(part).into()),
            Self::Ci8 => each(bytes, out, |part| i8::from_le_bytes(part).into()),
        }
    }

    /// Integer types round and saturate.
    pub(super) fn encode(self, samples: &[Complex<f32>]) -> Vec<u8> {
        let parts = samples.iter().flat_map(|sample| [sample.re, sample.im]);
        match self {
            Self::Cf32Le => parts.flat_map(f32::to_le_bytes).collect(),
            Self::Cf32Be => parts.flat_map(f32::to_be_bytes).collect(),
            Self::Ci16Le => parts.flat_map(|part| (part.round() as i16).to_le_bytes()).collect(),
            Self::Ci16Be => parts.flat_map(|part| (part.round() as i16).to_be_bytes()).collect(),
            Self::Ci8 => parts.map(|part| part.round() as i8 as u8).collect(),
        }
    }
}
