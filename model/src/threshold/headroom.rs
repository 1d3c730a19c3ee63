//! How much earlier than the truth an accepted timestamp can be.

use crate::phy::pulse;
use crate::{GAP_SAMPLES, Invalid, SAMPLE_RATE_HZ, StsLayout};

/// The paper's Corollaries 1 and 2. A timestamp early by more than the total is accepted with a
/// chance of at most rho.
///
/// ```
/// use firstpath_model::{Prf, StsLayout, threshold::Headroom};
///
/// let headroom = Headroom::new(&StsLayout::new(Prf::Hprf, 32, 1)?, 40.0)?;
/// assert_eq!(format!("{:.2} ns", headroom.slow_clock_ns), "2.63 ns");
/// # Ok::<(), firstpath_model::Invalid>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Headroom {
    /// From the start of the pulse to its peak.
    pub pulse_ns: f64,
    /// What an attacker gains by a clock that is as slow as the receiver allows.
    pub slow_clock_ns: f64,
}

impl Headroom {
    /// Two honest clocks, each within 20 ppm, differ by at most this.
    pub const HONEST_PPM: f64 = 40.0;

    /// For a receiver that refuses a clock more than `max_clock_ppm` from its own.
    pub fn new(layout: &StsLayout, max_clock_ppm: f64) -> Result<Self, Invalid> {
        let span = layout.segments() as usize * layout.segment_stride_samples() - GAP_SAMPLES;
        Self::over_span(span, max_clock_ppm)
    }

    /// The same for an STS that lasts `span_samples`, gaps between segments included.
    pub fn over_span(span_samples: usize, max_clock_ppm: f64) -> Result<Self, Invalid> {
        Invalid::check_range("max_clock_ppm", max_clock_ppm, 0.0..=1000.0)?;
        let drift = (Self::HONEST_PPM + max_clock_ppm) * 1e-6;
        let ns = |samples: f64| samples / SAMPLE_RATE_HZ * 1e9;
        Ok(Self {
            pulse_ns: ns(pulse::PEAK_SAMPLES),
            slow_clock_ns: ns(span_samples as f64 * drift),
        })
    }

    pub fn total_ns(&self) -> f64 {
        self.pulse_ns + self.slow_clock_ns
    }

    /// The total as a distance.
    pub fn total_cm(&self) -> f64 {
        self.total_ns() * 1e-7 * crate::ranging::LIGHT_M_PER_S
    }
}
