//! One lane, bit for bit: cancel, weight, clamp, accumulate, decide.
//!
//! ```
//! use firstpath_model::{Complex, CoreParams, LaneSettings, StsLayout, lane, sts};
//!
//! let (core, layout) = (CoreParams::default(), StsLayout::default());
//! let polarities = sts::polarities(&sts::Key::new(1), 0, layout.pulses());
//! let mut samples = vec![Complex::new(0, 0); layout.samples_needed(3)];
//! for (pulse, &polarity) in polarities.iter().enumerate() {
//!     samples[layout.pulse_offset_samples(pulse) + 3].re = polarity.into();
//! }
//!
//! let mut settings = LaneSettings::new(3, Complex::new(1, 0), 4259);
//! settings.energy_shift = 8;
//! let result = lane::run(&core, &layout, &settings, &polarities, &samples)?;
//! assert_eq!((result.metric, result.accept), (4 * 8192, true));
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

#[cfg(target_arch = "x86_64")]
mod avx512;
pub(crate) mod fast;
pub(crate) mod filter;
pub(crate) mod simd;
#[cfg(test)]
mod tests;

use crate::{Complex, CoreParams, Invalid, LaneSettings, Sample, StsLayout};

/// What a lane reports for a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LaneResult {
    /// The sum of x s.
    pub metric: i64,
    /// The sum of x squared. Hardware reports it only with the energy rule.
    pub energy: u64,
    /// The verdict.
    pub accept: bool,
    /// In a sequential core, the pulses summed at the first test that passed. Otherwise 0.
    pub accept_pulses: u32,
}

impl LaneResult {
    /// Applies the core's verdict rule once, to these sums.
    pub fn decide(core: &CoreParams, settings: &LaneSettings, metric: i64, energy: u64) -> Self {
        let margin = i128::from(metric) - i128::from(settings.threshold);
        let accept = if core.energy_rule {
            margin << settings.energy_shift >= i128::from(energy)
        } else {
            margin >= 0
        };
        Self { metric, energy, accept, accept_pulses: 0 }
    }
}

/// A lane's running sums, and the first of a sequential core's tests that they passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pulses: u32,
    metric: i64,
    energy: u64,
    accept_pulses: u32,
}

impl Tally {
    /// Whether a test is still to be made, so that [`Self::add`] must not step over one.
    pub fn is_testing(&self, core: &CoreParams) -> bool {
        core.sequential && self.accept_pulses == 0
    }

    /// Adds the sums over the next `pulses`.
    #[inline(always)]
    pub fn add(&mut self, core: &CoreParams, settings: &LaneSettings, pulses: u32, sums: [i32; 2]) {
        self.pulses += pulses;
        self.metric += i64::from(sums[0]);
        self.energy += sums[1] as u64;
        if self.is_testing(core)
            && self.pulses.is_multiple_of(CoreParams::TEST_INTERVAL_PULSES)
            && LaneResult::decide(core, settings, self.metric, self.energy).accept
        {
            self.accept_pulses = self.pulses;
        }
    }

    /// Adds one pulse, whose clamped value is `x`.
    pub fn add_pulse(&mut self, core: &CoreParams, settings: &LaneSettings, x: i32, polarity: i8) {
        self.add(core, settings, 1, [x * i32::from(polarity), x * x]);
    }

    /// The verdict, once every pulse is in.
    pub fn result(&self, core: &CoreParams, settings: &LaneSettings) -> LaneResult {
        let Self { metric, energy, accept_pulses, .. } = *self;
        match core.sequential {
            true => LaneResult { metric, energy, accept: accept_pulses > 0, accept_pulses },
            false => LaneResult::decide(core, settings, metric, energy),
        }
    }
}

/// One pulse's value after each stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stages {
    /// s, the pulse's polarity.
    pub polarity: i8,
    /// y, the sample at the lane's tap.
    pub sample: Sample,
    /// d, what is left when the later taps are cancelled.
    pub residual: Complex<i64>,
    /// p, the residual along the weight.
    pub product: i64,
    /// x.
    pub clamped: i32,
}

impl Stages {
    /// One pulse. `earlier` holds the polarities before it in its segment, in the order sent.
    /// `settings` must be valid for `core`.
    pub fn of_pulse(
        core: &CoreParams,
        settings: &LaneSettings,
        sample: Sample,
        earlier: &[i8],
        polarity: i8,
    ) -> Self {
        let residual = cancel(core, &settings.cancel, sample, earlier);
        let product = weigh(settings.weight, residual);
        let clamped = clamp(core, settings.shift, product);
        Self { polarity, sample, residual, product, clamped }
    }
}

fn widen(value: Complex<impl Into<i64>>) -> Complex<i64> {
    Complex::new(value.re.into(), value.im.into())
}

/// d. This and the next two are the models of single blocks, for their tests.
#[doc(hidden)]
pub fn cancel(
    core: &CoreParams,
    taps: &[Complex<i32>],
    sample: Sample,
    earlier: &[i8],
) -> Complex<i64> {
    let echoes = taps.iter().zip(earlier.iter().rev()).map(|(&tap, &s)| widen(tap) * i64::from(s));
    widen(sample) * (1 << core.cancel_frac_bits) - echoes.sum::<Complex<i64>>()
}

/// p.
#[doc(hidden)]
pub fn weigh(weight: Complex<i32>, residual: Complex<i64>) -> i64 {
    let weight = widen(weight);
    weight.re * residual.re + weight.im * residual.im
}

/// x.
#[doc(hidden)]
pub fn clamp(core: &CoreParams, shift: u32, product: i64) -> i32 {
    let limit = i64::from(core.clamp_limit());
    match core.is_sign() {
        true if product >= 0 => 1,
        true => -1,
        false => (product >> shift).clamp(-limit, limit) as i32,
    }
}

/// Every pulse's stages. `samples` starts at the first segment; `polarities` has one for each pulse.
pub fn stages(
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    polarities: &[i8],
    samples: &[Sample],
) -> Result<Vec<Stages>, Invalid> {
    check(core, layout, settings, polarities, samples)?;
    (0..layout.pulses())
        .map(|pulse| {
            let sample = samples[layout.pulse_offset_samples(pulse) + settings.tap as usize];
            for part in [sample.re, sample.im] {
                Invalid::check_range("samples", part.into(), core.sample_range())?;
            }
            let earlier = &polarities[pulse - pulse % layout.pulses_per_segment()..pulse];
            Ok(Stages::of_pulse(core, settings, sample, earlier, polarities[pulse]))
        })
        .collect()
}

/// A lane's sums and verdict. The arguments are those of [`stages`].
///
/// It uses the widest vector instructions that it finds, and gives what [`run_plain`] gives.
pub fn run(
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    polarities: &[i8],
    samples: &[Sample],
) -> Result<LaneResult, Invalid> {
    check(core, layout, settings, polarities, samples)?;
    let picks = fast::Picks {
        samples: &samples[settings.tap as usize..],
        pulse_stride: layout.prf().spacing_samples(),
        segment_stride: layout.segment_stride_samples(),
    };
    fast::run(core, layout, settings, polarities, picks)
        .map_or_else(|| run_plain(core, layout, settings, polarities, samples), Ok)
}

/// The reference for [`run`]: the sums of [`stages`], one pulse at a time.
pub fn run_plain(
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    polarities: &[i8],
    samples: &[Sample],
) -> Result<LaneResult, Invalid> {
    let mut tally = Tally::default();
    for pulse in stages(core, layout, settings, polarities, samples)? {
        tally.add_pulse(core, settings, pulse.clamped, pulse.polarity);
    }
    Ok(tally.result(core, settings))
}

fn check(
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    polarities: &[i8],
    samples: &[Sample],
) -> Result<(), Invalid> {
    settings.validate(core)?;
    Invalid::check_range("polarities", polarities.len(), layout.pulses()..=layout.pulses())?;
    let needed = layout.samples_needed(settings.tap);
    if samples.len() < needed {
        return Err(Invalid::new(
            "samples",
            format!(
                "tap {} needs {needed} samples of STS, but there are {}",
                settings.tap,
                samples.len()
            ),
            "give a longer recording, or check where the STS starts and how long it is",
        ));
    }
    Ok(())
}
