//! What is built into a radio, beside its core.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::host::TICKS_PER_NS;
use crate::{Invalid, SAMPLE_RATE_HZ, SAMPLES_PER_BEAT, phy};

/// The `[radio]` table: what is built into the radio, beside its core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RadioParams {
    /// The bits that are used of each 16-bit word, from the top: 8 to 16.
    pub adc_bits: u32,
    /// Whether I and Q come on two streams, and not interleaved on one.
    pub separate_iq: bool,
    /// The ADC's rate over 998.4 MS/s: `adc_rate_msps` in a file. 1 is the complex stream, and 2
    /// to 5 are real samples.
    #[serde(rename = "adc_rate_msps", with = "in_msps")]
    pub adc_oversampling: u32,
    /// The same for the DAC, up to 8: `dac_rate_msps` in a file.
    #[serde(rename = "dac_rate_msps", with = "in_msps")]
    pub dac_oversampling: u32,
    /// The link's whole rise outside the FPGA, through both ends' filters: `rise_ns` in a file.
    /// No headroom counts less.
    #[serde(rename = "rise_ns", with = "in_ns")]
    pub rise_ps: u32,
    /// Whether a lane on the pulse's leading edge may shorten the headroom. Only a sequential core
    /// with the energy rule gets one, as it rests on both.
    pub edge_lane: bool,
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

/// An oversampling, as the rate of a file.
mod in_msps {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(oversampling: &u32, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_f64(super::msps(*oversampling))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
        super::RadioParams::oversampling_of(f64::deserialize(from)? * 1e6)
            .ok_or_else(|| D::Error::custom("the rate is no multiple of 998.4 MS/s"))
    }
}

impl Default for RadioParams {
    fn default() -> Self {
        Self {
            adc_bits: 12,
            separate_iq: false,
            adc_oversampling: 1,
            dac_oversampling: 1,
            rise_ps: 2400,
            edge_lane: true,
        }
    }
}

impl RadioParams {
    /// The rises that can be declared. No pulse of 500 MHz reaches its peak in less than the least.
    pub const RISE_NS: RangeInclusive<f64> = 1.0..=64.0;
    const MOST_ADC_OVERSAMPLING: u32 = 5;
    const MOST_DAC_OVERSAMPLING: u32 = 8;

    /// Refuses a radio that cannot be built.
    pub fn validate(&self) -> Result<(), Invalid> {
        Invalid::check_range("adc_bits", self.adc_bits, 8..=16)?;
        for (key, oversampling, most) in [
            ("adc_rate_msps", self.adc_oversampling, Self::MOST_ADC_OVERSAMPLING),
            ("dac_rate_msps", self.dac_oversampling, Self::MOST_DAC_OVERSAMPLING),
        ] {
            if !(1..=most).contains(&oversampling) {
                let remedy = format!(
                    "use 998.4 for complex samples, or for real ones {}",
                    either_rate(2..=most)
                );
                return Err(Invalid::new(key, format!("the radio has no such `{key}`"), remedy));
            }
        }
        if self.separate_iq && self.has_real_adc() {
            let cause = "real samples have no I and Q to separate";
            let remedy = "leave `separate_iq` out, or set `adc_rate_msps = 998.4`";
            return Err(Invalid::new("separate_iq", cause, remedy));
        }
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
        (self.rise_ns() * TICKS_PER_NS).ceil() as u32
    }
}

#[doc(hidden)]
impl RadioParams {
    /// The multiple of 998.4 MS/s that a rate is, if it is one.
    pub fn oversampling_of(rate_hz: f64) -> Option<u32> {
        let ratio = rate_hz / SAMPLE_RATE_HZ;
        (ratio > 0.5 && (ratio - ratio.round()).abs() < 1e-9).then_some(ratio.round() as u32)
    }

    pub fn has_real_adc(&self) -> bool {
        self.adc_oversampling > 1
    }

    pub fn has_real_dac(&self) -> bool {
        self.dac_oversampling > 1
    }

    pub fn adc_rate_hz(&self) -> f64 {
        f64::from(self.adc_oversampling) * SAMPLE_RATE_HZ
    }

    pub fn dac_rate_hz(&self) -> f64 {
        f64::from(self.dac_oversampling) * SAMPLE_RATE_HZ
    }

    /// The 16-bit words that the ADC gives on each clock.
    pub fn adc_words(&self) -> u32 {
        beat_words(self.adc_oversampling)
    }

    /// Those that the DAC takes.
    pub fn dac_words(&self) -> u32 {
        beat_words(self.dac_oversampling)
    }

    /// The HRP channel that this radio is set to for a carrier. Real samples are mixed by the
    /// channel's own, and complex ones by whatever lies outside.
    pub fn channel_at(&self, carrier_hz: f64) -> Result<u32, Invalid> {
        let mismatch =
            |channel| phy::carrier_hz(channel).map_or(1.0, |hz| (hz / carrier_hz - 1.0).abs());
        let channel = (0..16).min_by(|&a, &b| mismatch(a).total_cmp(&mismatch(b))).unwrap_or(0);
        let (most, cause) = match self.has_real_adc() || self.has_real_dac() {
            true => (1e-6, "a radio of real samples takes only an HRP channel's own carrier"),
            false => (0.01, "the receiver in gates takes a carrier within 1% of an HRP channel's"),
        };
        let remedy = "change it, or use the floating-point receiver";
        (mismatch(channel) < most)
            .then_some(channel)
            .ok_or_else(|| Invalid::new("carrier_hz", cause, remedy))
    }

    /// Refuses a channel whose carrier the ADC folds on to DC or on to half of its rate, where the
    /// band lies on its own mirror image.
    pub fn check_channel(&self, channel: u32) -> Result<(), Invalid> {
        let cycles = phy::cycles_per_chip(channel)?;
        let serves = |oversampling: &u32| !cycles.is_multiple_of(*oversampling);
        if !self.has_real_adc() || serves(&self.adc_oversampling) {
            return Ok(());
        }
        let on_dc = cycles.is_multiple_of(2 * self.adc_oversampling);
        let cause = format!(
            "at {} MS/s, channel {channel} falls on {}, where real samples cannot tell it from its mirror image",
            msps(self.adc_oversampling),
            if on_dc { "DC" } else { "half the rate" }
        );
        let rates = either_rate((2..=Self::MOST_ADC_OVERSAMPLING).filter(serves));
        Err(Invalid::new("channel", cause, format!("sample at {rates} MS/s, or change `channel`")))
    }
}

/// A complex sample is two words, and so are two real ones.
fn beat_words(oversampling: u32) -> u32 {
    SAMPLES_PER_BEAT as u32 * oversampling.max(2)
}

fn msps(oversampling: u32) -> f64 {
    f64::from(oversampling) * 9984.0 / 10.0
}

/// Such as "1996.8, 2995.2 or 4992".
fn either_rate(oversamplings: impl Iterator<Item = u32>) -> String {
    let mut rates = Vec::from_iter(oversamplings.map(|it| msps(it).to_string()));
    let last = rates.pop().unwrap_or_default();
    if rates.is_empty() { last } else { format!("{} or {last}", rates.join(", ")) }
}
