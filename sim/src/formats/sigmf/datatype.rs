//! The sample formats.

use std::str::FromStr;

use firstpath_model::phy::words;
use firstpath_model::{Complex, Invalid};

use crate::formats::input::choose;

/// How a complex sample is stored: I then Q, in the byte order named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datatype {
    /// 32-bit floats, little-endian.
    Cf32Le,
    /// 32-bit floats, big-endian.
    Cf32Be,
    /// Signed 16-bit integers, little-endian.
    Ci16Le,
    /// Signed 16-bit integers, big-endian.
    Ci16Be,
    /// Signed bytes.
    Ci8,
    /// 64-bit floats, little-endian.
    Cf64Le,
    /// 64-bit floats, big-endian.
    Cf64Be,
    /// Signed 32-bit integers, little-endian.
    Ci32Le,
    /// Signed 32-bit integers, big-endian.
    Ci32Be,
    /// Unsigned 32-bit integers around 2^31, little-endian.
    Cu32Le,
    /// Unsigned 32-bit integers around 2^31, big-endian.
    Cu32Be,
    /// Unsigned 16-bit integers around 32,768, little-endian.
    Cu16Le,
    /// Unsigned 16-bit integers around 32,768, big-endian.
    Cu16Be,
    /// Unsigned bytes around 128.
    Cu8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Float,
    Signed,
    /// Around the middle of its range.
    Unsigned,
}

/// How I or Q alone is stored. Containers have some that SigMF lacks, such as 24-bit integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Part {
    kind: Kind,
    pub bytes: usize,
    big_endian: bool,
}

const TYPES: [(Datatype, &str, Kind, usize); 14] = [
    (Datatype::Cf32Le, "cf32_le", Kind::Float, 4),
    (Datatype::Cf32Be, "cf32_be", Kind::Float, 4),
    (Datatype::Ci16Le, "ci16_le", Kind::Signed, 2),
    (Datatype::Ci16Be, "ci16_be", Kind::Signed, 2),
    (Datatype::Ci8, "ci8", Kind::Signed, 1),
    (Datatype::Cf64Le, "cf64_le", Kind::Float, 8),
    (Datatype::Cf64Be, "cf64_be", Kind::Float, 8),
    (Datatype::Ci32Le, "ci32_le", Kind::Signed, 4),
    (Datatype::Ci32Be, "ci32_be", Kind::Signed, 4),
    (Datatype::Cu32Le, "cu32_le", Kind::Unsigned, 4),
    (Datatype::Cu32Be, "cu32_be", Kind::Unsigned, 4),
    (Datatype::Cu16Le, "cu16_le", Kind::Unsigned, 2),
    (Datatype::Cu16Be, "cu16_be", Kind::Unsigned, 2),
    (Datatype::Cu8, "cu8", Kind::Unsigned, 1),
];

/// SigMF's names, and those of UHD and GNU Radio. Little-endian unless the name says otherwise.
impl FromStr for Datatype {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let lower = text.trim().to_lowercase().replace(['-', ' '], "_");
        let (bare, order) = lower.split_once('_').unwrap_or((&lower, "le"));
        let bare = match bare {
            "fc32" | "cfile" => "cf32",
            "fc64" => "cf64",
            "sc32" | "cs32" => "ci32",
            "sc16" | "cs16" => "ci16",
            "sc8" | "cs8" => "ci8",
            other => other,
        };
        let options = TYPES.map(|(datatype, name, ..)| (name, datatype));
        let named = |name: &str| name == bare || name == format!("{bare}_{order}");
        match options.iter().find(|(name, _)| ["le", "be"].contains(&order) && named(name)) {
            Some(&(_, datatype)) => Ok(datatype),
            None => choose("datatype", text, &options),
        }
    }
}

impl Datatype {
    /// The name in SigMF metadata.
    pub fn name(self) -> &'static str {
        TYPES[self as usize].1
    }

    /// Bytes in one complex sample.
    pub fn sample_bytes(self) -> usize {
        2 * self.part().bytes
    }

    /// The largest I or Q, as it is read and written. It is 1 for floats, which may go past it.
    pub fn full_scale(self) -> f64 {
        if self.is_float() { 1.0 } else { self.part().middle() as f64 - 1.0 }
    }

    pub(crate) fn is_float(self) -> bool {
        self.part().kind == Kind::Float
    }

    pub(super) fn part(self) -> Part {
        let (_, name, kind, bytes) = TYPES[self as usize];
        Part { kind, bytes, big_endian: name.ends_with("_be") }
    }

    /// Replaces `out` with the whole samples in `bytes`, unscaled.
    pub(super) fn decode(self, bytes: &[u8], out: &mut Vec<Complex<f32>>) {
        fn each<const N: usize>(
            bytes: &[u8],
            out: &mut Vec<Complex<f32>>,
            part: impl Fn([u8; N]) -> f32,
        ) {
            let pairs = bytes.as_chunks::<N>().0.as_chunks::<2>().0;
            out.clear();
            out.extend(pairs.iter().map(|&[re, im]| Complex::new(part(re), part(im))));
        }
        let centred = |word: u32| (word ^ 1 << 31).cast_signed() as f32;
        match self {
            Self::Cf32Le => words::from_f32_le(bytes, out),
            Self::Cf32Be => each(bytes, out, f32::from_be_bytes),
            Self::Ci16Le => words::from_i16_le(bytes, out),
            Self::Ci16Be => each(bytes, out, |part| i16::from_be_bytes(part).into()),
            Self::Ci8 => words::from_i8(bytes, out),
            Self::Cf64Le => each(bytes, out, |part| f64::from_le_bytes(part) as f32),
            Self::Cf64Be => each(bytes, out, |part| f64::from_be_bytes(part) as f32),
            Self::Ci32Le => each(bytes, out, |part| i32::from_le_bytes(part) as f32),
            Self::Ci32Be => each(bytes, out, |part| i32::from_be_bytes(part) as f32),
            Self::Cu32Le => each(bytes, out, |part| centred(u32::from_le_bytes(part))),
            Self::Cu32Be => each(bytes, out, |part| centred(u32::from_be_bytes(part))),
            Self::Cu16Le => each(bytes, out, |part| f32::from(u16::from_le_bytes(part)) - 32768.0),
            Self::Cu16Be => each(bytes, out, |part| f32::from(u16::from_be_bytes(part)) - 32768.0),
            Self::Cu8 => each(bytes, out, |[part]| f32::from(part) - 128.0),
        }
    }

    /// Integer types round and saturate.
    pub(super) fn encode(self, samples: &[Complex<f32>]) -> Vec<u8> {
        let part = self.part();
        let mut bytes = Vec::with_capacity(samples.len() * self.sample_bytes());
        for value in samples.iter().flat_map(|sample| [sample.re, sample.im]) {
            let whole =
                || i128::from(value.round() as i64).clamp(-part.middle(), part.middle() - 1);
            let word = match (part.kind, part.bytes) {
                (Kind::Float, 4) => value.to_bits().into(),
                (Kind::Float, _) => f64::from(value).to_bits(),
                (Kind::Signed, _) => whole() as u64,
                (Kind::Unsigned, _) => (whole() + part.middle()) as u64,
            };
            match part.big_endian {
                true => bytes.extend(&word.to_be_bytes()[8 - part.bytes..]),
                false => bytes.extend(&word.to_le_bytes()[..part.bytes]),
            }
        }
        bytes
    }
}

impl Part {
    /// None for a size that is not read.
    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let known =
            if kind == Kind::Float { [4, 8].contains(&bytes) } else { (1..=8).contains(&bytes) };
        known.then_some(Self { kind, bytes, big_endian: big_endian && bytes > 1 })
    }

    /// The type of a pair of these, if SigMF has one.
    pub fn datatype(self) -> Option<Datatype> {
        TYPES.iter().map(|entry| entry.0).find(|datatype| datatype.part() == self)
    }

    /// The same in the other byte order.
    pub fn reversed(self) -> Self {
        Self { big_endian: !self.big_endian, ..self }
    }

    fn middle(self) -> i128 {
        1 << (8 * self.bytes - 1)
    }

    /// The bits of one part.
    pub fn word(self, bytes: &[u8]) -> u64 {
        let push = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }

    /// The value of one part. [`Datatype::decode`] is faster.
    pub fn value(self, bytes: &[u8]) -> f64 {
        let word = self.word(bytes);
        match (self.kind, self.bytes) {
            (Kind::Float, 4) => f32::from_bits(word as u32).into(),
            (Kind::Float, _) => f64::from_bits(word),
            (Kind::Signed, _) => ((i128::from(word) ^ self.middle()) - self.middle()) as f64,
            (Kind::Unsigned, _) => (i128::from(word) - self.middle()) as f64,
        }
    }
}
