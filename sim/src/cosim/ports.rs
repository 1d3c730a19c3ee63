//! A vector on the ports of `NAME_core`.

use firstpath_model::cycle::KeyInputs;

use super::bench::Bench;
use super::plan::{Outcome, Plan, Step};
use super::reference::{Check, LaneProbes, Probe, Reference};
use super::stream::stream_of;
use crate::formats::input::Result;
use crate::formats::vector::Vector;

/// The cycle model's run: follow `plan`, load the vector, stream it at line rate, and wait until
/// the core is ready again.
pub(super) fn reference(vector: &Vector, plan: &Plan) -> Result<Reference> {
    let (mut bench, mut checks, mut parts) = (Bench::new(&vector.core)?, Vec::new(), Vec::new());
    bench.inputs.rst = true;
    bench.clock();
    for step in &plan.steps {
        if let Step::Case(case) = step {
            parts.push((bench.trace().clocks(), Some(*case)));
        }
        take(&mut bench, step, &mut checks);
    }
    parts.push((bench.trace().clocks(), None));

    bench.inputs.keys = KeyInputs::load(vector.key, vector.v);
    bench.clock();
    bench.wait(|outputs| outputs.ready);
    let estimate_clock = bench.trace().clocks();
    bench.load_settings(vector);
    let ready = bench.wait(|outputs| outputs.ready);
    let settings_clocks = ready.map(|_| bench.trace().clocks() - estimate_clock);
    let (samples, phase) = stream_of(vector);
    bench.inputs.start_phase = phase as u32;
    let latency_clocks = bench.run_packet(samples);

    let probe = |port, field| Probe::next(bench.trace(), port, field);
    let lanes = (0..vector.lanes.len()).map(|lane| LaneProbes {
        metric: probe("metric", lane),
        energy: probe("energy", lane),
        accept: probe("accept", lane),
        accept_pulses: vector.core.sequential.then(|| probe("accept_pulses", lane)),
    });
    let lanes = lanes.collect();
    checks.push(Check { name: "fault", probe: probe("fault", 0), value: 0 });
    // On to the next `ready`, to see that the results hold and the counter has moved.
    bench.clock();
    bench.wait(|outputs| outputs.ready);
    bench.clock();
    let trace = bench.into_trace();
    Ok(Reference { trace, latency_clocks, settings_clocks, checks, lanes, parts })
}

fn take(bench: &mut Bench, step: &Step, checks: &mut Vec<Check>) {
    let inputs = &mut bench.inputs;
    inputs.armed &= !matches!(
        step,
        Step::Key { .. } | Step::V(_) | Step::Layout { .. } | Step::Lanes { .. } | Step::Wipe
    );
    let mut expect = |bench: &Bench, name, field, value: Option<u32>| {
        let probe = Probe::next(bench.trace(), name, field);
        checks.extend(value.map(|value| Check { name, probe, value }));
    };
    match *step {
        Step::Case(_) | Step::Registers | Step::NonSecureWrites => {}
        Step::Key { key, bytes } => (inputs.keys.key, inputs.keys.key_load) = (key, bytes),
        Step::V(v) => (inputs.keys.v, inputs.keys.v_load) = (v, u16::MAX),
        Step::Layout { layout, length_code } => {
            inputs.set_layout(&layout);
            inputs.length_code = length_code.unwrap_or(inputs.length_code);
        }
        Step::Lanes { ref lanes, with_cancel } => bench.set_lanes(lanes, with_cancel),
        Step::Arm => inputs.armed = true,
        Step::AwaitReady => {
            bench.wait(|outputs| outputs.ready);
            return;
        }
        Step::AwaitEnd => {
            bench.wait(|outputs| !outputs.busy);
            return;
        }
        Step::Beat(beat) => {
            (inputs.samples, inputs.valid, inputs.lost) = (beat.samples, true, beat.lost);
            (inputs.start, inputs.start_phase) =
                (beat.start.is_some(), beat.start.unwrap_or(0) as u32);
        }
        Step::Stall { clocks, start, lost } => {
            for _ in 0..clocks {
                (bench.inputs.start, bench.inputs.lost) = (start, lost);
                bench.clock();
            }
            return;
        }
        Step::Abort => inputs.halt = true,
        Step::Wipe => inputs.keys.key_wipe = true,
        Step::Reset => (inputs.rst, inputs.armed) = (true, false),
        Step::Result(Outcome { fault, next_counter, ref lanes, .. }) => {
            // `counter` is a clock behind the rest.
            bench.clock();
            expect(bench, "fault", 0, Some(fault as u32));
            expect(bench, "counter", 0, Some(next_counter));
            for (lane, results) in lanes.iter().enumerate() {
                expect(bench, "accept", lane, results.accept.map(u32::from));
                expect(bench, "metric", lane, results.metric.map(|metric| metric as u32));
                expect(bench, "energy", lane, results.energy.map(|energy| energy as u32));
                expect(bench, "accept_pulses", lane, results.accept_pulses);
            }
        }
        Step::Idle { keyed, .. } => {
            for (port, high) in [("keyed", keyed), ("ready", keyed), ("busy", false)] {
                expect(bench, port, 0, Some(high.into()));
            }
        }
    }
    bench.clock();
}
