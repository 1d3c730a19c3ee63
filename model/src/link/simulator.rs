//! Runs trials of a link through its receiver.

use std::sync::Arc;

use super::air::{Air, Intruder, Stream, TAIL};
use super::attack::{Stakes, heard_counts};
use super::estimate::{self, Estimate, GRID, narrow};
use super::float::FloatLane;
use super::{Attacker, Estimator, Link, Receiver, STS_TAPS, Strategy};
use crate::lane::{Stages, fast, simd};
use crate::phy::{Iq, Noise};
use crate::settings::Tuning;
use crate::sts::Key;
use crate::{Complex, Invalid, LaneSettings, Sample};

/// What the receiver made of one candidate tap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    pub accept: bool,
    /// The paper's T: the metric over S sqrt(N). For the CIR-threshold receiver, the tap's
    /// magnitude over the rms of its error.
    pub statistic: f64,
}

/// One verdict for each of the link's taps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    pub verdicts: Vec<Verdict>,
}

impl Trial {
    /// Whether any tap was accepted.
    pub fn accepted(&self) -> bool {
        self.verdicts.iter().any(|verdict| verdict.accept)
    }
}

/// A trial's whole packet as the ADC gives it. The samples that lanes read are the trial's own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recording {
    pub trial: Trial,
    pub key: Key,
    pub v: u128,
    pub samples: Vec<Sample>,
    pub sts_start: usize,
    /// One for each tap, or none if the receiver is not [`Receiver::Lane`].
    pub settings: Vec<LaneSettings>,
}

enum Rule {
    Lane(Tuning),
    Float(FloatLane),
    /// The power that a tap must have, over that of its error.
    CirThreshold(f64),
}

/// A link, checked and made ready for trials. Give each thread its own.
pub struct Simulator {
    plan: Arc<Plan>,
    // Kept between trials, because fresh pages would cost more than the arithmetic.
    row: Vec<Iq>,
    samples: Vec<Sample>,
}

struct Plan {
    link: Link,
    rule: Rule,
    intruder: Option<Intruder>,
    heard_counts: Vec<usize>,
}

impl Clone for Simulator {
    fn clone(&self) -> Self {
        Self { plan: self.plan.clone(), row: Vec::new(), samples: Vec::new() }
    }
}

impl Simulator {
    pub fn new(link: &Link) -> Result<Self, Invalid> {
        link.validate()?;
        let (security, pulses) = (link.security()?, link.layout.pulses());
        let rule = match link.receiver {
            Receiver::Lane => Rule::Lane(Tuning::new(&link.core, pulses, &security)?),
            Receiver::Float { beta } => Rule::Float(FloatLane::new(beta, &security, pulses)?),
            Receiver::CirThreshold if link.estimator == Estimator::Exact => {
                let cause = "the CIR-threshold receiver needs an estimate that has noise in it";
                return Err(Invalid::new("cir", cause, "use least_squares, correlation or sync"));
            }
            Receiver::CirThreshold => Rule::CirThreshold(security.log_odds()),
        };
        let heard_counts = link.attack.map_or(Vec::new(), |attack| {
            let first = link.channel.first_delay();
            let lead = first - attack.delays(first, link.taps[0]).0;
            heard_counts(&link.layout, lead, link.clock_ppm + attack.clock_ppm())
        });
        let plan = Plan { link: link.clone(), rule, intruder: Intruder::of(link), heard_counts };
        Ok(Self { plan: plan.into(), row: Vec::new(), samples: Vec::new() })
    }

    pub fn link(&self) -> &Link {
        &self.plan.link
    }

    /// The lanes' threshold and predictions, if the receiver is [`Receiver::Lane`].
    pub fn tuning(&self) -> Option<&Tuning> {
        if let Rule::Lane(tuning) = &self.plan.rule { Some(tuning) } else { None }
    }

    /// Runs trial number `trial`. An SNR outside [`Link::SNR_RANGE_DB`] is taken as the nearer end.
    pub fn trial(&mut self, snr_db: f64, trial: u64) -> Trial {
        let plan = &*self.plan;
        plan.receive(&plan.air(snr_db, trial, None), &mut self.row, &mut self.samples).0
    }

    /// The same, with `attacker` choosing the pulses in place of the strategy of the link's attack.
    /// A link with no attack gives it no path, and so no effect.
    pub fn trial_against(&mut self, snr_db: f64, trial: u64, attacker: &mut dyn Attacker) -> Trial {
        let plan = &*self.plan;
        plan.receive(&plan.air(snr_db, trial, Some(attacker)), &mut self.row, &mut self.samples).0
    }

    /// Runs a trial again, and keeps everything that another implementation needs to repeat it.
    pub fn record(&mut self, snr_db: f64, trial: u64) -> Recording {
        const QUIET_SAMPLES: usize = 4096;
        let plan = &*self.plan;
        let air = plan.air(snr_db, trial, None);
        let (trial, settings) = plan.receive(&air, &mut self.row, &mut self.samples);
        let sts_start = QUIET_SAMPLES + plan.link.preamble.sts_start_samples();
        let mut waveform = air.render_packet(QUIET_SAMPLES);
        for phase in plan.link.taps.iter().map(|&tap| tap as usize % plan.spacing()) {
            air.render_row(phase, &mut self.row);
            air.row_times(phase)
                .zip(&self.row)
                .for_each(|(time, &y)| waveform[sts_start + time] = y);
        }
        let samples = air.adc.convert_all(&waveform);
        Recording { trial, key: air.key, v: air.v, samples, sts_start, settings }
    }

    /// The first 256 taps of a trial's channel estimate, for a first path whose pulse peaks at 1.
    pub fn estimate(&mut self, snr_db: f64, trial: u64) -> Vec<Complex<f64>> {
        let plan = &*self.plan;
        let air = plan.air(snr_db, trial, None);
        let mut taps = vec![Complex::ZERO; STS_TAPS];
        for phase in 0..plan.spacing() {
            air.render_row(phase, &mut self.row);
            let estimate = plan.estimate(&air, phase, &mut self.row);
            let pairs = taps.iter_mut().zip(estimate.taps).skip(phase).step_by(plan.spacing());
            pairs.for_each(|(tap, value)| *tap = value);
        }
        taps
    }
}

impl Plan {
    fn spacing(&self) -> usize {
        self.link.layout.prf().spacing_samples()
    }

    /// Draws a trial, and lets the attacker send. It is shown each polarity only once that is past.
    fn air(&self, snr_db: f64, trial: u64, attacker: Option<&mut dyn Attacker>) -> Air<'_> {
        let mut air = Air::draw(&self.link, self.intruder.as_ref(), snr_db, trial);
        if let Some(attack) = self.link.attack {
            let stakes = (attack.strategy == Strategy::Silent).then(|| self.stakes(&air)).flatten();
            let blind = Stakes { x: 1.0, energy_price: 0.0, threshold: f64::INFINITY };
            let mut own =
                attack.attacker(air.seed_of(Stream::Attacker, 0), stakes.unwrap_or(blind));
            let attacker = attacker.unwrap_or(&mut *own);
            let slots = self.heard_counts.iter().enumerate();
            air.sent =
                slots.map(|(n, &heard)| attacker.send(n, &air.polarities[..heard])).collect();
        }
        air
    }

    /// What an attacker who knows the first lane's settings expects of its own pulse there.
    fn stakes(&self, air: &Air) -> Option<Stakes> {
        let tap = self.link.taps[0] as usize;
        let sample = *self.intruder.as_ref()?.taps.get(tap)?;
        let estimate = self.estimate_before_sts(air, tap);
        match &self.rule {
            Rule::Lane(tuning) => {
                let settings = self.settings(tuning, air, &estimate, tap);
                let sample = air.adc.convert(narrow(sample));
                let x = Stages::of_pulse(&self.link.core, &settings, sample, &[], 1).clamped.into();
                let threshold = settings.threshold.into();
                Some(Stakes { x, energy_price: tuning.energy_price(), threshold })
            }
            Rule::Float(lane) => Some(lane.stakes(&estimate, tap, sample)),
            Rule::CirThreshold(_) => None,
        }
    }

    fn estimate_before_sts(&self, air: &Air, phase: usize) -> Estimate {
        if self.link.estimator != Estimator::Sync {
            let taps = air.sync_taps.clone();
            return Estimate { taps, noise_power: air.noise_power, error_power: 0.0 };
        }
        let noise = (Noise::new(air.seed_of(Stream::SyncNoise, phase % GRID)), air.noise_power);
        let adc = matches!(self.rule, Rule::Lane(_)).then_some(air.adc);
        estimate::from_sync(&self.link.preamble, &air.sync_taps, phase % GRID, noise, adc)
    }

    fn estimate(&self, air: &Air, phase: usize, row: &mut [Iq]) -> Estimate {
        if !self.link.estimator.reads_sts() {
            return self.estimate_before_sts(air, phase);
        }
        if let Rule::Lane(_) = self.rule {
            estimate::quantise(row, air.adc);
        }
        let least_squares = self.link.estimator == Estimator::LeastSquares;
        estimate::from_sts(&self.link.layout, &air.polarities, row, phase, least_squares)
    }

    fn settings(
        &self,
        tuning: &Tuning,
        air: &Air,
        estimate: &Estimate,
        tap: usize,
    ) -> LaneSettings {
        let gain = air.adc.gain();
        let taps: Vec<_> = estimate.taps.iter().map(|g| g * gain).collect();
        let noise_power = estimate.noise_power * gain * gain;
        (tuning.settings(tap as u32, self.link.layout.prf(), &taps, noise_power))
            .expect("a valid link gives a finite estimate")
    }

    fn receive(
        &self,
        air: &Air,
        row: &mut Vec<Iq>,
        samples: &mut Vec<Sample>,
    ) -> (Trial, Vec<LaneSettings>) {
        let Link { core, layout, taps, .. } = &self.link;
        let (spacing, root_n) = (self.spacing(), (layout.pulses() as f64).sqrt());
        let (mut verdicts, mut all_settings, mut rendered) = (Vec::new(), Vec::new(), None);
        for tap in taps.iter().map(|&tap| tap as usize) {
            let phase = tap % spacing;
            if rendered.replace(phase) != Some(phase) {
                air.render_row(phase, row);
            }
            let mut estimate = self.estimate(air, phase, row);
            if self.link.residual_db.is_some() {
                estimate.taps.resize(estimate.taps.len().max(tap + spacing + 1), Complex::ZERO);
                estimate.taps[tap + spacing] += air.residual;
                estimate.noise_power += air.residual.norm_sqr();
            }
            let (statistic, accept) = match &self.rule {
                Rule::Lane(tuning) => {
                    let settings = self.settings(tuning, air, &estimate, tap);
                    convert(air, row, samples);
                    let picks = fast::Picks {
                        samples: &samples[tap / spacing..],
                        pulse_stride: 1,
                        segment_stride: layout.pulses_per_segment() + TAIL,
                    };
                    let result = fast::run(core, layout, &settings, &air.polarities, picks)
                        .expect("the ADC keeps samples in range");
                    all_settings.push(settings);
                    (result.metric as f64 / f64::from(core.clamp_limit()) / root_n, result.accept)
                }
                Rule::Float(lane) => {
                    let sts = (&air.signs, &air.polarities[..]);
                    let (metric, accept) = lane.run(layout, (&estimate, tap), sts, row);
                    (metric / root_n, accept)
                }
                Rule::CirThreshold(needed) => {
                    let power = estimate.taps[tap].norm_sqr() / estimate.error_power.max(1e-300);
                    (power.sqrt(), power >= *needed)
                }
            };
            verdicts.push(Verdict { accept, statistic });
        }
        (Trial { verdicts }, all_settings)
    }
}

fn convert(air: &Air, row: &[Iq], samples: &mut Vec<Sample>) {
    samples.resize(row.len(), Sample::ZERO);
    let adc = air.adc;
    simd::widest(
        #[inline(always)]
        || {
            for (sample, &y) in samples.iter_mut().zip(row) {
                *sample = adc.convert(y);
            }
        },
    );
}
