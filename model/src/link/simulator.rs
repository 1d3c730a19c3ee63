//! Runs trials of a link through its receiver.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::air::{Air, Intruder, Stream};
use super::attack::{Stakes, heard_counts};
use super::float::FloatLane;
use super::taps::{self, Buffers, Rule};
use super::whole::Chain;
use super::{Attacker, Capture, Estimator, Link, ReceiverKind, Reception, STS_TAPS, Strategy};
use crate::settings::Tuning;
use crate::sts::Key;
use crate::{Complex, GAP_SAMPLES, Invalid, LaneSettings, SAMPLE_RATE_HZ, Sample, receiver};

/// What the receiver made of one candidate tap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether it took the tap for a path.
    pub accept: bool,
    /// The paper's T: the metric over S sqrt(N). For the CIR-threshold receiver, the tap's
    /// magnitude over the rms of its error.
    pub statistic: f64,
    /// In a sequential core, the pulses summed at the first test that passed. Otherwise 0.
    pub accept_pulses: u32,
}

/// How one trial came out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// One for each of the link's taps. The whole receiver picks its own, and has none here.
    pub verdicts: Vec<Verdict>,
    /// For the whole receiver only.
    pub reception: Option<Reception>,
    stamp_counts: bool,
}

impl Trial {
    fn of_taps(verdicts: Vec<Verdict>) -> Self {
        Self { verdicts, reception: None, stamp_counts: false }
    }

    /// Whether any tap was accepted. For the whole receiver, whether its timestamp is on time, or
    /// under attack whether it is early.
    pub fn accepted(&self) -> bool {
        self.stamp_counts || self.verdicts.iter().any(|verdict| verdict.accept)
    }
}

/// A trial's whole packet as the ADC gives it. The samples that lanes read are the trial's own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recording {
    /// How it came out.
    pub trial: Trial,
    /// The trial's own key.
    pub key: Key,
    /// V of its first block.
    pub v: u128,
    /// The packet, after some noise alone.
    pub samples: Vec<Sample>,
    /// The place among them of tap 0 of the first STS pulse.
    pub sts_start: usize,
    /// One for each tap, or none if the receiver is not [`ReceiverKind::Lane`].
    pub settings: Vec<LaneSettings>,
}

/// A link, checked and made ready for trials. Give each thread its own.
pub struct Simulator {
    plan: Arc<Plan>,
    buffers: Buffers,
    /// Kept only for its FFT plans and tables: a trial restarts it, so no panic can spoil the next.
    receiver: AssertUnwindSafe<Option<receiver::FloatReceiver>>,
}

enum Judge {
    Taps(Rule),
    Whole(Box<Chain>),
}

struct Plan {
    link: Link,
    judge: Judge,
    intruder: Option<Intruder>,
    heard_counts: Vec<usize>,
}

impl Clone for Simulator {
    fn clone(&self) -> Self {
        Self {
            plan: self.plan.clone(),
            buffers: Buffers::default(),
            receiver: AssertUnwindSafe(None),
        }
    }
}

impl Simulator {
    /// Refuses a link that is out of range, or whose rho its receiver cannot reach.
    pub fn new(link: &Link) -> Result<Self, Invalid> {
        link.validate()?;
        let (security, pulses) = (link.security()?, link.layout.pulses());
        let judge = match link.receiver {
            ReceiverKind::Lane => {
                Judge::Taps(Rule::Lane(Tuning::new(&link.core, pulses, &security)?.into()))
            }
            ReceiverKind::Float { beta } => Judge::Taps(Rule::Float(FloatLane::new(
                beta,
                &security,
                pulses,
                link.core.sequential,
            )?)),
            ReceiverKind::CirThreshold if link.estimator == Estimator::Exact => {
                let cause = "the CIR-threshold receiver needs an estimate that has noise in it";
                return Err(Invalid::new("cir", cause, "use least_squares, correlation or sync"));
            }
            ReceiverKind::CirThreshold => Judge::Taps(Rule::CirThreshold(security.log_odds())),
            ReceiverKind::Whole(whole) => Judge::Whole(Chain::new(link, whole)?.into()),
        };
        let heard_counts = link.attack.map_or(Vec::new(), |attack| {
            // Before the whole receiver, an attacker shares the sender's own offset.
            let left_ppm = if link.is_whole() { 0.0 } else { link.clock_ppm };
            heard_counts(&link.layout, attack.lead(link), left_ppm + attack.clock_ppm())
        });
        let plan = Plan { link: link.clone(), judge, intruder: Intruder::of(link), heard_counts };
        Ok(Self {
            plan: plan.into(),
            buffers: Buffers::default(),
            receiver: AssertUnwindSafe(None),
        })
    }

    /// The link that it was made for.
    pub fn link(&self) -> &Link {
        &self.plan.link
    }

    /// The lanes' threshold and predictions, if the receiver is [`ReceiverKind::Lane`].
    pub fn tuning(&self) -> Option<&Tuning> {
        if let Judge::Taps(Rule::Lane(tuning)) = &self.plan.judge { Some(tuning) } else { None }
    }

    /// Runs trial number `trial`. An SNR outside [`Link::SNR_RANGE_DB`] is taken as the nearer end.
    pub fn trial(&mut self, snr_db: f64, trial: u64) -> Trial {
        self.run(snr_db, trial, None)
    }

    /// The same, with `attacker` choosing the pulses in place of the strategy of the link's attack.
    /// A link with no attack, or with a relay, gives it no path, and so no effect.
    pub fn trial_against(&mut self, snr_db: f64, trial: u64, attacker: &mut dyn Attacker) -> Trial {
        self.run(snr_db, trial, Some(attacker))
    }

    fn run(&mut self, snr_db: f64, trial: u64, attacker: Option<&mut dyn Attacker>) -> Trial {
        let air = self.plan.air(snr_db, trial, attacker, &mut self.receiver);
        match &self.plan.judge {
            Judge::Taps(rule) => Trial::of_taps(rule.receive(&air, &mut self.buffers).0),
            Judge::Whole(chain) => {
                let reception = chain.receive(&air, &mut self.receiver);
                let stamp_counts =
                    reception.stamp().is_some_and(|stamp| chain.counts(air.link, stamp));
                Trial { verdicts: Vec::new(), reception: Some(reception), stamp_counts }
            }
        }
    }

    /// The raw samples of a trial, if the receiver is [`ReceiverKind::Whole`].
    pub fn capture(&mut self, snr_db: f64, trial: u64) -> Option<Capture> {
        let Judge::Whole(chain) = &self.plan.judge else { return None };
        Some(chain.capture(&self.plan.air(snr_db, trial, None, &mut self.receiver)))
    }

    /// Runs a trial again, and keeps everything that another implementation needs to repeat it.
    /// The whole receiver has no ADC in front of it, so repeat its trials from [`Self::capture`].
    pub fn record(&mut self, snr_db: f64, number: u64) -> Recording {
        const QUIET_SAMPLES: usize = 4096;
        let trial = self.trial(snr_db, number);
        let (link, air) =
            (&self.plan.link, self.plan.air(snr_db, number, None, &mut self.receiver));
        let (waveform, sts_start, settings) = match &self.plan.judge {
            Judge::Whole(chain) => {
                let Capture { samples, rmarker, rate_hz, .. } = chain.capture(&air);
                let to_tap_0 = GAP_SAMPLES as f64 - link.channel.first_peak();
                (samples, (rmarker + to_tap_0 * rate_hz / SAMPLE_RATE_HZ) as usize, Vec::new())
            }
            Judge::Taps(rule) => {
                let settings = rule.receive(&air, &mut self.buffers).1;
                let sts_start = QUIET_SAMPLES + link.preamble.sts_start_samples();
                let (mut waveform, row) = (air.render_packet(QUIET_SAMPLES), &mut self.buffers.row);
                let spacing = link.layout.prf().spacing_samples();
                for phase in link.taps.iter().map(|&tap| tap as usize % spacing) {
                    air.render_row(phase, row);
                    air.row_times(phase)
                        .zip(&*row)
                        .for_each(|(time, &y)| waveform[sts_start + time] = y);
                }
                (waveform, sts_start, settings)
            }
        };
        let samples = air.adc.convert_all(&waveform);
        Recording { trial, key: air.key, v: air.v, samples, sts_start, settings }
    }

    /// The first 256 taps of a trial's channel estimate, for a first path whose pulse peaks at 1.
    pub fn estimate(&mut self, snr_db: f64, trial: u64) -> Vec<Complex<f64>> {
        let air = self.plan.air(snr_db, trial, None, &mut self.receiver);
        let through_adc = matches!(&self.plan.judge, Judge::Taps(rule) if rule.has_an_adc());
        let (row, spacing) = (&mut self.buffers.row, air.link.layout.prf().spacing_samples());
        let mut taps = vec![Complex::ZERO; STS_TAPS];
        for phase in 0..spacing {
            air.render_row(phase, row);
            let estimate = taps::estimate(&air, phase, row, through_adc);
            let pairs = taps.iter_mut().zip(estimate.taps).skip(phase).step_by(spacing);
            pairs.for_each(|(tap, value)| *tap = value);
        }
        taps
    }
}

impl Plan {
    /// Draws a trial, and lets the attacker send. It is shown each polarity only once that is past.
    fn air(
        &self,
        snr_db: f64,
        trial: u64,
        attacker: Option<&mut dyn Attacker>,
        receiver: &mut Option<receiver::FloatReceiver>,
    ) -> Air<'_> {
        let mut air = Air::draw(&self.link, self.intruder.as_ref(), snr_db, trial);
        let Some(attack) = self.link.attack else { return air };
        let stakes = match &self.judge {
            _ if attack.strategy != Strategy::Silent => None,
            Judge::Taps(rule) => Stakes::best(|bet| rule.stakes(&air, bet)),
            Judge::Whole(chain) => Stakes::best(|bet| {
                // The rehearsal has no STS in it to learn from.
                let polarities = std::mem::take(&mut air.polarities);
                air.sent = vec![bet as f32; polarities.len()];
                let rehearsal = chain.capture(&air);
                air.polarities = polarities;
                match chain.whole.gates {
                    true => rehearsal.stakes_in_gates(attack.lead(&self.link)),
                    false => rehearsal.stakes(attack.lead(&self.link), receiver),
                }
            }),
        };
        let seed = air.seed_of(Stream::Attacker, 0);
        if let Some(mut own) = attack.attacker(seed, stakes.unwrap_or(Stakes::BLIND)) {
            let attacker = attacker.unwrap_or(&mut *own);
            let slots = self.heard_counts.iter().enumerate();
            air.sent =
                slots.map(|(n, &heard)| attacker.send(n, &air.polarities[..heard])).collect();
        }
        air
    }
}
