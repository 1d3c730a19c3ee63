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

    /// The fastest that an honest sender is taken to be. A limit is raised to let faster ones in.
    pub fn fastest_ppm(max_clock_ppm: f64) -> f64 {
        Self::HONEST_PPM.max(max_clock_ppm)
    }

    /// For a receiver that refuses a clock more than `max_clock_ppm` from its own.
    pub fn new(layout: &StsLayout, max_clock_ppm: f64) -> Result<Self, Invalid> {
        let span = layout.segments() as usize * layout.segment_stride_samples() - GAP_SAMPLES;
        Self::over_span(span, max_clock_ppm)
    }

    /// The same for an STS that lasts `span_samples`, gaps between segments included.
    pub fn over_span(span_samples: usize, max_clock_ppm: f64) -> Result<Self, Invalid> {
        Invalid::check_range("max_clock_ppm", max_clock_ppm, 0.0..=1000.0)?;
        let drift = (Self::fastest_ppm(max_clock_ppm) + max_clock_ppm) * 1e-6;
        let ns = |samples: f64| samples / SAMPLE_RATE_HZ * 1e9;
        Ok(Self {
            pulse_ns: ns(pulse::PEAK_SAMPLES),
            slow_clock_ns: ns(span_samples as f64 * drift),
        })
    }

    /// What a slow clock gains in `elapsed_samples` from RMARKER: how far a receiver that follows a
    /// clock `applied_ppm` fast falls behind the fastest honest sender. It is never negative.
    /// It holds for a `max_clock_ppm` of up to 40; [`Self::drift_within_ns`] takes any.
    ///
    /// ```
    /// use firstpath_model::threshold::Headroom;
    ///
    /// assert_eq!(format!("{:.2} ns", Headroom::drift_ns(9984, -10.0)), "0.50 ns");
    /// assert_eq!(Headroom::drift_ns(9984, 55.0), 0.0);
    /// ```
    pub fn drift_ns(elapsed_samples: usize, applied_ppm: f64) -> f64 {
        Self::drift_within_ns(elapsed_samples, applied_ppm, Self::HONEST_PPM)
    }

    /// The same for a receiver that takes senders up to `max_clock_ppm` from its own clock.
    pub fn drift_within_ns(elapsed_samples: usize, applied_ppm: f64, max_clock_ppm: f64) -> f64 {
        let period = |ppm: f64| 1e9 / SAMPLE_RATE_HZ / (1.0 + ppm * 1e-6);
        let fastest_ppm = Self::fastest_ppm(max_clock_ppm);
        elapsed_samples as f64 * (period(applied_ppm) - period(fastest_ppm)).max(0.0)
    }

    /// The sum of both parts.
    pub fn total_ns(&self) -> f64 {
        self.pulse_ns + self.slow_clock_ns
    }

    /// The total as a distance.
    pub fn total_cm(&self) -> f64 {
        self.total_ns() * 1e-7 * crate::ranging::LIGHT_M_PER_S
    }
}
