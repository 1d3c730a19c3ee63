//! A vector's run on the reference, which the engines are compared with.

use firstpath_model::cycle::KeyInputs;
use firstpath_model::{SAMPLES_PER_BEAT, Sample};

use super::{Bench, Trace};
use crate::formats::input::Result;
use crate::formats::vector::Vector;

/// The run, and where in it the results show.
pub(crate) struct Reference {
    pub trace: Trace,
    pub settings_clocks: Option<usize>,
    pub latency_clocks: Option<usize>,
    pub checks: Vec<Check>,
    /// Each lane's metric, energy and accept.
    pub lanes: Vec<[Probe; 3]>,
}

/// A value that holds whatever the lanes decide.
pub(crate) struct Check {
    pub name: &'static str,
    pub probe: Probe,
    pub value: u32,
}

/// Some bits of a field on one clock.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub port: &'static str,
    pub field: usize,
    pub clock: usize,
    pub mask: u32,
}

impl Probe {
    pub fn read(&self, trace: &Trace) -> Option<u32> {
        let bits = trace.value(self.port, self.field, self.clock)? as u32;
        Some((bits & self.mask) >> self.mask.trailing_zeros())
    }
}

/// The samples that some lane needs, and where in its beat the first one goes. A vector does not
/// say where, so V decides, and different vectors try different places.
pub(crate) fn stream_of(vector: &Vector) -> (&[Sample], usize) {
    let latest_tap = vector.lanes.iter().map(|lane| lane.settings.tap).max().unwrap_or(0);
    let needed = vector.layout.samples_needed(latest_tap).min(vector.samples.len());
    (&vector.samples[..needed], vector.v as usize % SAMPLES_PER_BEAT)
}

/// The cycle model's run: load, stream at line rate, and wait until it is ready again.
pub(super) fn of_core(vector: &Vector) -> Result<Reference> {
    let (samples, phase) = stream_of(vector);
    let mut bench = Bench::new(&vector.core)?;
    bench.inputs.rst = true;
    bench.clock();
    bench.inputs.keys = KeyInputs::load(vector.key, vector.v);
    bench.clock();
    bench.wait(|outputs| outputs.ready);
    let estimate_clock = bench.trace().clocks();
    bench.load_settings(vector);
    let ready = bench.wait(|outputs| outputs.ready);
    let settings_clocks = ready.map(|_| bench.trace().clocks() - estimate_clock);
    bench.inputs.start_phase = phase as u32;
    let latency_clocks = bench.run_packet(samples);

    let clock = bench.trace().clocks();
    // On to the next `ready`, to see that the results hold and the counter has moved.
    bench.clock();
    bench.wait(|outputs| outputs.ready);
    bench.clock();
    let probe = |port, field| Probe { port, field, clock, mask: u32::MAX };
    let lanes = (0..vector.lanes.len())
        .map(|lane| ["metric", "energy", "accept"].map(|port| probe(port, lane)))
        .collect();
    let checks = vec![Check { name: "fault", probe: probe("fault", 0), value: 0 }];
    Ok(Reference { trace: bench.trace().clone(), latency_clocks, settings_clocks, checks, lanes })
}
