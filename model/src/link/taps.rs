//! Trials of a receiver that is told the packet's timing and which taps to check.
//!
//! Only the samples that its lanes read are drawn, which makes this the fast path.

use super::air::{Air, Stream, TAIL};
use super::attack::Stakes;
use super::estimate::{self, Estimate, GRID, narrow};
use super::float::FloatLane;
use super::{Estimator, Link, Verdict};
use crate::lane::{Stages, fast};
use crate::phy::{Iq, Noise};
use crate::settings::Tuning;
use crate::{Complex, LaneSettings, Sample};

/// What decides on each tap.
pub(super) enum Rule {
    Lane(Box<Tuning>),
    Float(FloatLane),
    /// The power that a tap must have, over that of its error.
    CirThreshold(f64),
}

/// Kept between trials, because fresh pages would cost more than the arithmetic.
#[derive(Default)]
pub(super) struct Buffers {
    pub row: Vec<Iq>,
    samples: Vec<Sample>,
}

impl Rule {
    /// What an attacker who knows the first lane's settings expects of its pulse of `amplitude` there.
    pub(super) fn stakes(&self, air: &Air, amplitude: f64) -> Option<Stakes> {
        let (core, tap) = (&air.link.core, air.link.taps[0] as usize);
        let sample = air.intruder?.taps.get(tap)? * amplitude;
        let estimate = estimate_before_sts(air, tap, self.has_an_adc());
        match self {
            Self::Lane(tuning) => {
                let settings = settings(tuning, air, &estimate, tap);
                let sample = air.adc.convert(narrow(sample));
                let x = Stages::of_pulse(core, &settings, sample, &[], 1).clamped;
                Some(Stakes::of_lane(core, &settings, x.into()))
            }
            Self::Float(lane) => Some(lane.stakes(&estimate, tap, sample)),
            Self::CirThreshold(_) => None,
        }
    }

    pub(super) fn has_an_adc(&self) -> bool {
        matches!(self, Self::Lane(_))
    }

    /// A verdict for each of the link's taps, and the settings of each bit-true lane.
    pub(super) fn receive(
        &self,
        air: &Air,
        buffers: &mut Buffers,
    ) -> (Vec<Verdict>, Vec<LaneSettings>) {
        let (Link { core, layout, taps, residual_db, .. }, Buffers { row, samples }) =
            (air.link, buffers);
        let (spacing, root_n) = (layout.prf().spacing_samples(), (layout.pulses() as f64).sqrt());
        let (mut verdicts, mut all_settings, mut rendered) = (Vec::new(), Vec::new(), None);
        for tap in taps.iter().map(|&tap| tap as usize) {
            let phase = tap % spacing;
            if rendered.replace(phase) != Some(phase) {
                air.render_row(phase, row);
            }
            let mut estimate = estimate(air, phase, row, self.has_an_adc());
            estimate.drop_noise(tap);
            if residual_db.is_some() {
                estimate.taps.resize(estimate.taps.len().max(tap + spacing + 1), Complex::ZERO);
                estimate.taps[tap + spacing] += air.residual;
                estimate.noise_power += air.residual.norm_sqr();
            }
            verdicts.push(match self {
                Self::Lane(tuning) => {
                    let settings = settings(tuning, air, &estimate, tap);
                    air.adc.convert_into(row, samples);
                    let picks = fast::Picks {
                        samples: &samples[tap / spacing..],
                        pulse_stride: 1,
                        segment_stride: layout.pulses_per_segment() + TAIL,
                    };
                    let result = fast::run(core, layout, &settings, &air.polarities, picks)
                        .expect("the ADC keeps samples in range");
                    all_settings.push(settings);
                    let statistic = result.metric as f64 / f64::from(core.clamp_limit()) / root_n;
                    Verdict {
                        accept: result.accept,
                        statistic,
                        accept_pulses: result.accept_pulses,
                    }
                }
                Self::Float(lane) => {
                    lane.run(layout, (&estimate, tap), (&air.signs, &air.polarities), row)
                }
                Self::CirThreshold(needed) => {
                    let power = estimate.taps[tap].norm_sqr() / estimate.error_power.max(1e-300);
                    Verdict { accept: power >= *needed, statistic: power.sqrt(), accept_pulses: 0 }
                }
            });
        }
        (verdicts, all_settings)
    }
}

fn estimate_before_sts(air: &Air, phase: usize, through_adc: bool) -> Estimate {
    if air.link.estimator != Estimator::Sync {
        let taps = air.sync_taps.clone();
        return Estimate { taps, noise_power: air.noise_power, error_power: 0.0, sync: None };
    }
    let noise = (Noise::new(air.seed_of(Stream::SyncNoise, phase % GRID)), air.noise_power);
    let adc = through_adc.then_some(air.adc);
    estimate::from_sync(&air.link.preamble, &air.sync_taps, phase % GRID, noise, adc)
}

/// The link's estimate of the taps at `phase`, whose samples are `row`.
pub(super) fn estimate(air: &Air, phase: usize, row: &mut [Iq], through_adc: bool) -> Estimate {
    let Link { estimator, layout, .. } = air.link;
    if !estimator.reads_sts() {
        return estimate_before_sts(air, phase, through_adc);
    }
    if through_adc {
        estimate::quantise(row, air.adc);
    }
    estimate::from_sts(layout, &air.polarities, row, phase, *estimator == Estimator::LeastSquares)
}

fn settings(tuning: &Tuning, air: &Air, estimate: &Estimate, tap: usize) -> LaneSettings {
    let gain = air.adc.gain();
    let taps: Vec<_> = estimate.taps.iter().map(|g| g * gain).collect();
    let noise_power = estimate.noise_power * gain * gain;
    (tuning.settings(tap as u32, air.link.layout.prf(), &taps, noise_power))
        .expect("a valid link gives a finite estimate")
}
