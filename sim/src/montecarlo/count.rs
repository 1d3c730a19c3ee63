//! Counts the trials that are accepted at one SNR.

use std::ops::Range;

use firstpath_model::link::Simulator;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::exact_interval;

/// The trials at one SNR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    pub snr_db: f64,
    pub trials: u64,
    /// Trials in which any tap was accepted.
    pub accepted: u64,
    pub rate: f64,
    /// The exact 95% interval for the rate.
    pub interval: [f64; 2],
    pub accepted_by_tap: Vec<u64>,
    /// The lowest-numbered trial with each outcome, for saving.
    pub first_accepted: Option<u64>,
    pub first_refused: Option<u64>,
}

impl Point {
    fn empty(snr_db: f64, taps: usize) -> Self {
        Self {
            snr_db,
            trials: 0,
            accepted: 0,
            rate: 0.0,
            interval: [0.0, 1.0],
            accepted_by_tap: vec![0; taps],
            first_accepted: None,
            first_refused: None,
        }
    }

    /// Adds the counts, in which order does not matter.
    pub(super) fn join(mut self, other: &Self) -> Self {
        let earliest = |a: Option<u64>, b| a.into_iter().chain(b).min();
        self.trials += other.trials;
        self.accepted += other.accepted;
        for (sum, count) in self.accepted_by_tap.iter_mut().zip(&other.accepted_by_tap) {
            *sum += count;
        }
        self.first_accepted = earliest(self.first_accepted, other.first_accepted);
        self.first_refused = earliest(self.first_refused, other.first_refused);
        self
    }

    /// Works out the rate and its interval from the counts.
    pub(super) fn finish(self) -> Self {
        let rate = self.accepted as f64 / self.trials.max(1) as f64;
        Self { rate, interval: exact_interval(self.accepted, self.trials, 0.95), ..self }
    }

    /// The share of trials that were refused.
    pub fn miss_rate(&self) -> f64 {
        (self.trials - self.accepted) as f64 / self.trials.max(1) as f64
    }
}

/// Runs `trials` on rayon's current pool, and tells `progress` of each batch that is done.
pub fn count(
    simulator: &Simulator,
    snr_db: f64,
    trials: Range<u64>,
    progress: impl Fn(u64) + Sync,
) -> Point {
    const BATCH: u64 = 32;
    let empty = || Point::empty(snr_db, simulator.link().taps.len());
    let batch = |simulator: &mut Simulator, batch: u64| {
        let (mut point, start) = (empty(), trials.start + batch * BATCH);
        for number in start..trials.end.min(start + BATCH) {
            let trial = simulator.trial(snr_db, number);
            point.trials += 1;
            point.accepted += u64::from(trial.accepted());
            for (count, verdict) in point.accepted_by_tap.iter_mut().zip(&trial.verdicts) {
                *count += u64::from(verdict.accept);
            }
            let first =
                if trial.accepted() { &mut point.first_accepted } else { &mut point.first_refused };
            first.get_or_insert(number);
        }
        progress(point.trials);
        point
    };
    let batches = trials.end.saturating_sub(trials.start).div_ceil(BATCH) as usize;
    // Short runs of batches, so that no thread is left with a long one at the end.
    let counted = (0..batches).into_par_iter().with_max_len(4);
    let counted = counted.map_init(|| simulator.clone(), |own, number| batch(own, number as u64));
    counted.reduce(empty, |sum, point| sum.join(&point)).finish()
}
