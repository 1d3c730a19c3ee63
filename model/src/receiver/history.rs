//! The stretch of the recording that is kept in memory.

use std::ops::Range;

use super::resample::{Interpolator, Span};
use super::tones::Line;
use crate::SAMPLE_RATE_HZ;
use crate::phy::Iq;

pub(super) struct History {
    pub interpolator: Interpolator,
    /// The first `kept` are in use. The rest stay, as a copy into them is faster than a push.
    samples: Vec<Iq>,
    kept: usize,
    /// The place of `samples[0]` in the recording.
    start: u64,
    /// How many of the recording's samples stay readable behind the horizon.
    depth: u64,
    tones: Vec<Line>,
    /// The samples from `clean_start` on, without the tones. It is filled as it is asked for.
    clean: Vec<Iq>,
    clean_start: u64,
}

impl History {
    /// `depth_samples` counts at the core's rate.
    pub fn new(rate_hz: f64, depth_samples: usize) -> Self {
        Self {
            interpolator: Interpolator::new(rate_hz),
            samples: Vec::new(),
            kept: 0,
            start: 0,
            depth: (depth_samples as f64 * rate_hz / SAMPLE_RATE_HZ) as u64,
            tones: Vec::new(),
            clean: Vec::new(),
            clean_start: 0,
        }
    }

    /// Drops everything. The next sample has the place `start`.
    pub fn restart(&mut self, start: u64) {
        (self.kept, self.start) = (0, start);
        self.remove(&[]);
    }

    pub fn end(&self) -> u64 {
        self.start + self.kept as u64
    }

    /// The earliest place that a stage may read once the horizon is there.
    pub fn first_needed(&self, horizon: u64) -> u64 {
        horizon.saturating_sub(self.depth)
    }

    pub fn append(&mut self, samples: &[Iq], horizon: u64) {
        // In large steps, so that few samples are ever moved.
        let unwanted = self.first_needed(horizon).saturating_sub(self.start);
        if unwanted > 4 * self.depth {
            self.samples.copy_within(unwanted as usize..self.kept, 0);
            self.kept -= unwanted as usize;
            self.start += unwanted;
        }
        let end = self.kept + samples.len();
        self.samples.resize(self.samples.len().max(end), Iq::ZERO);
        self.samples[self.kept..end].copy_from_slice(samples);
        self.kept = end;
    }

    /// As much of `places` as is kept, with its tones, and where that starts.
    pub fn raw(&self, places: Range<u64>) -> (&[Iq], u64) {
        let [start, end] = [places.start, places.end].map(|at| at.clamp(self.start, self.end()));
        (&self.samples[(start - self.start) as usize..(end - self.start) as usize], start)
    }

    /// Sets the tones that a stage does not see.
    pub fn remove(&mut self, tones: &[Line]) {
        tones.clone_into(&mut self.tones);
        self.clean.clear();
    }

    /// What a stage may see.
    pub fn until(&mut self, horizon: u64) -> Span<'_> {
        self.last(self.depth, horizon)
    }

    /// The same, but it need go back only `count` samples.
    pub fn last(&mut self, count: u64, horizon: u64) -> Span<'_> {
        let (interpolator, samples) = (&self.interpolator, &self.samples[..self.kept]);
        let index = |place: u64| (place - self.start) as usize;
        if self.tones.is_empty() {
            return Span { samples: &samples[..index(horizon)], start: self.start, interpolator };
        }
        let wanted = horizon.saturating_sub(count).max(self.start);
        if self.clean.is_empty() || wanted < self.clean_start {
            self.clean.clear();
            self.clean_start = wanted;
        }
        let (done, next) = (self.clean.len(), self.clean_start + self.clean.len() as u64);
        self.clean.extend_from_slice(&samples[index(next)..index(horizon)]);
        self.tones.iter().for_each(|tone| tone.subtract_from(&mut self.clean[done..], next));
        Span { samples: &self.clean, start: self.clean_start, interpolator }
    }
}
