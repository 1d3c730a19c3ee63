//! One vector on one engine.

use std::fmt::Display;

use firstpath_hdl::Top;
use firstpath_model::lane::{self, LaneResult};
use firstpath_model::sts;

use super::engine::Engine;
use super::hardware::Hardware;
use super::trace::{Mismatch, Trace};
use super::{axi, cases, ports, waveform};
use crate::formats::input::{Error, Result};
use crate::formats::vector::{Expect, Vector};

/// What an engine gave for a vector.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VectorReport {
    /// The results of the vector's own packet.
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
    /// The sum of x times the polarity.
    pub metric: Option<i64>,
    /// Also `None` for a core without the energy rule.
    pub energy: Option<u64>,
    /// The verdict.
    pub accept: Option<bool>,
    /// The pulses summed at the first test that passed, or 0. Also `None` unless it is sequential.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accept_pulses: Option<u32>,
}

impl VectorReport {
    /// Whether nothing went wrong.
    pub fn ok(&self) -> bool {
        self.failures.is_empty()
    }

    /// The run as a VCD file, which shows the vector's key. `None` for the bit-true model.
    pub fn vcd(&self) -> Option<Vec<u8>> {
        let (clock, expected, observed) = self.traces.as_ref()?;
        Some(waveform::vcd(clock, expected, observed).expect("memory takes every write"))
    }
}

/// Runs `vector` on `engine`. A wrong result is a [`VectorReport`] with failures, not an error.
/// The two models run the plain core whichever top is given, and the bit-true one skips the
/// vector's fault cases.
pub fn check(vector: &Vector, hardware: &Hardware, engine: Engine) -> Result<VectorReport> {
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
        Engine::Model => VectorReport {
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
        // And so for the count of pulses.
        let pulses = if vector.core.sequential { seen.accept_pulses } else { Some(0) };
        seen.accept_pulses = pulses.filter(|_| vector.core.sequential);
        let Expect { metric, energy: stated_energy, accept, accept_pulses } =
            vector.lanes[index].expect;
        let wrong = [
            differs("metric", seen.metric, metric.unwrap_or(model.metric)),
            differs("energy", energy, stated_energy.unwrap_or(model.energy)),
            differs("accept", seen.accept, accept.unwrap_or(model.accept)),
            differs("accept_pulses", pulses, accept_pulses.unwrap_or(model.accept_pulses)),
        ];
        report.failures.extend(wrong.into_iter().flatten().map(|it| format!("lane {index}: {it}")));
    }
    Ok(report)
}

fn run_clocked(vector: &Vector, hardware: &Hardware, engine: Engine) -> Result<VectorReport> {
    let plan = cases::before(vector)?;
    let reference = match hardware.driven_as()? == Top::Axi && engine != Engine::Cycle {
        true => axi::reference(vector, &plan, &hardware.design.ports, hardware.version())?,
        false => ports::reference(vector, &plan)?,
    };
    let observed = match engine {
        Engine::Cycle => reference.trace.clone(),
        _ => hardware.replay(engine, &reference.trace)?,
    };
    let mismatch = reference.trace.first_mismatch(&observed);
    let placed = |failure: String, clock| match reference.case_at(clock) {
        Some(case) => format!("{failure}, in the case `{}`", case.name()),
        None => failure,
    };
    let broken = reference.checks.iter().find_map(|check| {
        // A metric is the only signed value, and would be unreadable as its bits.
        let is_signed = check.name.eq_ignore_ascii_case("metric");
        let number = |bits: u32| if is_signed { i64::from(bits as i32) } else { bits.into() };
        let failure =
            differs(check.name, check.probe.read(&observed).map(number), number(check.value));
        Some(placed(failure?, check.probe.clock))
    });
    let failures =
        mismatch.iter().map(|it| placed(it.to_string(), it.clock)).chain(broken).collect();
    let lanes = reference.lanes.iter().map(|lane| LaneReport {
        metric: lane.metric.read(&observed).map(|bits| i64::from(bits as i32)),
        energy: lane.energy.read(&observed).map(u64::from),
        accept: lane.accept.read(&observed).map(|bit| bit == 1),
        accept_pulses: lane.accept_pulses.and_then(|probe| probe.read(&observed)),
    });
    Ok(VectorReport {
        lanes: lanes.collect(),
        failures,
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
            accept_pulses: Some(result.accept_pulses),
        }
    }
}
