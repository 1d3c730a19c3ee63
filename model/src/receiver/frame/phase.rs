//! Follows the carrier's phase after the preamble, whose offset is too rough for a long frame.

use super::STRETCH_SAMPLES;
use crate::phy::Iq;

/// The shares of a whole stretch's error that go to the phase and to its slope.
const GAINS: [f64; 2] = [0.3, 0.03];

/// A second-order loop. Its phase is what is left once the preamble's offset has been removed.
#[derive(Default)]
pub(super) struct Phase {
    time: f64,
    radians: f64,
    radians_per_sample: f64,
}

impl Phase {
    pub fn at(&self, time: usize) -> f64 {
        self.radians + self.radians_per_sample * (time as f64 - self.time)
    }

    /// What undoes it in the stretch between these times.
    pub fn turn(&self, [first, end]: [usize; 2]) -> Iq {
        Iq::cis(-self.at(first.midpoint(end)) as f32)
    }

    /// Takes what that turn left of it.
    pub fn correct(&mut self, [first, end]: [usize; 2], error_radians: f32) {
        let (middle, stretch) = (first.midpoint(end), STRETCH_SAMPLES as f64);
        let error = f64::from(error_radians) * (end - first) as f64 / stretch;
        (self.time, self.radians) = (middle as f64, self.at(middle) + GAINS[0] * error);
        self.radians_per_sample += GAINS[1] * error / stretch;
    }
}
