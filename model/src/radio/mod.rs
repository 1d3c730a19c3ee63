//! The radio in gates, bit for bit: what `NAME_rx` computes from a converter's samples.

#[doc(hidden)]
pub mod host;
pub mod rx;
pub mod tx;

use std::ops::RangeInclusive;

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
    /// The link's whole rise outside the FPGA, through both ends' filters: `rise_ns` in a file.
    /// No headroom counts less.
    #[serde(rename = "rise_ns", with = "in_ns")]
    pub rise_ps: u32,
}

/// Picoseconds, as the nanoseconds of a file.
mod in_ns {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(ps: &u32, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_f64(f64::from(*ps) / 1e3)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
        f64::deserialize(from).map(|ns| super::RadioParams::default().with_rise_ns(ns).rise_ps)
    }
}

impl Default for RadioParams {
    fn default() -> Self {
        Self { adc_bits: 12, separate_iq: false, rise_ps: 2400 }
    }
}

impl RadioParams {
    /// The rises that can be declared. No pulse of 500 MHz reaches its peak in less than the least.
    pub const RISE_NS: RangeInclusive<f64> = 1.0..=64.0;

    /// Refuses a radio that cannot be built.
    pub fn validate(&self) -> Result<(), Invalid> {
        Invalid::check_range("adc_bits", self.adc_bits, 8..=16)?;
        Invalid::check_range("rise_ns", self.rise_ns(), Self::RISE_NS)
    }

    /// The same radio on a link with this rise, rounded up.
    pub fn with_rise_ns(self, rise_ns: f64) -> Self {
        // But not for the error of a decimal fraction in binary.
        Self { rise_ps: (rise_ns * 1e3 - 1e-6).ceil() as u32, ..self }
    }

    /// The link's rise, as a file gives it.
    pub fn rise_ns(&self) -> f64 {
        f64::from(self.rise_ps) / 1e3
    }

    /// The same, rounded up: what `RISE` holds at power-up.
    pub fn rise_ticks(&self) -> u32 {
        (self.rise_ns() * host::TICKS_PER_NS).ceil() as u32
    }
}
