//! The sample formats.

use std::str::FromStr;

use firstpath_model::phy::words;
use firstpath_model::{Complex, Invalid};

use crate::formats::input::choose;

/// How a sample is stored, in the byte order named. A complex one is I then Q.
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
    /// Real: 32-bit floats, little-endian.
    Rf32Le,
    /// Real: 32-bit floats, big-endian.
    Rf32Be,
    /// Real: signed 16-bit integers, little-endian.
    Ri16Le,
    /// Real: signed 16-bit integers, big-endian.
    Ri16Be,
    /// Real: signed bytes.
    Ri8,
    /// Real: 64-bit floats, little-endian.
    Rf64Le,
    /// Real: 64-bit floats, big-endian.
    Rf64Be,
    /// Real: signed 32-bit integers, little-endian.
    Ri32Le,
    /// Real: signed 32-bit integers, big-endian.
    Ri32Be,
    /// Real: unsigned 32-bit integers around 2^31, little-endian.
    Ru32Le,
    /// Real: unsigned 32-bit integers around 2^31, big-endian.
    Ru32Be,
    /// Real: unsigned 16-bit integers around 32,768, little-endian.
    Ru16Le,
    /// Real: unsigned 16-bit integers around 32,768, big-endian.
    Ru16Be,
    /// Real: unsigned bytes around 128.
    Ru8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Float,
    Signed,
    /// Around the middle of its range.
    Unsigned,
}

/// How I, Q or a real sample is stored. Containers have some that SigMF lacks, such as 24-bit integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Part {
    kind: Kind,
    pub bytes: usize,
    big_endian: bool,
}

const TYPES: [(Datatype, &str, Kind, usize); 28] = [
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
    (Datatype::Rf32Le, "rf32_le", Kind::Float, 4),
    (Datatype::Rf32Be, "rf32_be", Kind::Float, 4),
    (Datatype::Ri16Le, "ri16_le", Kind::Signed, 2),
    (Datatype::Ri16Be, "ri16_be", Kind::Signed, 2),
    (Datatype::Ri8, "ri8", Kind::Signed, 1),
    (Datatype::Rf64Le, "rf64_le", Kind::Float, 8),
    (Datatype::Rf64Be, "rf64_be", Kind::Float, 8),
    (Datatype::Ri32Le, "ri32_le", Kind::Signed, 4),
    (Datatype::Ri32Be, "ri32_be", Kind::Signed, 4),
    (Datatype::Ru32Le, "ru32_le", Kind::Unsigned, 4),
    (Datatype::Ru32Be, "ru32_be", Kind::Unsigned, 4),
    (Datatype::Ru16Le, "ru16_le", Kind::Unsigned, 2),
    (Datatype::Ru16Be, "ru16_be", Kind::Unsigned, 2),
    (Datatype::Ru8, "ru8", Kind::Unsigned, 1),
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

    /// Bytes in one sample.
    pub fn sample_bytes(self) -> usize {
        self.parts() * self.part().bytes
    }

    /// Whether a sample is one number, and not I and Q.
    #[doc(hidden)]
    pub fn is_real(self) -> bool {
        self.name().starts_with('r')
    }

    pub(super) fn parts(self) -> usize {
        if self.is_real() { 1 } else { 2 }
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

    /// Replaces `out` with the whole samples in `bytes`, unscaled. A real one has a Q of 0.
    pub(super) fn decode(self, bytes: &[u8], out: &mut Vec<Complex<f32>>) {
        fn each<const N: usize>(
            (bytes, is_real): (&[u8], bool),
            out: &mut Vec<Complex<f32>>,
            part: impl Fn([u8; N]) -> f32,
        ) {
            let parts = bytes.as_chunks::<N>().0;
            out.clear();
            if is_real {
                out.extend(parts.iter().map(|&re| Complex::new(part(re), 0.0)));
            } else {
                let pairs = parts.as_chunks::<2>().0;
                out.extend(pairs.iter().map(|&[re, im]| Complex::new(part(re), part(im))));
            }
        }
        let centred = |word: u32| (word ^ 1 << 31).cast_signed() as f32;
        let all = (bytes, self.is_real());
        match self {
            Self::Rf32Le => each(all, out, f32::from_le_bytes),
            Self::Ri16Le => each(all, out, |part| i16::from_le_bytes(part).into()),
            Self::Ri8 => each(all, out, |part| i8::from_le_bytes(part).into()),
            Self::Cf32Le => words::from_f32_le(bytes, out),
            Self::Cf32Be | Self::Rf32Be => each(all, out, f32::from_be_bytes),
            Self::Ci16Le => words::from_i16_le(bytes, out),
            Self::Ci16Be | Self::Ri16Be => each(all, out, |part| i16::from_be_bytes(part).into()),
            Self::Ci8 => words::from_i8(bytes, out),
            Self::Cf64Le | Self::Rf64Le => each(all, out, |part| f64::from_le_bytes(part) as f32),
            Self::Cf64Be | Self::Rf64Be => each(all, out, |part| f64::from_be_bytes(part) as f32),
            Self::Ci32Le | Self::Ri32Le => each(all, out, |part| i32::from_le_bytes(part) as f32),
            Self::Ci32Be | Self::Ri32Be => each(all, out, |part| i32::from_be_bytes(part) as f32),
            Self::Cu32Le | Self::Ru32Le => each(all, out, |part| centred(u32::from_le_bytes(part))),
            Self::Cu32Be | Self::Ru32Be => each(all, out, |part| centred(u32::from_be_bytes(part))),
            Self::Cu16Le | Self::Ru16Le => {
                each(all, out, |part| f32::from(u16::from_le_bytes(part)) - 32768.0)
            }
            Self::Cu16Be | Self::Ru16Be => {
                each(all, out, |part| f32::from(u16::from_be_bytes(part)) - 32768.0)
            }
            Self::Cu8 | Self::Ru8 => each(all, out, |[part]| f32::from(part) - 128.0),
        }
    }

    /// Integer types round and saturate. Real types take each sample's real part.
    pub(super) fn encode(self, samples: &[Complex<f32>]) -> Vec<u8> {
        let (part, parts) = (self.part(), self.parts());
        let mut bytes = Vec::with_capacity(samples.len() * self.sample_bytes());
        for value in samples.iter().flat_map(|it| [it.re, it.im].into_iter().take(parts)) {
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

    /// The type of one alone, if SigMF has one.
    pub fn real_datatype(self) -> Option<Datatype> {
        TYPES.iter().map(|entry| entry.0).find(|it| it.is_real() && it.part() == self)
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
