//! One vector on one engine.

use std::fmt::Display;

use firstpath_hdl::Top;
use firstpath_model::cycle::KeyInputs;
use firstpath_model::lane::{self, LaneResult};
use firstpath_model::{SAMPLES_PER_BEAT, sts};

use super::{Bench, Engine, Hardware, Mismatch, Trace, waveform};
use crate::input::{Error, Result};
use crate::vector::{Expect, Vector};

/// What an engine gave for a vector.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    pub lanes: Vec<LaneReport>,
    /// The first output that departed from the reference.
    pub mismatch: Option<Mismatch>,
    /// All that went wrong, the mismatch first.
    pub failures: Vec<String>,
    /// Clocks simulated. `None` for the bit-true model, as is the next.
    pub clocks: Option<usize>,
    /// From the last beat that a lane needs to `done`, or to `irq` on the AXI top.
    pub latency_clocks: Option<usize>,
    /// The clock's name, and the traces expected and observed.
    traces: Option<(&'static str, Trace, Trace)>,
}

/// A lane's results as the engine showed them. X is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct LaneReport {
    pub metric: Option<i64>,
    /// Also `None` for a core without the energy rule.
    pub energy: Option<u64>,
    pub accept: Option<bool>,
}

impl Report {
    pub fn ok(&self) -> bool {
        self.failures.is_empty()
    }

    /// The run as a VCD file, which shows the vector's key. `None` for the bit-true model.
    pub fn vcd(&self) -> Option<Vec<u8>> {
        let (clock, expected, observed) = self.traces.as_ref()?;
        Some(waveform::vcd(clock, expected, observed).expect("memory takes every write"))
    }
}

/// A vector's run on the reference, and where in it the results show.
pub(crate) struct Reference {
    pub trace: Trace,
    pub latency_clocks: Option<usize>,
    pub fault: Probe,
    /// Each lane's metric, energy and accept.
    pub lanes: Vec<[Probe; 3]>,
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
    fn read(&self, trace: &Trace) -> Option<u32> {
        let bits = trace.value(self.port, self.field, self.clock)? as u32;
        Some((bits & self.mask) >> self.mask.trailing_zeros())
    }
}

/// Runs `vector` on `engine`. A wrong result is a [`Report`] with failures, not an error.
pub fn check(vector: &Vector, hardware: &Hardware, engine: Engine) -> Result<Report> {
    hardware.check_engine(engine)?;
    if vector.core != hardware.core || vector.lanes.len() != vector.core.lanes as usize {
        let cause = "the vector is for another `[core]` than the hardware";
        return Err(Error::new(cause, "use the same `[core]` for both"));
    }
    let polarities = sts::polarities(&vector.key, vector.v, vector.layout.pulses());
    let model: Vec<LaneResult> = (vector.lanes.iter())
        .map(|it| {
            lane::run(&vector.core, &vector.layout, &it.settings, &polarities, &vector.samples)
        })
        .collect::<Result<_, _>>()?;

    let mut report = match engine {
        Engine::Model => Report {
            lanes: model.iter().map(LaneReport::from).collect(),
            mismatch: None,
            failures: Vec::new(),
            clocks: None,
            latency_clocks: None,
            traces: None,
        },
        _ => run_clocked(vector, hardware, engine)?,
    };
    for (index, (seen, model)) in report.lanes.iter_mut().zip(&model).enumerate() {
        // Hardware without the rule has no energy, so an expected one is held against the model.
        let energy = if vector.core.energy_rule { seen.energy } else { Some(model.energy) };
        seen.energy = energy.filter(|_| vector.core.energy_rule);
        let Expect { metric, energy: stated_energy, accept } = vector.lanes[index].expect;
        let wrong = [
            differs("metric", seen.metric, metric.unwrap_or(model.metric)),
            differs("energy", energy, stated_energy.unwrap_or(model.energy)),
            differs("accept", seen.accept, accept.unwrap_or(model.accept)),
        ];
        report.failures.extend(wrong.into_iter().flatten().map(|it| format!("lane {index}: {it}")));
    }
    Ok(report)
}

fn run_clocked(vector: &Vector, hardware: &Hardware, engine: Engine) -> Result<Report> {
    let reference = match hardware.top {
        Top::Core => core_reference(vector)?,
        _ => return Err(Error::new("this top takes no vectors", "choose the core or the AXI top")),
    };
    let observed = match engine {
        Engine::Cycle => reference.trace.clone(),
        _ => hardware.replay(engine, &reference.trace)?,
    };
    let mismatch = reference.trace.first_mismatch(&observed);
    let fault = differs("fault", reference.fault.read(&observed), 0);
    let lanes = reference.lanes.iter().map(|[metric, energy, accept]| LaneReport {
        metric: metric.read(&observed).map(|bits| i64::from(bits as i32)),
        energy: energy.read(&observed).map(u64::from),
        accept: accept.read(&observed).map(|bit| bit == 1),
    });
    Ok(Report {
        lanes: lanes.collect(),
        failures: mismatch.iter().map(Mismatch::to_string).chain(fault).collect(),
        mismatch,
        clocks: Some(observed.clocks()),
        latency_clocks: reference.latency_clocks,
        traces: Some((hardware.design.clock, reference.trace, observed)),
    })
}

/// The samples that some lane needs, and where in its beat the first one goes. A vector does not
/// say where, so V decides, and different vectors try different places.
pub(crate) fn stream_of(vector: &Vector) -> (&[firstpath_model::Sample], usize) {
    let latest_tap = vector.lanes.iter().map(|lane| lane.settings.tap).max().unwrap_or(0);
    let needed = vector.layout.samples_needed(latest_tap).min(vector.samples.len());
    (&vector.samples[..needed], vector.v as usize % SAMPLES_PER_BEAT)
}

fn core_reference(vector: &Vector) -> Result<Reference> {
    let (samples, phase) = stream_of(vector);
    let mut bench = Bench::new(&vector.core)?;
    bench.inputs.rst = true;
    bench.clock();
    bench.inputs.keys = KeyInputs::load(vector.key, vector.v);
    bench.clock();
    bench.load_settings(vector);
    bench.wait(|outputs| outputs.ready);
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
    Ok(Reference { trace: bench.trace().clone(), latency_clocks, fault: probe("fault", 0), lanes })
}

fn differs<T: PartialEq + Display>(name: &str, seen: Option<T>, expected: T) -> Option<String> {
    match seen {
        Some(seen) if seen == expected => None,
        Some(seen) => Some(format!("`{name}` is {seen}, expected {expected}")),
        None => Some(format!("`{name}` is X, expected {expected}")),
    }
}

impl From<&LaneResult> for LaneReport {
    fn from(result: &LaneResult) -> Self {
        Self {
            metric: Some(result.metric),
            energy: Some(result.energy),
            accept: Some(result.accept),
        }
    }
}
