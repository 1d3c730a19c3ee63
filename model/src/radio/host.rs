//! What a host has of the receiver: each result as its registers show it, and the converter that
//! simulated recordings go through.

#![allow(missing_docs)]

use super::rx::units::ClockOffset;
use super::rx::{Cause, RxReport, Settings, stamp};
use super::{RadioParams, TICKS_PER_SAMPLE, TIME_BITS};
use crate::phy::{self, Adc, Iq};
use crate::receiver::Refusal;
use crate::{Complex, SAMPLE_RATE_HZ, Sample};

pub const TICKS_PER_NS: f64 = TICKS_PER_SAMPLE as f64 * SAMPLE_RATE_HZ / 1e9;

/// A result comes no more than this many clocks after the last beat that it rests on.
pub const RESULT_CLOCKS: u64 = 3400;

/// One result. The model and the gates both come to this, so all that follows is the same for both.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// With no `lanes` and no `origin_ticks`, which are in no register. `taps` and `noise_level` are
    /// there only if they were read.
    pub report: RxReport,
    /// Empty if there is no packet behind the result.
    pub lanes: Vec<Lane>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lane {
    /// After the estimate's tap 0. None if the lane had no candidate.
    pub position_ticks: Option<i32>,
    pub accept: bool,
    /// 0 unless it accepted, in a sequential core.
    pub accept_pulses: u32,
}

impl From<RxReport> for Outcome {
    fn from(mut report: RxReport) -> Self {
        // The cause does not say whether a packet came, so a host reads no more.
        if report.cause == Cause::IllegalSetting {
            report = RxReport::empty(report.cause, report.counter);
        }
        let lanes = report.lanes.iter().map(|lane| {
            let accepted = lane.as_ref().and_then(|lane| lane.result).filter(|it| it.accept);
            Lane {
                position_ticks: lane.as_ref().map(|lane| lane.position_ticks),
                accept: accepted.is_some(),
                accept_pulses: accepted.map_or(0, |it| it.accept_pulses),
            }
        });
        Self {
            lanes: lanes.collect(),
            report: RxReport { lanes: Vec::new(), origin_ticks: 0, ..report },
        }
    }
}

impl Outcome {
    /// Whether the lanes ran to the end of an STS.
    pub fn was_judged(&self) -> bool {
        matches!(self.report.cause, Cause::Secure | Cause::NoPathValidated | Cause::Headroom)
    }

    /// The same without what only diagnosis reads.
    pub fn without_estimate(mut self) -> Self {
        (self.report.taps, self.report.noise_level) = (Vec::new(), 0);
        self
    }
}

impl Refusal {
    /// None for a timestamp, and for a result with no packet behind it.
    #[doc(hidden)]
    pub fn of_gates(cause: Cause) -> Option<Self> {
        match cause {
            Cause::NoPathValidated => Some(Self::NoPathValidated),
            Cause::ClockOffset => Some(Self::ClockOffset),
            Cause::Headroom => Some(Self::Headroom),
            Cause::SamplesLost => Some(Self::SamplesLost),
            _ => None,
        }
    }
}

/// The time nearest to `near_ticks` that the wrapping counter shows as `ticks`.
pub fn unwrap_ticks(ticks: u64, near_ticks: u64) -> i64 {
    let spare_bits = u64::BITS - TIME_BITS;
    near_ticks as i64 + ((ticks.wrapping_sub(near_ticks) << spare_bits) as i64 >> spare_bits)
}

/// The largest headroom that a packet can have with `settings`, as the rise, the look-ahead and
/// what a slow clock gains.
pub fn worst_headroom_ticks(radio: &RadioParams, settings: &Settings) -> [u32; 3] {
    /// A lane's tap follows its path's peak by no more than this.
    const LATE_TICKS: i32 = 48;
    let position_ticks = TICKS_PER_SAMPLE as i32 - LATE_TICKS;
    let pulses = settings.layout.pulses() as u32;
    let [fastest, slowest] = [i32::MAX, -(settings.clock_limit as i32)]
        .map(|bits| stamp::Evidence::of_lane(1, ClockOffset::from_bits(bits), pulses))
        .map(|evidence| stamp::headroom_ticks(radio, settings, position_ticks, evidence));
    [settings.rise_ticks, fastest - settings.rise_ticks, slowest - fastest]
}

/// A fixed gain and a converter, whose words have their value at the top.
#[derive(Clone, Copy, Debug)]
pub struct Converter {
    adc: Adc,
    unused_bits: u32,
    is_real: bool,
}

impl Converter {
    /// An I or Q of `full_scale` is the first to clip.
    pub fn new(radio: &RadioParams, full_scale: f64) -> Self {
        let gain = f64::from(1 << (radio.adc_bits - 1)) / full_scale;
        Self {
            adc: Adc::new(radio.adc_bits, gain),
            unused_bits: 16 - radio.adc_bits,
            is_real: radio.has_real_adc(),
        }
    }

    /// For samples that are a converter's words already.
    pub fn unscaled(radio: &RadioParams) -> Self {
        Self { adc: Adc::new(16, 1.0), unused_bits: 0, is_real: radio.has_real_adc() }
    }

    /// For noise of `power` in I and Q together, whatever else is on the air. The rms of each is
    /// 1/256 of full scale, which leaves room for a pulse 45 dB over it, or 2 steps if that is more.
    pub fn for_noise(radio: &RadioParams, power: f64) -> Self {
        let backoff = f64::from((1 << (radio.adc_bits - 2)).min(256));
        Self::new(radio, backoff * (power / 2.0).sqrt())
    }

    #[inline]
    pub fn convert(&self, sample: Iq) -> Sample {
        let Sample { re, im } = self.adc.convert(sample);
        Sample::new(re << self.unused_bits, im << self.unused_bits)
    }

    /// The port's words for `samples`: both parts of each, or for a real ADC the real part.
    pub fn words(self, samples: impl IntoIterator<Item = Iq>) -> impl Iterator<Item = i16> {
        let parts = if self.is_real { 1 } else { 2 };
        let samples = samples.into_iter().map(move |sample| self.convert(sample));
        samples.flat_map(move |Sample { re, im }| [re, im].into_iter().take(parts))
    }
}

/// The power of the white noise to add at the ADC's rate, before [`at_adc`], for a power of 1 in
/// the channel's 998.4 MHz.
pub fn adc_noise_power(radio: &RadioParams) -> f64 {
    // The real part has half of the signal's amplitude, and the noise of both images.
    if radio.has_real_adc() { f64::from(radio.adc_oversampling) / 2.0 } else { 1.0 }
}

/// Makes `waveform`, which is at the ADC's rate and begins on a clock, what the ADC sees. A real one
/// sees the channel's carrier too.
pub fn at_adc(radio: &RadioParams, channel: u32, waveform: &mut [Iq]) {
    if radio.has_real_adc() {
        let carrier = chip_of_carrier(radio.adc_oversampling, channel);
        for (sample, turn) in waveform.iter_mut().zip(carrier.iter().cycle()) {
            *sample = (sample.re * turn.re as f32 - sample.im * turn.im as f32).into();
        }
    }
}

/// One chip of an HRP channel's carrier, at `oversampling` times 998.4 MS/s.
pub fn chip_of_carrier(oversampling: u32, channel: u32) -> Vec<Complex<f64>> {
    let cycles = phy::cycles_per_chip(channel % 16).expect("a channel");
    let angle = |word| std::f64::consts::PI * f64::from(cycles * word) / f64::from(oversampling);
    (0..2 * oversampling).map(angle).map(|it| Complex::new(libm::cos(it), libm::sin(it))).collect()
}
