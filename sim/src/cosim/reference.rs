//! A vector's run on a cycle model, which the engines are compared with.

use super::trace::Trace;
use crate::formats::vector::Case;

/// Longer than any wait that the core can ask for.
pub(super) const PATIENCE_CLOCKS: usize = 1024;

/// The run, and where in it the results show.
pub(super) struct Reference {
    pub trace: Trace,
    pub settings_clocks: Option<usize>,
    pub latency_clocks: Option<usize>,
    pub checks: Vec<Check>,
    pub lanes: Vec<LaneProbes>,
    /// The clock on which each case begins, and last that of the vector's own packet.
    pub parts: Vec<(usize, Option<Case>)>,
}

impl Reference {
    pub fn case_at(&self, clock: usize) -> Option<Case> {
        self.parts.iter().rfind(|(first_clock, _)| *first_clock <= clock)?.1
    }
}

pub(super) struct LaneProbes {
    pub metric: Probe,
    pub energy: Probe,
    pub accept: Probe,
    /// Only a sequential core has it.
    pub accept_pulses: Option<Probe>,
}

/// A value that is known without a cycle model.
pub(super) struct Check {
    pub name: &'static str,
    pub probe: Probe,
    pub value: u32,
}

/// Some bits of a field on one clock.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub port: &'static str,
    pub field: usize,
    pub clock: usize,
    pub mask: u32,
}

impl Probe {
    /// A whole field on the clock that `trace` records next.
    pub fn next(trace: &Trace, port: &'static str, field: usize) -> Self {
        Self { port, field, clock: trace.clocks(), mask: u32::MAX }
    }

    pub fn read(&self, trace: &Trace) -> Option<u32> {
        let bits = trace.value(self.port, self.field, self.clock)? as u32;
        Some((bits & self.mask) >> self.mask.trailing_zeros())
    }
}
