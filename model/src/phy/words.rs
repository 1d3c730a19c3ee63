//! Samples from the commonest words of a recording. These loops are here because this crate alone is
//! always built for vector instructions.

use super::Iq;
use crate::lane::simd::{self, parts, parts_mut};

#[inline(always)]
fn decode<const N: usize>(bytes: &[u8], out: &mut Vec<Iq>, part: impl Fn([u8; N]) -> f32) {
    out.resize(bytes.len() / (2 * N), Iq::ZERO);
    let (words, parts) = (bytes.as_chunks().0, parts_mut(out));
    simd::widest(
        #[inline(always)]
        move || parts.iter_mut().zip(words).for_each(|(it, &word)| *it = part(word)),
    );
}

/// Replaces `out` with the whole samples in `bytes`.
pub fn from_i8(bytes: &[u8], out: &mut Vec<Iq>) {
    decode(bytes, out, |word| i8::from_le_bytes(word).into());
}

/// As [`from_i8`].
pub fn from_i16_le(bytes: &[u8], out: &mut Vec<Iq>) {
    decode(bytes, out, |word| i16::from_le_bytes(word).into());
}

/// As [`from_i8`].
pub fn from_f32_le(bytes: &[u8], out: &mut Vec<Iq>) {
    decode(bytes, out, f32::from_le_bytes);
}

/// The first sample that is NaN or infinite.
pub fn first_not_finite(samples: &[Iq]) -> Option<usize> {
    // A fold has no early exit, so it vectorises.
    let all_finite = simd::widest(
        #[inline(always)]
        || parts(samples).iter().fold(true, |all, part| all & part.is_finite()),
    );
    if all_finite { None } else { samples.iter().position(|sample| !sample.is_finite()) }
}
