//! What is fixed when a core is generated, and what is set for each packet.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::radio::RadioParams;
use crate::{Complex, GAP_SAMPLES, Invalid};

/// The `[core]` table: word lengths and options that are built into the hardware.
///
/// ```
/// let mut core = firstpath_model::CoreParams::default();
/// assert_eq!(core.clamp_limit(), 31);
/// core.clamp_bits = 1;
/// assert!(core.validate().is_err(), "a sign core has no energy rule");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CoreParams {
    /// Signed bits in each of I and Q, 4 to 16.
    pub sample_bits: u32,
    /// Z, the later taps that are cancelled, 0 to 64.
    pub cancel_taps: u32,
    /// F, the fraction bits of a cancel tap, 0 to 4.
    pub cancel_frac_bits: u32,
    /// Signed bits in each part of the weight, 2 to 16.
    pub weight_bits: u32,
    /// Signed bits after the clamp, 1 to 8. 1 is the sign limiter.
    pub clamp_bits: u32,
    /// Whether the verdict subtracts the scaled energy from the metric.
    pub energy_rule: bool,
    /// Candidate taps checked at once, 1 to 8.
    pub lanes: u32,
    /// Whether a lane accepts at the first of its tests that passes, one after every
    /// [`Self::TEST_INTERVAL_PULSES`], and not only on its final sums.
    pub sequential: bool,
    /// Whether the AXI top refuses non-secure accesses, as `AxPROT` marks them.
    pub secure_bus: bool,
    /// The `[radio]` table, if there is one. It is no key of `[core]`.
    #[serde(skip)]
    pub radio: Option<RadioParams>,
}

impl Default for CoreParams {
    fn default() -> Self {
        Self {
            sample_bits: 8,
            cancel_taps: 31,
            cancel_frac_bits: 2,
            weight_bits: 8,
            clamp_bits: 6,
            energy_rule: true,
            lanes: 1,
            sequential: false,
            secure_bus: false,
            radio: None,
        }
    }
}

impl CoreParams {
    /// Pulses from one test of a sequential lane to the next.
    pub const TEST_INTERVAL_PULSES: u32 = 32;

    /// The core of a configuration that has an empty `[radio]` table.
    pub fn for_radio() -> Self {
        Self { lanes: 4, sequential: true, radio: Some(RadioParams::default()), ..Self::default() }
    }

    /// Refuses a core that cannot be built.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.radio.iter().try_for_each(RadioParams::validate)?;
        Invalid::check_range("sample_bits", self.sample_bits, 4..=16)?;
        Invalid::check_range("cancel_taps", self.cancel_taps, 0..=64)?;
        Invalid::check_range("cancel_frac_bits", self.cancel_frac_bits, 0..=4)?;
        Invalid::check_range("weight_bits", self.weight_bits, 2..=16)?;
        Invalid::check_range("clamp_bits", self.clamp_bits, 1..=8)?;
        Invalid::check_range("lanes", self.lanes, 1..=8)?;
        if self.energy_rule && self.is_sign() {
            return Err(Invalid::new(
                "energy_rule",
                "a sign core (`clamp_bits = 1`) has no energy rule, as its energy is constant",
                "set `energy_rule = false`, or use `clamp_bits` of 2 or more",
            ));
        }
        Ok(())
    }

    /// Whether its radio has an edge lane, which rests on the energy rule and the sequential verdict.
    #[doc(hidden)]
    pub fn has_edge_lane(&self) -> bool {
        self.radio.unwrap_or_default().edge_lane && self.energy_rule && self.sequential
    }

    /// Whether the clamp is the sign limiter, whose output is never 0.
    pub fn is_sign(&self) -> bool {
        self.clamp_bits == 1
    }

    /// S, the largest magnitude after the clamp.
    pub fn clamp_limit(&self) -> i32 {
        ((1 << (self.clamp_bits - 1)) - 1).max(1)
    }

    /// Signed bits in each part of a cancel tap.
    pub fn cancel_bits(&self) -> u32 {
        self.sample_bits + self.cancel_frac_bits
    }

    /// The largest legal threshold: the metric's ceiling in the longest packet.
    pub fn max_threshold(&self) -> u32 {
        StsLayout::MAX_PULSES as u32 * self.clamp_limit() as u32
    }

    /// Legal values of a sample's I or Q.
    pub fn sample_range(&self) -> RangeInclusive<i32> {
        signed_range(self.sample_bits)
    }

    /// Legal values of each part of the weight.
    pub fn weight_range(&self) -> RangeInclusive<i32> {
        signed_range(self.weight_bits)
    }

    /// Legal values of each part of a cancel tap.
    pub fn cancel_range(&self) -> RangeInclusive<i32> {
        signed_range(self.cancel_bits())
    }
}

fn signed_range(bits: u32) -> RangeInclusive<i32> {
    -(1 << (bits - 1))..=(1 << (bits - 1)) - 1
}

/// The pulse repetition frequency of the STS. The standard has these two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prf {
    /// A pulse every 8 samples.
    Hprf,
    /// A pulse every 16 samples.
    Bprf,
}

impl Prf {
    /// M, the samples from one STS pulse to the next.
    pub fn spacing_samples(self) -> usize {
        match self {
            Self::Hprf => 8,
            Self::Bprf => 16,
        }
    }

    /// The name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hprf => "hprf",
            Self::Bprf => "bprf",
        }
    }
}

/// Where a packet's STS pulses lie. The default is one HPRF segment of 8,192 pulses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StsLayout {
    prf: Prf,
    segment_length: u32,
    segments: u32,
}

impl Default for StsLayout {
    fn default() -> Self {
        Self { prf: Prf::Hprf, segment_length: 64, segments: 1 }
    }
}

impl StsLayout {
    /// Legal values of K, the length of a segment in units of 1,024 samples.
    pub const SEGMENT_LENGTHS: [u32; 5] = [16, 32, 64, 128, 256];
    /// Pulses in the longest packet.
    pub const MAX_PULSES: usize = 131_072;

    /// Refuses a length or a count of segments that the standard does not allow.
    pub fn new(prf: Prf, segment_length: u32, segments: u32) -> Result<Self, Invalid> {
        if !Self::SEGMENT_LENGTHS.contains(&segment_length) {
            return Err(Invalid::new(
                "segment_length",
                format!("`segment_length` is {segment_length}, which the standard does not allow"),
                "use 16, 32, 64, 128 or 256",
            ));
        }
        Invalid::check_range("segments", segments, 1..=4)?;
        Ok(Self { prf, segment_length, segments })
    }

    /// The pulse repetition frequency.
    pub fn prf(&self) -> Prf {
        self.prf
    }

    /// K, in units of 1,024 samples.
    pub fn segment_length(&self) -> u32 {
        self.segment_length
    }

    /// 1 to 4.
    pub fn segments(&self) -> u32 {
        self.segments
    }

    /// Q.
    pub fn pulses_per_segment(&self) -> usize {
        self.segment_length as usize * 1024 / self.prf.spacing_samples()
    }

    /// N.
    pub fn pulses(&self) -> usize {
        self.pulses_per_segment() * self.segments as usize
    }

    /// AES blocks that one packet uses up.
    pub fn blocks(&self) -> u32 {
        (self.pulses() / 128) as u32
    }

    /// Samples from the start of one segment to the start of the next.
    pub fn segment_stride_samples(&self) -> usize {
        self.segment_length as usize * 1024 + GAP_SAMPLES
    }

    /// Where tap 0 of a pulse lies, in samples from the start of the first segment.
    /// `pulse` counts on across segments.
    pub fn pulse_offset_samples(&self, pulse: usize) -> usize {
        let per_segment = self.pulses_per_segment();
        pulse / per_segment * self.segment_stride_samples()
            + pulse % per_segment * self.prf.spacing_samples()
    }

    /// Samples that a lane on `tap` needs, counted from the start of the first segment.
    pub fn samples_needed(&self, tap: u32) -> usize {
        self.pulse_offset_samples(self.pulses() - 1) + tap as usize + 1
    }
}

/// What one lane is told before a packet. All of it must be fixed before the STS arrives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LaneSettings {
    /// The candidate first path, 0 to 255 samples after the start of the STS.
    pub tap: u32,
    /// The scaled channel estimate at `tap`.
    pub weight: Complex<i32>,
    /// Entry z - 1 is the estimate z pulses after `tap`, times 2^F. Entries left out are 0.
    pub cancel: Vec<Complex<i32>>,
    /// Right shift before the clamp, 0 to 31. A sign core ignores it.
    pub shift: u32,
    /// 1 to [`CoreParams::max_threshold`].
    pub threshold: u32,
    /// k of the energy rule, 0 to 15. Other cores ignore it.
    pub energy_shift: u32,
}

impl LaneSettings {
    /// The latest tap that a lane can check.
    pub const MAX_TAP: u32 = 255;

    /// Settings with no cancel taps and both shifts 0.
    pub fn new(tap: u32, weight: Complex<i32>, threshold: u32) -> Self {
        Self { tap, weight, cancel: Vec::new(), shift: 0, threshold, energy_shift: 0 }
    }

    /// Refuses settings that do not fit `core`.
    pub fn validate(&self, core: &CoreParams) -> Result<(), Invalid> {
        core.validate()?;
        Invalid::check_range("tap", self.tap, 0..=Self::MAX_TAP)?;
        for part in [self.weight.re, self.weight.im] {
            Invalid::check_range("weight", part, core.weight_range())?;
        }
        if self.cancel.len() > core.cancel_taps as usize {
            return Err(Invalid::new(
                "cancel",
                format!(
                    "`cancel` has {} entries, but the core has {} cancel taps",
                    self.cancel.len(),
                    core.cancel_taps
                ),
                "drop the last entries, or raise `cancel_taps`",
            ));
        }
        for part in self.cancel.iter().flat_map(|tap| [tap.re, tap.im]) {
            Invalid::check_range("cancel", part, core.cancel_range())?;
        }
        Invalid::check_range("shift", self.shift, 0..=31)?;
        Invalid::check_range("threshold", self.threshold, 1..=core.max_threshold())?;
        Invalid::check_range("energy_shift", self.energy_shift, 0..=15)
    }
}
