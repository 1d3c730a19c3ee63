//! What lies between the converter and the front end.

use super::Beat;
use crate::radio::RadioParams;
use crate::{SAMPLES_PER_BEAT, Sample};

/// The front end's beat, from the converter's 16-bit words. It takes no time and does not look
/// ahead, so neither a timestamp nor a headroom allows for it.
pub(super) fn beat(radio: &RadioParams, words: &[Sample; SAMPLES_PER_BEAT]) -> Beat {
    let part = |i: usize| [words[i / 2].re, words[i / 2].im][i % 2];
    std::array::from_fn(|i| i32::from(part(i)) >> (i16::BITS - radio.adc_bits))
}
