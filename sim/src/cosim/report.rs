//! One vector on one engine.

use std::fmt::Display;

use firstpath_hdl::Top;
use firstpath_model::lane::{self, LaneResult};
use firstpath_model::sts;

use super::axi;
use super::{Engine, Hardware, Mismatch, Trace, reference, waveform};
use crate::formats::input::{Error, Result};
use crate::formats::vector::{Expect, Vector};

/// What an engine gave for a vector.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    pub lanes: Vec<LaneReport>,
    /// The first output that departed from the reference.
    pub mismatch: Option<Mismatch>,
    /// All that went wrong, the mismatch first.
    pub failures: Vec<String>,
    /// Clocks simulated. `None` for the bit-true model, as are the next two.
    pub clocks: Option<usize>,
    /// From the first write of a lane's settings to `ready`, with the key and V already in place.
    pub settings_clocks: Option<usize>,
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

/// Runs `vector` on `engine`. A wrong result is a [`Report`] with failures, not an error.
/// The two models have no buses, and run the plain core whichever top is given.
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
            settings_clocks: None,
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
    // The cycle model has no buses, so the AXI top's reference is its rust-hdl description.
    let (reference, reference_engine) = match (hardware.top, engine) {
        (Top::Core, _) | (Top::Axi, Engine::Cycle) => (reference::of_core(vector)?, Engine::Cycle),
        (Top::Axi, _) => (axi::reference(vector)?, Engine::RustHdl),
        _ => return Err(Error::new("this top takes no vectors", "choose the core or the AXI top")),
    };
    let observed = match engine == reference_engine {
        true => reference.trace.clone(),
        false => hardware.replay(engine, &reference.trace)?,
    };
    let mismatch = reference.trace.first_mismatch(&observed);
    let broken = (reference.checks.iter())
        .find_map(|check| differs(check.name, check.probe.read(&observed), check.value));
    let lanes = reference.lanes.iter().map(|[metric, energy, accept]| LaneReport {
        metric: metric.read(&observed).map(|bits| i64::from(bits as i32)),
        energy: energy.read(&observed).map(u64::from),
        accept: accept.read(&observed).map(|bit| bit == 1),
    });
    Ok(Report {
        lanes: lanes.collect(),
        failures: mismatch.iter().map(Mismatch::to_string).chain(broken).collect(),
        mismatch,
        clocks: Some(observed.clocks()),
        settings_clocks: reference.settings_clocks,
        latency_clocks: reference.latency_clocks,
        traces: Some((hardware.design.clock, reference.trace, observed)),
    })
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
