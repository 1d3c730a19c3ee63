//! A recording at any rate, brought to the core's for the receiver in gates.

use super::resample::{Grid, Interpolator, Span};
use crate::phy::Iq;

/// More than the longest filter looks back.
const KEPT_SAMPLES: usize = 256;

/// Output n is the recording at n periods of the core's rate after its first sample.
pub struct RateConverter {
    interpolator: Interpolator,
    grid: Grid,
    samples: Vec<Iq>,
    /// The place of `samples[0]`.
    start: u64,
    given: u64,
}

impl RateConverter {
    /// `rate_hz` must pass [`check_rate`](super::check_rate).
    pub fn new(rate_hz: f64) -> Self {
        let grid =
            Grid { origin: 0.0, rate_hz, clock_ppm: 0.0, cfo_hz: 0.0, radians: 0.0, dc: Iq::ZERO };
        Self { interpolator: Interpolator::new(rate_hz), grid, samples: vec![], start: 0, given: 0 }
    }

    /// No output depends on a sample that is later than its own time by more than this.
    pub fn look_ahead_ns(&self) -> f64 {
        self.interpolator.look_ahead_ns()
    }

    /// Starts on another recording.
    pub fn restart(&mut self) {
        self.samples.clear();
        (self.start, self.given) = (0, 0);
    }

    /// Takes the recording's next samples, and gives all that they complete.
    pub fn push(&mut self, samples: &[Iq]) -> impl Iterator<Item = Iq> {
        let unwanted = self.samples.len().saturating_sub(KEPT_SAMPLES);
        self.samples.drain(..unwanted);
        self.start += unwanted as u64;
        self.samples.extend_from_slice(samples);

        let Self { interpolator, grid, samples, start, given } = self;
        let span = Span { samples, start: *start, interpolator };
        let first = *given;
        while grid.samples_needed(*given as f64, interpolator) <= span.end() {
            *given += 1;
        }
        grid.read(span, first as f64, 1, (*given - first) as usize)
    }
}
