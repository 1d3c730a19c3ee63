//! The channel from the honest sender.

use std::f64::consts::TAU;

use rand::Rng;

use super::{Indoor, MAX_TAPS};
use crate::phy::{Response, pulse};
use crate::{Complex, Invalid, SAMPLE_RATE_HZ};

/// One listed path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// When its pulse starts, in samples after the start of the STS.
    pub delay: f64,
    /// Each trial adds from 0 to this much to `delay`. It must be 0 for the first path.
    pub delay_spread: f64,
    /// Only its difference from the first path's matters.
    pub gain_db: f64,
    /// `None` draws a phase for each trial.
    pub phase_deg: Option<f64>,
}

impl Path {
    /// A path whose phase each trial draws.
    pub fn new(delay: f64, gain_db: f64) -> Self {
        Self { delay, delay_spread: 0.0, gain_db, phase_deg: None }
    }
}

/// A measured response at 998.4 MS/s, pulse shape included, from the start of its first path.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement(Vec<Complex<f64>>);

impl Measurement {
    /// The first path starts one tap before `leading_edge`, rounded, and peaks one tap after it.
    /// Earlier taps are dropped as noise. The default is the first tap within 20 dB of the strongest.
    pub fn new(taps: &[Complex<f64>], leading_edge: Option<f64>) -> Result<Self, Invalid> {
        Invalid::check_range("taps", taps.len(), 1..=4096)?;
        let largest = |taps: &[Complex<f64>]| taps.iter().map(|g| g.norm()).fold(0.0, f64::max);
        let strongest = largest(taps);
        let found = taps.iter().position(|g| g.norm() >= strongest / 10.0).unwrap_or(0);
        let edge = leading_edge.unwrap_or(found as f64);
        Invalid::check_range("leading_edge", edge, 0.0..=(taps.len() - 1) as f64)?;
        let padded = [&[Complex::ZERO], taps].concat();
        let taps = &padded[edge.round() as usize..];
        let first_peak = largest(&taps[..taps.len().min(pulse::PEAK_SAMPLES as usize + 1)]);
        if !(first_peak > strongest * 1e-5 && taps.iter().all(|g| g.is_finite())) {
            return Err(Invalid::new(
                "leading_edge",
                "the response has no path at its leading edge",
                "give finite taps, and the place of the first path among them, counted from 0",
            ));
        }
        Ok(Self(taps.iter().map(|g| g / first_peak).collect()))
    }

    /// Scaled so that the largest of the first three is 1.
    pub fn taps(&self) -> &[Complex<f64>] {
        &self.0
    }
}

/// How the honest sender's pulses reach the receiver.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Channel {
    /// 1 to 1,024 paths.
    Paths(Vec<Path>),
    /// Rays that each trial draws afresh.
    Indoor {
        /// Their statistics.
        model: Indoor,
        /// When the first starts, in samples after the start of the STS.
        delay: f64,
    },
    /// Trials take the responses in turn, each at a random phase.
    Measured {
        /// At least one.
        responses: Vec<Measurement>,
        /// When each starts, in samples after the start of the STS.
        delay: u32,
    },
}

impl Channel {
    /// The latest delay whose pulse still fits the simulated response.
    pub const MAX_DELAY: f64 = (MAX_TAPS - pulse::LENGTH_SAMPLES) as f64;

    /// The paper's channel: a first path at 126, under echoes of +30, 0 and +10 dB.
    pub fn paper() -> Self {
        let paths = [(126.0, 0.0), (134.0, 30.0), (142.0, 0.0), (150.0, 10.0)];
        Self::Paths(paths.map(|(delay, gain_db)| Path::new(delay, gain_db)).into())
    }

    /// When the first path starts.
    pub fn first_delay(&self) -> f64 {
        match self {
            Self::Paths(paths) => paths.iter().map(|path| path.delay).fold(f64::INFINITY, f64::min),
            Self::Indoor { delay, .. } => *delay,
            Self::Measured { delay, .. } => f64::from(*delay),
        }
    }

    /// When the first path peaks. A measurement places that only to the nearest tap.
    pub(super) fn first_peak(&self) -> f64 {
        self.first_delay() + pulse::PEAK_SAMPLES
    }

    /// The tap to check for the first path, by the paper's Corollary 1.
    pub fn first_tap(&self) -> u32 {
        self.first_peak() as u32
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        match self {
            Self::Paths(paths) => {
                if !(1..=1024).contains(&paths.len()) {
                    let cause = format!("the channel has {} paths", paths.len());
                    return Err(Invalid::new("paths", cause, "list from 1 to 1024"));
                }
                for path in paths {
                    Invalid::check_range("delay", path.delay, 0.0..=Self::MAX_DELAY)?;
                    let latest = path.delay + path.delay_spread;
                    Invalid::check_range("delay", latest, path.delay..=Self::MAX_DELAY)?;
                    if latest > path.delay && path.delay == self.first_delay() {
                        let cause = "the first path has a range of delays";
                        return Err(Invalid::new(
                            "paths",
                            cause,
                            "give it one, and ranges only to echoes",
                        ));
                    }
                    Invalid::check_range("gain_db", path.gain_db, -100.0..=100.0)?;
                    Invalid::check_range(
                        "phase_deg",
                        path.phase_deg.unwrap_or(0.0),
                        -360.0..=360.0,
                    )?;
                }
            }
            Self::Measured { responses, .. } if responses.is_empty() => {
                return Err(Invalid::new("rows", "no response is chosen", "choose at least one"));
            }
            _ => {}
        }
        Invalid::check_range("delay", self.first_delay(), 0.0..=Self::MAX_DELAY)
    }

    /// The power of the first path's largest sample in a response from [`Self::draw`].
    pub(super) fn first_path_power(&self) -> f64 {
        let early = self.first_delay().fract();
        let samples = (0..5).map(|sample| pulse::at(f64::from(sample) - early).powi(2));
        if matches!(self, Self::Measured { .. }) { 1.0 } else { samples.fold(0.0, f64::max) }
    }

    /// One trial's response, scaled so that the first path's gain is 1.
    pub(super) fn draw(&self, trial: u64, rng: &mut impl Rng) -> Response {
        match self {
            Self::Paths(paths) => {
                let first = paths.iter().min_by(|a, b| a.delay.total_cmp(&b.delay));
                let first_db = first.map_or(0.0, |path| path.gain_db);
                Response::from_paths(paths.iter().map(|path| {
                    let phase = path.phase_deg.map_or_else(|| any_phase(rng), phase_of_degrees);
                    let delay = between([path.delay, path.delay + path.delay_spread], rng);
                    (delay, phase * amplitude(path.gain_db - first_db))
                }))
            }
            Self::Indoor { model, delay } => {
                let rays = model.draw(rng);
                let first_power = rays[0].1;
                let paths = rays.into_iter().map(|(ns, power)| {
                    let gain = any_phase(rng) * (power / first_power).sqrt();
                    (delay + ns * 1e-9 * SAMPLE_RATE_HZ, gain)
                });
                Response::from_paths(paths.filter(|path| path.0 <= Self::MAX_DELAY))
            }
            Self::Measured { responses, delay } => {
                let taps = &responses[(trial % responses.len() as u64) as usize].0;
                let (phase, room) = (any_phase(rng), MAX_TAPS - *delay as usize);
                Response::measured((*delay).into(), taps.iter().take(room).map(|g| g * phase))
            }
        }
    }
}

pub(super) fn amplitude(gain_db: f64) -> f64 {
    libm::exp10(gain_db / 20.0)
}

/// Any value from `low` to `high`. It draws nothing if they are the same.
pub(super) fn between([low, high]: [f64; 2], rng: &mut impl Rng) -> f64 {
    if low < high { rng.random_range(low..high) } else { low }
}

fn phase_of_degrees(degrees: f64) -> Complex<f64> {
    let (sin, cos) = libm::sincos(degrees / 360.0 * TAU);
    Complex::new(cos, sin)
}

pub(super) fn any_phase(rng: &mut impl Rng) -> Complex<f64> {
    phase_of_degrees(rng.random_range(0.0..360.0))
}
