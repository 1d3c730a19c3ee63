//! The stretch of the recording that is kept in memory.

use super::resample::{Interpolator, Span};
use crate::SAMPLE_RATE_HZ;
use crate::phy::Iq;

pub(super) struct History {
    pub interpolator: Interpolator,
    samples: Vec<Iq>,
    /// The place of `samples[0]` in the recording.
    start: u64,
    /// How many of the recording's samples stay readable behind the horizon.
    depth: u64,
}

impl History {
    /// `depth_samples` counts at the core's rate.
    pub fn new(rate_hz: f64, depth_samples: usize) -> Self {
        let depth = (depth_samples as f64 * rate_hz / SAMPLE_RATE_HZ) as u64;
        Self { interpolator: Interpolator::new(rate_hz), samples: Vec::new(), start: 0, depth }
    }

    pub fn end(&self) -> u64 {
        self.start + self.samples.len() as u64
    }

    pub fn append(&mut self, samples: &[Iq], horizon: u64) {
        // In large steps, so that few samples are ever moved.
        let unwanted = horizon.saturating_sub(self.depth).saturating_sub(self.start);
        if unwanted > 4 * self.depth {
            self.samples.drain(..unwanted as usize);
            self.start += unwanted;
        }
        self.samples.extend_from_slice(samples);
    }

    /// What a stage may see.
    pub fn until(&self, horizon: u64) -> Span<'_> {
        let samples = &self.samples[..(horizon - self.start) as usize];
        Span { samples, start: self.start, interpolator: &self.interpolator }
    }
}
