//! The radio in gates, bit for bit: what `NAME_rx` computes from a converter's samples.

#[doc(hidden)]
pub mod host;
pub mod rx;
pub mod tx;

use serde::{Deserialize, Serialize};

use crate::Invalid;

/// Time counts this many ticks to a sample.
pub const TICKS_PER_SAMPLE: u64 = 64;
/// Ticks in one clock.
pub const TICKS_PER_CLOCK: u64 = TICKS_PER_SAMPLE * crate::SAMPLES_PER_BEAT as u64;
/// Time wraps at this many bits, after 17.2 s.
pub const TIME_BITS: u32 = 40;

/// The `[radio]` table: what is built into the radio, beside its core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RadioParams {
    /// The bits that are used of each 16-bit word, from the top: 8 to 16.
    pub adc_bits: u32,
    /// Whether I and Q come on two streams, and not interleaved on one.
    pub separate_iq: bool,
}

impl Default for RadioParams {
    fn default() -> Self {
        Self { adc_bits: 12, separate_iq: false }
    }
}

impl RadioParams {
    /// Refuses a radio that cannot be built.
    pub fn validate(&self) -> Result<(), Invalid> {
        Invalid::check_range("adc_bits", self.adc_bits, 8..=16)
    }
}
