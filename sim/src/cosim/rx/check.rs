//! A recording on the model and the gates in step.

use std::fmt;

use firstpath_model::radio::TICKS_PER_CLOCK;
use firstpath_model::radio::host::{Outcome, RESULT_CLOCKS};
use firstpath_model::radio::rx::Cause;
use firstpath_model::{GAP_SAMPLES, SAMPLES_PER_BEAT};

use super::host::{POLL_CLOCKS, RxHost};
use super::player::Model;
use super::probes::{self, Probes};
use super::recording::Recording;
use crate::cosim::live::Offer;
use crate::cosim::{Engine, Hardware};
use crate::formats::input::{Error, Result};

/// The gates take up to this long over a result that the model gives at once.
const SLACK_CLOCKS: u64 = 200 + POLL_CLOCKS;
const STEP_CLOCKS: u64 = 256;

/// What an engine made of a recording.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The cause of each result, as far as the run went.
    pub causes: Vec<Cause>,
    /// Where it first departed from the model.
    pub difference: Option<Difference>,
    /// The blocks that could not be looked into, as the engine or the Verilog lacks their wires.
    pub hidden_blocks: Vec<&'static str>,
    /// Clocks simulated.
    pub clocks: u64,
    /// The longest time from the end of an STS to the host's seeing the interrupt.
    pub latency_clocks: Option<u64>,
}

/// The first thing in which the gates and the model differ.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The block whose output is wrong. Everything before it that can be seen was right.
    pub block: &'static str,
    /// Clocks from the recording's first beat.
    pub clock: u64,
    /// The signal or register, with what it is and what it should be.
    pub what: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "block `{}`, clock {}: {}", self.block, self.clock, self.what)
    }
}

/// Runs `recording` on `engine` until it ends or departs from the model. That is no error.
pub fn check(recording: &Recording, hardware: &Hardware, engine: Engine) -> Result<Verdict> {
    let Recording { script, offers } = recording;
    if script.core != hardware.core {
        let cause = "the recording is for another `[core]` or `[radio]` than the hardware";
        return Err(Error::new(cause, "use the same configuration for both"));
    }
    let mut gates = RxHost::new(hardware.start_probed(engine, &probes::paths())?, script.clone())?;
    let (mut model, mut probes) =
        (Model::new(script.clone()), Probes::watch(&mut gates.device, &script.core));
    offers.iter().for_each(|offer| gates.device.offer(offer.clone()));

    let mut difference = None;
    while difference.is_none() && gates.clock() < offers.len() as u64 + RESULT_CLOCKS {
        let ran = gates.run_to(gates.clock() + STEP_CLOCKS);
        // A simulator that still answers has not failed: its Verilog has.
        probes.fetch(&mut gates.device)?;
        while difference.is_none() && model.clock < gates.clock() {
            let clock = model.clock;
            let beat = offers.get(clock as usize).and_then(Offer::beat);
            model.clock(beat, &mut |shown| probes.expect(shown, clock));
            difference = probes.compare(gates.first_clock, clock);
        }
        let on_bus = ran.err().map(|error| ("registers", error.to_string()));
        let later = || on_bus.or_else(|| differing_result(&model, &gates));
        difference = difference.or_else(|| later().map(|it| at(gates.clock(), it)));
    }
    if difference.is_none() {
        gates.count_missing_sfds()?;
        let counts = [&gates.log, &model.log].map(|log| log.missing_sfds.into());
        let states = gates.log.tracking.iter().zip(&model.log.tracking);
        let mut states = states.map(|(&seen, &expected)| [seen.into(), expected.into()]);
        let state = states.find_map(|both| differs("registers", "tracking in `STATUS`", both));
        let found = differs("acquisition", "`MISSED`", counts).or(state);
        difference = found.map(|it| at(gates.clock(), it));
    }

    let sts_samples = script.settings.layout.samples_needed(0) + GAP_SAMPLES;
    let latency = |(clock, outcome): &(u64, Outcome)| {
        let rmarker = outcome.report.strongest_ticks / TICKS_PER_CLOCK;
        let end = rmarker + (sts_samples / SAMPLES_PER_BEAT) as u64;
        clock.checked_sub(end).filter(|_| outcome.was_judged())
    };
    let results = || gates.log.results.iter();
    Ok(Verdict {
        causes: results().map(|(_, outcome)| outcome.report.cause).collect(),
        latency_clocks: results().filter_map(latency).max(),
        hidden_blocks: probes.hidden(),
        clocks: gates.clock(),
        difference,
    })
}

/// A block, and what is wrong with it.
type Finding = (&'static str, String);

fn at(clock: u64, (block, what): Finding) -> Difference {
    Difference { block, clock, what }
}

fn differs(block: &'static str, name: &str, [seen, expected]: [i64; 2]) -> Option<Finding> {
    (seen != expected).then(|| (block, format!("{name} is {seen}, expected {expected}")))
}

fn differing_result(model: &Model, gates: &RxHost) -> Option<Finding> {
    let (expected, seen) = (&model.log.results, &gates.log.results);
    (0..expected.len().max(seen.len())).find_map(|index| {
        let cause = |outcome: &Outcome| outcome.report.cause.name();
        let (block, what) = match (expected.get(index), seen.get(index)) {
            (Some((due, expected)), Some((clock, seen))) if *clock <= due + SLACK_CLOCKS => {
                let mut fields = fields(seen).into_iter().zip(fields(expected));
                fields.find_map(|((block, name, seen), (.., expected))| {
                    differs(block, &name, [seen, expected])
                })?
            }
            (Some((due, expected)), _) if gates.clock() > due + SLACK_CLOCKS => {
                ("sequencer", format!("none came for the `{}` of clock {due}", cause(expected)))
            }
            (None, Some((_, seen))) => ("sequencer", format!("`{}` is unexpected", cause(seen))),
            _ => return None,
        };
        Some((block, format!("result {index}: {what}")))
    })
}

/// Each value of a result with the block that makes it, upstream first.
fn fields(outcome: &Outcome) -> Vec<(&'static str, String, i64)> {
    let Outcome { report, lanes } = outcome;
    let mut fields = Vec::new();
    let mut add = |block, name: &str, value: i64| fields.push((block, format!("`{name}`"), value));
    add("sequencer", "has a packet", (!lanes.is_empty()).into());
    add("gain", "SIGNAL_GAIN_STEP", report.gain_step.into());
    add("oscillator", "CARRIER_OFFSET", report.carrier_offset.into());
    add("drift", "CLOCK_OFFSET", report.clock_offset.into());
    add("estimate", "taps", report.taps.len() as i64);
    for (index, tap) in report.taps.iter().enumerate() {
        add("estimate", &format!("ESTIMATE_RE[{index}]"), tap.re.into());
        add("estimate", &format!("ESTIMATE_IM[{index}]"), tap.im.into());
    }
    add("estimate", "NOISE", report.noise_level.into());
    for (index, lane) in lanes.iter().enumerate() {
        add("picker", &format!("LANE[{index}]"), lane.position_ticks.map_or(-1, i64::from));
    }
    add("origin", "STRONGEST", report.strongest_ticks as i64);
    add("sequencer", "RESULT_COUNTER", report.counter.into());
    for (index, lane) in lanes.iter().enumerate() {
        add("core", &format!("RESULT_ACCEPT[{index}]"), lane.accept.into());
        add("core", &format!("LANE_PULSES[{index}]"), lane.accept_pulses.into());
    }
    add("stamp", "HEADROOM_LANE", report.lane as i64);
    add("stamp", "HEADROOM_TICKS", report.headroom_ticks.into());
    add("stamp", "RESULT_CAUSE", report.cause as i64);
    add("stamp", "RMARKER", report.rmarker_ticks as i64);
    add("stamp", "SIGNAL_SNR", report.snr.into());
    fields
}
