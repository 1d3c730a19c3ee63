//! Vectors for any core, made from a seed.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use firstpath_model::lane;
use firstpath_model::settings::Tuning;
use firstpath_model::sts::{self, Key};
use firstpath_model::threshold::Security;
use firstpath_model::{Complex, CoreParams, Invalid, LaneSettings, Sample, StsLayout};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::formats::vector::{Case, Vector};

/// Sizes as shares of the ADC's full scale.
const CLEAN_PATH: f64 = 0.6;
const ECHO: f64 = 0.2;
const NOISE_RMS: f64 = 0.25;
/// A weak path's SNR times the packet's pulses. The least sensitive core needs about 150.
const WEAK_PATH_GAIN: f64 = 500.0;

/// What a seeded packet holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Strong paths and no noise.
    Clean,
    /// Echoes and noise. Only even lanes have a path.
    Multipath,
    /// No path at all.
    Noise,
    /// Values at the ends of their ranges, and a counter that wraps.
    FullScale,
    /// Weak paths, and the highest thresholds that accept.
    EdgeAccept,
    /// The same with the thresholds one higher.
    EdgeReject,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Clean,
        Self::Multipath,
        Self::Noise,
        Self::FullScale,
        Self::EdgeAccept,
        Self::EdgeReject,
    ];

    /// As `vector --kind` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clean => "clean",
            Self::Multipath => "multipath",
            Self::Noise => "noise",
            Self::FullScale => "full-scale",
            Self::EdgeAccept => "edge-accept",
            Self::EdgeReject => "edge-reject",
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Clean => "One strong path for each lane, and no noise",
            Self::Multipath => "Echoes and noise, over a weak path that only even lanes have",
            Self::Noise => "Noise alone, with the lanes set as if there were paths",
            Self::FullScale => "Samples, weights and cancel taps at the ends of their ranges",
            Self::EdgeAccept => "A weak path for each lane, and the highest threshold that accepts",
            Self::EdgeReject => "A weak path for each lane, and the lowest threshold that rejects",
        }
    }
}

/// A vector that expects what the bit-true model gives. The same arguments give the same vector.
///
/// Each kind has its own key, V, taps and start phase, except that the two edges share theirs.
pub fn seeded(
    core: &CoreParams,
    layout: &StsLayout,
    kind: Kind,
    seed: u64,
) -> Result<Vector, Invalid> {
    let draw = if kind == Kind::EdgeReject { Kind::EdgeAccept } else { kind };
    let mut vector = drawn(core, layout, kind, seed, draw as u64)?;
    vector.description = format!("{}. Seed {seed}.", kind.description());
    Ok(vector)
}

/// A vector that runs `case`, and then a packet of its own that every lane must just accept.
pub fn seeded_case(
    core: &CoreParams,
    layout: &StsLayout,
    case: Case,
    seed: u64,
) -> Result<Vector, Invalid> {
    let draw = Kind::EdgeReject as u64 + case as u64;
    let mut vector = drawn(core, layout, Kind::EdgeAccept, seed, draw)?;
    vector.cases = vec![case];
    vector.description = format!("{}. Then a packet to accept. Seed {seed}.", case.about());
    Ok(vector)
}

/// `draw` picks one of a seed's independent streams of numbers.
fn drawn(
    core: &CoreParams,
    layout: &StsLayout,
    kind: Kind,
    seed: u64,
    draw: u64,
) -> Result<Vector, Invalid> {
    core.validate()?;
    let mut random = Random::seed_from_u64(seed);
    (0..draw).for_each(|_| random.jump());
    let (key, mut v) = (Key::new(random.random()), random.random::<u128>());
    if kind == Kind::FullScale {
        // The counter wraps within the packet.
        v |= u128::from(u32::MAX);
    }
    // V decides the start phase, and any eight draws in a row take all eight.
    v = v & !7 | u128::from(seed.wrapping_add(draw) & 7);
    let taps = lane_taps(core, layout, &mut random);
    let polarities = sts::polarities(&key, v, layout.pulses());
    let mut packet = Sender { core, layout, polarities, taps, random };
    let (samples, mut settings) = match kind {
        Kind::FullScale => packet.full_scale(),
        _ => packet.through_channel(kind)?,
    };
    if matches!(kind, Kind::EdgeAccept | Kind::EdgeReject) {
        for lane in &mut settings {
            let highest = packet.highest_threshold(lane.clone(), &samples)?;
            lane.threshold = highest + u32::from(kind == Kind::EdgeReject);
        }
    }
    Vector::new(*core, *layout, key, v, samples, settings)
}

/// No two are a whole number of pulses apart, so no lane sees another's paths.
fn lane_taps(core: &CoreParams, layout: &StsLayout, random: &mut Random) -> Vec<u32> {
    let spacing = layout.prf().spacing_samples() as u32;
    let (rows, first) = ((LaneSettings::MAX_TAP + 1) / spacing, random.random_range(0..spacing));
    let tap = |lane| random.random_range(0..rows) * spacing + (first + lane) % spacing;
    (0..core.lanes).map(tap).collect()
}

struct Sender<'a> {
    core: &'a CoreParams,
    layout: &'a StsLayout,
    polarities: Vec<i8>,
    taps: Vec<u32>,
    random: Random,
}

impl Sender<'_> {
    fn sample_count(&self) -> usize {
        self.layout.samples_needed(self.taps.iter().copied().max().unwrap_or(0))
    }

    /// The highest that accepts, by bisection, which suits every verdict rule.
    fn highest_threshold(
        &self,
        mut lane: LaneSettings,
        samples: &[Sample],
    ) -> Result<u32, Invalid> {
        let (mut accepts, mut rejects) = (1, self.core.max_threshold());
        while accepts + 1 < rejects {
            lane.threshold = u32::midpoint(accepts, rejects);
            match lane::run(self.core, self.layout, &lane, &self.polarities, samples)?.accept {
                true => accepts = lane.threshold,
                false => rejects = lane.threshold,
            }
        }
        Ok(accepts)
    }

    fn through_channel(&mut self, kind: Kind) -> Result<(Vec<Sample>, Vec<LaneSettings>), Invalid> {
        let (core, layout) = (self.core, self.layout);
        let full_scale = f64::from(*core.sample_range().end());
        let (noise_rms, path_size) = match kind {
            Kind::Clean => (0.0, CLEAN_PATH),
            _ => (NOISE_RMS, NOISE_RMS * (WEAK_PATH_GAIN / layout.pulses() as f64).sqrt()),
        };
        let security = Security::for_core(core, Security::DEFAULT_RHO, None)?;
        let tuning = Tuning::new(core, layout.pulses(), &security)?;

        let mut signal = vec![Complex::ZERO; self.sample_count()];
        let mut settings = Vec::new();
        for (lane, tap) in self.taps.clone().into_iter().enumerate() {
            let mut paths = vec![(tap as usize, path_size)];
            if kind != Kind::Clean && core.cancel_taps > 0 {
                // The first and the last cancel taps are the likeliest to be wired wrongly.
                let between = self.random.random_range(1..=core.cancel_taps);
                let delay =
                    |pulses| tap as usize + pulses as usize * layout.prf().spacing_samples();
                paths.extend([1, between, core.cancel_taps].map(|pulses| (delay(pulses), ECHO)));
            }
            let mut estimate = vec![Complex::ZERO; paths[paths.len() - 1].0 + 1];
            for (index, (delay, size)) in paths.into_iter().enumerate() {
                let (sin, cos) = self.random.random_range(0.0..TAU).sin_cos();
                let gain = Complex::new(cos, sin) * size * full_scale;
                estimate[delay] += gain;
                let claimed_only = kind == Kind::Multipath && index == 0 && lane % 2 == 1;
                if kind != Kind::Noise && !claimed_only {
                    self.add_path(&mut signal, delay, gain);
                }
            }
            let noise_power = (noise_rms * full_scale).powi(2);
            settings.push(tuning.settings(tap, layout.prf(), &estimate, noise_power)?);
        }

        let deviation = noise_rms * full_scale / 2f64.sqrt();
        let mut convert = |part: f64| {
            let noisy = part + deviation * self.random.sample::<f64, _>(StandardNormal);
            noisy.round().clamp(-full_scale - 1.0, full_scale) as i16
        };
        let samples = signal.iter().map(|it| Sample::new(convert(it.re), convert(it.im)));
        Ok((samples.collect(), settings))
    }

    fn add_path(&self, signal: &mut [Complex<f64>], delay: usize, gain: Complex<f64>) {
        for (pulse, &polarity) in self.polarities.iter().enumerate() {
            if let Some(sample) = signal.get_mut(self.layout.pulse_offset_samples(pulse) + delay) {
                *sample += gain * f64::from(polarity);
            }
        }
    }

    /// Even lanes have a full-scale path and the most negative weight, and cancel taps that all
    /// pull the same way on one pulse. Odd lanes mix the two ends of each range at random.
    fn full_scale(&mut self) -> (Vec<Sample>, Vec<LaneSettings>) {
        let (core, layout) = (self.core, self.layout);
        let narrow = |value: Complex<i32>| Sample::new(value.re as i16, value.im as i16);
        let mut samples: Vec<Sample> = (0..self.sample_count())
            .map(|_| narrow(self.any_corner(core.sample_range())))
            .collect();
        let mut lanes = Vec::new();
        for (lane, tap) in self.taps.clone().into_iter().enumerate() {
            let mut settings = LaneSettings::new(tap, self.any_corner(core.weight_range()), 1);
            settings.cancel =
                (0..core.cancel_taps).map(|_| self.any_corner(core.cancel_range())).collect();
            // About where the clamp starts to act, so that the product's top bits matter.
            let product_bits = core.cancel_bits() + core.weight_bits;
            settings.shift = product_bits.saturating_sub(core.clamp_bits).min(31);
            settings.energy_shift = if core.energy_rule { 15 } else { 0 };
            if lane % 2 == 0 {
                settings.weight = corner(core.weight_range(), false);
                let (earlier, later) = self.polarities.split_at(settings.cancel.len());
                settings.cancel = earlier
                    .iter()
                    .rev()
                    .map(|&it| corner(core.cancel_range(), it == later[0]))
                    .collect();
                for (pulse, &polarity) in self.polarities.iter().enumerate() {
                    samples[layout.pulse_offset_samples(pulse) + tap as usize] =
                        narrow(corner(core.sample_range(), polarity < 0));
                }
            }
            lanes.push(settings);
        }
        (samples, lanes)
    }

    fn any_corner(&mut self, range: RangeInclusive<i32>) -> Complex<i32> {
        let [re, im] = [range.clone(), range].map(|range| corner(range, self.random.random()).re);
        Complex::new(re, im)
    }
}

fn corner(range: RangeInclusive<i32>, high: bool) -> Complex<i32> {
    let part = if high { *range.end() } else { *range.start() };
    Complex::new(part, part)
}
