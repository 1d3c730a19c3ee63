//! What the whole receiver's timestamps came to, in a form that shards can add up exactly.

use std::collections::BTreeMap;

use firstpath_model::link::Reception;
use firstpath_model::ranging::LIGHT_M_PER_S;
use serde::{Deserialize, Serialize};

const CM_PER_NS: f64 = LIGHT_M_PER_S * 1e-7;

/// How many trials gave each whole number.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Histogram(BTreeMap<u32, u64>);

impl Histogram {
    pub(super) fn add(&mut self, value: u32) {
        *self.0.entry(value).or_default() += 1;
    }

    pub(super) fn join(&mut self, other: &Self) {
        other.0.iter().for_each(|(&value, count)| *self.0.entry(value).or_default() += count);
    }

    pub(super) fn total(&self) -> u64 {
        self.0.values().fold(0, |sum, &count| sum.saturating_add(count))
    }

    /// Whether no trial gave a value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The middle value, or the larger of the two in the middle.
    pub fn median(&self) -> Option<u32> {
        let (half, mut below) = (self.total() / 2, 0u64);
        self.0.iter().find_map(|(&value, &count)| {
            below = below.saturating_add(count);
            (below > half).then_some(value)
        })
    }
}

/// The whole receiver's results at one SNR.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stamps {
    /// Trials in which it found a packet.
    pub found: u64,
    /// Those that got no timestamp, by the cause's name in `receive`'s JSON.
    pub refused: BTreeMap<String, u64>,
    /// Those that got one.
    pub secure: u64,
    /// Timestamps earlier than the first path by more than the tolerance.
    pub early: u64,
    /// Timestamps later by more than it, as an echo's is.
    pub late: u64,
    /// Timestamps earlier by more than their own headroom. rho bounds the chance of these.
    pub past_headroom: u64,
    /// The most by which a timestamp was early.
    pub largest_advance_cm: Option<f64>,
    /// The least by which a timestamp's headroom passed its advance.
    pub least_margin_cm: Option<f64>,
    /// The median of `headroom_cm`.
    pub median_headroom_cm: Option<u32>,
    /// Each timestamp's own headroom, rounded up.
    pub headroom_cm: Histogram,
}

impl Stamps {
    /// One trial's.
    pub(super) fn of(reception: Reception, tolerance_ns: f64) -> Self {
        let mut stamps = Self { found: (reception != Reception::Missed).into(), ..Self::default() };
        if let Reception::Refused(refusal) = reception {
            stamps.refused.insert(refusal.name().into(), 1);
        }
        let Some(stamp) = reception.stamp() else { return stamps };
        stamps.headroom_cm.add((stamp.headroom_ns * CM_PER_NS).ceil() as u32);
        Self {
            secure: 1,
            early: (stamp.advance_ns > tolerance_ns).into(),
            late: (stamp.advance_ns < -tolerance_ns).into(),
            past_headroom: (stamp.advance_ns > stamp.headroom_ns).into(),
            largest_advance_cm: Some(stamp.advance_ns * CM_PER_NS),
            least_margin_cm: Some((stamp.headroom_ns - stamp.advance_ns) * CM_PER_NS),
            ..stamps
        }
    }

    pub(super) fn join(&mut self, other: &Self) {
        let pick =
            |a: Option<f64>, b, which: fn(f64, f64) -> f64| a.into_iter().chain(b).reduce(which);
        self.found += other.found;
        self.secure += other.secure;
        self.early += other.early;
        self.late += other.late;
        self.past_headroom += other.past_headroom;
        for (cause, count) in &other.refused {
            *self.refused.entry(cause.clone()).or_default() += count;
        }
        self.largest_advance_cm = pick(self.largest_advance_cm, other.largest_advance_cm, f64::max);
        self.least_margin_cm = pick(self.least_margin_cm, other.least_margin_cm, f64::min);
        self.headroom_cm.join(&other.headroom_cm);
        self.median_headroom_cm = self.headroom_cm.median();
    }

    /// Whether the counts could have come from that many `trials`.
    pub(super) fn add_up(&self, trials: u64) -> bool {
        let answered =
            self.refused.values().fold(self.secure, |sum, &count| sum.saturating_add(count));
        self.found <= trials
            && answered == self.found
            && self.early.saturating_add(self.late).max(self.past_headroom) <= self.secure
            && self.headroom_cm.total() == self.secure
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_counts_every_trial_and_errs_high() {
        let median = |values: &[u32]| {
            let mut histogram = Histogram::default();
            values.iter().for_each(|&value| histogram.add(value));
            histogram.median()
        };
        assert_eq!(median(&[]), None);
        assert_eq!(median(&[9, 1, 1, 1, 5]), Some(1));
        assert_eq!(median(&[1, 2, 30, 40]), Some(30));
    }
}
