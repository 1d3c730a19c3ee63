//! Counts the trials that are accepted at one SNR.

use std::ops::Range;

use firstpath_model::link::{ReceiverKind, Simulator};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Histogram, Stamps, exact_interval};

/// The trials at one SNR.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// As the link defines it.
    pub snr_db: f64,
    /// How many were run.
    pub trials: u64,
    /// Trials that were [accepted](firstpath_model::link::Trial::accepted).
    pub accepted: u64,
    /// The share that were accepted.
    pub rate: f64,
    /// The exact 95% interval for the rate.
    pub interval: [f64; 2],
    /// For each of the link's taps. It is empty for the whole receiver.
    pub accepted_by_tap: Vec<u64>,
    /// The lowest-numbered trial that was accepted, for saving.
    pub first_accepted: Option<u64>,
    /// The lowest-numbered that was not.
    pub first_refused: Option<u64>,
    /// The median of `accept_pulses`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub median_accept_pulses: Option<u32>,
    /// For sequential lanes, the pulses after which each trial was first accepted.
    #[serde(default, skip_serializing_if = "Histogram::is_empty")]
    pub accept_pulses: Histogram,
    /// For the whole receiver.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stamps: Option<Stamps>,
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
            median_accept_pulses: None,
            accept_pulses: Histogram::default(),
            stamps: None,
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
        self.accept_pulses.join(&other.accept_pulses);
        other.stamps.iter().for_each(|stamps| self.stamps.get_or_insert_default().join(stamps));
        self
    }

    /// Whether the counts could have come from that many `trials` of that many `taps`.
    pub(super) fn adds_up(&self, trials: u64, taps: usize) -> bool {
        self.trials == trials
            && self.accepted <= trials
            && self.accepted_by_tap.len() == taps
            && self.accepted_by_tap.iter().all(|&count| count <= self.accepted)
            && self.accept_pulses.total() <= self.accepted
            && self.stamps.iter().all(|stamps| stamps.add_up(trials))
    }

    /// Works out the rate, its interval and the median from the counts.
    pub(super) fn finish(self) -> Self {
        let rate = self.accepted as f64 / self.trials.max(1) as f64;
        let interval = exact_interval(self.accepted, self.trials, 0.95);
        Self { rate, interval, median_accept_pulses: self.accept_pulses.median(), ..self }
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
    let link = simulator.link();
    let (size, taps) = if link.is_whole() { (4, 0) } else { (32, link.taps.len()) };
    let empty = || Point::empty(snr_db, taps);
    let batch = |simulator: &mut Simulator, batch: u64| {
        let (mut point, start) = (empty(), trials.start + batch * size);
        for number in start..trials.end.min(start + size) {
            let trial = simulator.trial(snr_db, number);
            point.trials += 1;
            point.accepted += u64::from(trial.accepted());
            for (count, verdict) in point.accepted_by_tap.iter_mut().zip(&trial.verdicts) {
                *count += u64::from(verdict.accept);
            }
            let passed =
                trial.verdicts.iter().map(|verdict| verdict.accept_pulses).filter(|&n| n > 0);
            passed.min().into_iter().for_each(|pulses| point.accept_pulses.add(pulses));
            if let (Some(reception), ReceiverKind::Whole(whole)) = (trial.reception, link.receiver)
            {
                point
                    .stamps
                    .get_or_insert_default()
                    .join(&Stamps::of(reception, whole.tolerance_ns));
            }
            let first =
                if trial.accepted() { &mut point.first_accepted } else { &mut point.first_refused };
            first.get_or_insert(number);
        }
        progress(point.trials);
        point
    };
    let batches = trials.end.saturating_sub(trials.start).div_ceil(size) as usize;
    // Short runs of batches, so that no thread is left with a long one at the end.
    let counted = (0..batches).into_par_iter().with_max_len(4);
    let counted = counted.map_init(|| simulator.clone(), |own, number| batch(own, number as u64));
    counted.reduce(empty, |sum, point| sum.join(&point)).finish()
}
