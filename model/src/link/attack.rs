//! The attackers that the bound is tried against.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Channel, Link, Relay};
use crate::phy::pulse;
use crate::{CoreParams, Invalid, LaneSettings, StsLayout};

/// Sends one pulse for each of the STS's, and knows only what has already been sent.
pub trait Attacker {
    /// The amplitude of pulse `slot`. `heard` holds the polarities whose first path has reached
    /// the receiver by the time that this pulse does. Slots come in order, from 0.
    fn send(&mut self, slot: usize, heard: &[i8]) -> f32;
}

/// What an attacker sends during the STS.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Strategy {
    /// The paper's Algorithm 1, with its Lambda and H.
    Adaptive {
        /// How many pulses early the false peak is, 1 to 64.
        step: u32,
        /// How many further polarities each pulse is made from, 0 to 255.
        history: u32,
    },
    /// Random polarities.
    GhostPeak,
    /// A pulse of one polarity in every `period` slots.
    Cicada {
        /// 1 to 1,024.
        period: u32,
    },
    /// An early SYNC, then the latest polarity heard as a guess at the next.
    ForgedSync,
    /// Starts early on a clock `clock_ppm` slower than the sender's, and relays the STS once it
    /// has fallen behind. The receiver follows the attacker's clock.
    SlowClock {
        /// 0 to 1,000.
        clock_ppm: f64,
    },
    /// Bets on every pulse, keeps the receiver's score, and stops while that passes the threshold.
    Silent,
    /// Spikes in place of pulses, against the whole receiver only. It always forges a SYNC, and
    /// has its advance in place of a delay.
    Relay(Relay),
}

/// A strategy and the single path that it arrives by.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attack {
    /// What it sends.
    pub strategy: Strategy,
    /// The attacker's path over the sender's first path.
    pub gain_db: f64,
    /// When its pulses start, in samples. `None` is with the first path for the adaptive and
    /// ghost-peak attacks, and otherwise so as to peak on the first candidate tap.
    pub delay: Option<f64>,
    /// Whether it also sends a SYNC, which puts a false path on the first candidate tap.
    pub forge_sync: bool,
    /// Whether the sender's STS is lost altogether, as the paper assumes. Under a relay its
    /// preamble is lost too.
    pub overshadow: bool,
}

impl Attack {
    /// At 20 dB, with a forged SYNC if the strategy rests on one. A relay's sender is out of earshot.
    pub fn new(strategy: Strategy) -> Self {
        use Strategy::{ForgedSync, Silent, SlowClock};
        let overshadow = matches!(strategy, Strategy::Relay(_));
        let forge_sync = overshadow || matches!(strategy, ForgedSync | SlowClock { .. } | Silent);
        Self { strategy, gain_db: 20.0, delay: None, forge_sync, overshadow }
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        Invalid::check_range("gain_db", self.gain_db, -100.0..=100.0)?;
        Invalid::check_range("delay", self.delay.unwrap_or(0.0), 0.0..=Channel::MAX_DELAY)?;
        match self.strategy {
            Strategy::Adaptive { step, history } => {
                Invalid::check_range("step", step, 1..=64)?;
                Invalid::check_range("history", history, 0..=255)
            }
            Strategy::Cicada { period } => Invalid::check_range("period", period, 1..=1024),
            Strategy::SlowClock { clock_ppm } => {
                Invalid::check_range("clock_ppm", clock_ppm, 0.0..=1000.0)
            }
            Strategy::Relay(relay) => relay.validate(),
            _ => Ok(()),
        }
    }

    /// When the STS pulses start, and when the forged SYNC's do.
    pub(super) fn delays(&self, first_delay: f64, tap: u32) -> (f64, f64) {
        let aimed = (f64::from(tap) - pulse::PEAK_SAMPLES.floor()).max(0.0);
        match self.strategy {
            Strategy::Adaptive { .. } | Strategy::GhostPeak => {
                (self.delay.unwrap_or(first_delay), aimed)
            }
            _ => (self.delay.unwrap_or(aimed), self.delay.unwrap_or(aimed)),
        }
    }

    /// How many samples before the first path its STS pulses start.
    pub(super) fn lead(&self, link: &Link) -> f64 {
        let first = link.channel.first_delay();
        first - self.delays(first, link.taps[0]).0
    }

    /// How much faster the sender's clock is than the attacker's.
    pub(super) fn clock_ppm(&self) -> f64 {
        match self.strategy {
            Strategy::SlowClock { clock_ppm } | Strategy::Relay(Relay { clock_ppm, .. }) => {
                clock_ppm
            }
            _ => 0.0,
        }
    }

    /// `None` for a relay, which sends no pulses.
    pub(super) fn attacker(&self, seed: u64, stakes: Stakes) -> Option<Box<dyn Attacker>> {
        let guess = Guess(Xoshiro256PlusPlus::seed_from_u64(seed));
        Some(match self.strategy {
            Strategy::Adaptive { step, history } => Box::new(Adaptive {
                step: step as usize,
                sums: vec![0; history as usize + 1],
                seen: 0,
            }),
            Strategy::GhostPeak => Box::new(guess),
            Strategy::Cicada { period } => Box::new(Cicada { period: period as usize }),
            Strategy::ForgedSync => Box::new(Repeat),
            Strategy::SlowClock { .. } => Box::new(FallBehind(guess)),
            Strategy::Silent => {
                Box::new(Silent { stakes, bets: Vec::new(), settled: 0, score: 0.0 })
            }
            Strategy::Relay(_) => return None,
        })
    }
}

/// For each slot, how many of the sender's pulses have arrived when the attacker's does. The
/// attacker leads the sender by `lead` samples, and the sender's clock is `clock_ppm` faster.
pub(super) fn heard_counts(layout: &StsLayout, lead: f64, clock_ppm: f64) -> Vec<usize> {
    let times: Vec<f64> =
        (0..layout.pulses()).map(|n| layout.pulse_offset_samples(n) as f64).collect();
    let heard =
        |now: &f64| times.partition_point(|sent| lead + sent / (1.0 + clock_ppm * 1e-6) <= *now);
    times.iter().map(heard).collect()
}

/// The receiver's score as an attacker who knows its settings can keep it.
#[derive(Clone, Copy)]
pub(super) struct Stakes {
    /// The amplitude of a bet.
    pub bet: f64,
    /// The x that it gives.
    pub x: f64,
    /// What the verdict charges for each unit of energy.
    pub energy_price: f64,
    pub threshold: f64,
}

impl Stakes {
    /// For an attacker who cannot keep the score, and so never stops.
    pub const BLIND: Self = Self { bet: 1.0, x: 1.0, energy_price: 0.0, threshold: f64::INFINITY };

    /// What `probe` gives for a bet of 1, or for a smaller one if the energy rule would charge too
    /// much for that. Small bets waste least of the bound.
    pub fn best(mut probe: impl FnMut(f64) -> Option<Self>) -> Option<Self> {
        const CHARGE: f64 = 0.125;
        let mut stakes = probe(1.0)?;
        // More than once, because the clamp hides how much too large a bet is.
        for _ in 0..3 {
            let excess = stakes.energy_price * stakes.x.abs() / CHARGE;
            if excess > 1.5 {
                let bet = stakes.bet / excess;
                stakes = Self { bet, ..probe(bet)? };
            }
        }
        Some(stakes)
    }

    pub fn of_lane(core: &CoreParams, settings: &LaneSettings, x: f64) -> Self {
        let price =
            if core.energy_rule { f64::from(1 << settings.energy_shift).recip() } else { 0.0 };
        Self { bet: 1.0, x, energy_price: price, threshold: settings.threshold.into() }
    }
}

struct Adaptive {
    step: usize,
    /// The running correlations at lags `step + history` down to `step`.
    sums: Vec<i32>,
    seen: usize,
}

impl Attacker for Adaptive {
    fn send(&mut self, _: usize, heard: &[i8]) -> f32 {
        let longest_lag = self.step + self.sums.len() - 1;
        for k in self.seen.max(longest_lag)..heard.len() {
            for (sum, earlier) in self.sums.iter_mut().zip(&heard[k - longest_lag..]) {
                *sum = sum.wrapping_add(earlier.wrapping_mul(heard[k]).into());
            }
        }
        self.seen = heard.len();
        let recent = &heard[heard.len().saturating_sub(self.sums.len())..];
        let terms = self.sums.iter().zip(recent).map(|(sum, &s)| sum.wrapping_mul(s.into()));
        terms.fold(0, i32::wrapping_add) as f32
    }
}

struct Guess(Xoshiro256PlusPlus);

impl Attacker for Guess {
    fn send(&mut self, _: usize, _: &[i8]) -> f32 {
        f32::from(i8::from(self.0.random::<bool>()) * 2 - 1)
    }
}

struct Cicada {
    period: usize,
}

impl Attacker for Cicada {
    fn send(&mut self, slot: usize, _: &[i8]) -> f32 {
        slot.is_multiple_of(self.period).into()
    }
}

struct Repeat;

impl Attacker for Repeat {
    fn send(&mut self, _: usize, heard: &[i8]) -> f32 {
        heard.last().map_or(1.0, |&s| s.into())
    }
}

struct FallBehind(Guess);

impl Attacker for FallBehind {
    fn send(&mut self, slot: usize, heard: &[i8]) -> f32 {
        heard.get(slot).map_or_else(|| self.0.send(slot, heard), |&s| s.into())
    }
}

struct Silent {
    stakes: Stakes,
    bets: Vec<bool>,
    settled: usize,
    score: f64,
}

impl Attacker for Silent {
    fn send(&mut self, _: usize, heard: &[i8]) -> f32 {
        let Stakes { bet: amplitude, x, energy_price, threshold } = self.stakes;
        while let (Some(&bet), Some(&s)) = (self.bets.get(self.settled), heard.get(self.settled)) {
            self.score += f64::from(bet) * x * (f64::from(s) - energy_price * x);
            self.settled += 1;
        }
        let bet = self.score < threshold;
        self.bets.push(bet);
        if bet { amplitude as f32 } else { 0.0 }
    }
}
