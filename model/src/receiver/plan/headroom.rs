//! How much later than a packet's timestamp its true first path can peak.
//!
//! Except with a chance of rho, a lane that accepts has read one of its pulses so far no earlier
//! than that pulse began. So the headroom is the pulse's rise, plus the lane's reach, plus what a
//! slow clock gains by the last of those pulses.

use super::raw::{elapsed_samples, every_pulse};
use crate::ranging::LEAST_HEADROOM_NS;
use crate::receiver::Config;
use crate::receiver::resample::Grid;
use crate::threshold::Headroom;
use crate::{Invalid, SAMPLE_RATE_HZ};

/// The least headroom that any lane has given one timestamp.
pub(super) struct Least<'a> {
    grid: Grid,
    config: &'a Config,
    /// The timestamp's time on the grid.
    rmarker: f64,
    /// How long before the grid's time 0 RMARKER was: in SP2, the header and the payload.
    waited_samples: usize,
    /// What a slow clock gains in one sample.
    drift_ns: f64,
    ns: f64,
}

impl<'a> Least<'a> {
    pub fn new(rmarker: f64, waited_samples: usize, grid: Grid, config: &'a Config) -> Self {
        let drift_ns = Headroom::drift_within_ns(1, grid.clock_ppm, config.max_clock_ppm);
        Self { grid, config, rmarker, waited_samples, drift_ns, ns: f64::INFINITY }
    }

    /// By how much raw sample `index` follows the reported peak of the pulse that is sent `elapsed`
    /// samples after time 0.
    fn reach_ns(&self, elapsed: usize, index: u64) -> f64 {
        (index as f64 - self.grid.position(self.rmarker + elapsed as f64)) / self.grid.rate_hz * 1e9
    }

    fn total_ns(&self, reach_ns: f64, elapsed: usize) -> f64 {
        self.config.rise_ns + reach_ns + (self.waited_samples + elapsed) as f64 * self.drift_ns
    }

    /// Whether a lane whose first pulse reads up to raw sample `index` could lower the headroom.
    pub fn could_fall(&self, index: u64) -> bool {
        let elapsed = elapsed_samples(&self.config.layout, 0);
        self.total_ns(self.reach_ns(elapsed, index), elapsed) < self.ns
    }

    /// Takes a lane: for each pulse in turn, the last raw sample that can affect its x, and whether
    /// the lane has accepted by then. It stops as soon as the lane can no longer be the least.
    pub fn offer(&mut self, lane: impl Iterator<Item = (u64, bool)>) {
        let mut reach_ns = f64::NEG_INFINITY;
        for ((index, accepted), (_, elapsed)) in lane.zip(every_pulse(&self.config.layout)) {
            reach_ns = reach_ns.max(self.reach_ns(elapsed, index));
            let ns = self.total_ns(reach_ns, elapsed);
            if accepted || ns >= self.ns {
                // A lane that accepts on samples from before the pulse was to begin shows an earlier
                // path or an undeclared filter. It must not be rewarded with no headroom at all.
                if self.config.rise_ns + reach_ns > 0.0 {
                    self.ns = self.ns.min(ns);
                }
                return;
            }
        }
    }

    /// Never so small that ranging would refuse it.
    pub fn ns(&self) -> f64 {
        self.ns.max(LEAST_HEADROOM_NS)
    }
}

impl Config {
    /// The worst case. No packet's own headroom is more than its total plus
    /// [`FloatReceiver::look_ahead_ns`](crate::receiver::FloatReceiver::look_ahead_ns).
    pub fn headroom(&self) -> Result<Headroom, Invalid> {
        // The look-ahead allows half a sample for a tap, which follows its peak by at most 3/8.
        // Up to a limit of 55 ppm, the rest covers the drift from RMARKER to the first pulse.
        const SPARE_NS: f64 = 0.12e9 / SAMPLE_RATE_HZ;
        let mut headroom = Headroom::new(&self.layout, self.max_clock_ppm)?;
        let waited = self.format.longest_sts_delay_samples(self.preamble.code());
        let elapsed = waited + elapsed_samples(&self.layout, self.layout.pulses() - 1);
        let drift_ns = Headroom::drift_within_ns(elapsed, -self.max_clock_ppm, self.max_clock_ppm);
        headroom.pulse_ns = self.rise_ns;
        headroom.slow_clock_ns = headroom.slow_clock_ns.max(drift_ns - SPARE_NS);
        Ok(headroom)
    }
}
