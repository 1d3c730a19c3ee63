//! What one pulse adds to a lane's sums in Gaussian noise.

use crate::CoreParams;
use crate::threshold::normal_tail;

/// The means of the first four powers of x s.
#[derive(Clone, Copy)]
pub(super) struct Moments([f64; 4]);

impl Moments {
    /// For a path whose power is `snr` times the noise's, with an rms of `level` before the clamp.
    pub(super) fn new(core: &CoreParams, level: f64, snr: f64) -> Self {
        let deviation = level / (1.0 + 2.0 * snr).sqrt();
        let amplitude = deviation * (2.0 * snr).sqrt();
        let limit = core.clamp_limit();
        let mut powers = [0.0; 4];
        for polarity in [-1.0, 1.0] {
            let mut at_least = 1.0;
            for x in (-limit..=limit).filter(|&x| x != 0 || !core.is_sign()) {
                let next = f64::from(x + 1) - polarity * amplitude;
                let above = if x == limit { 0.0 } else { normal_tail(next / deviation) };
                let mut term = (at_least - above) / 2.0;
                for power in &mut powers {
                    term *= f64::from(x) * polarity;
                    *power += term;
                }
                at_least = above;
            }
        }
        Self(powers)
    }

    /// The mean and the variance of x s - `price` x^2.
    pub(super) fn of_verdict(&self, price: f64) -> (f64, f64) {
        let [first, second, third, fourth] = self.0;
        let mean = first - price * second;
        (mean, second - 2.0 * price * third + price * price * fourth - mean * mean)
    }
}
