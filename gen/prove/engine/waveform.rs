//! A counterexample as a VCD file.

use std::collections::BTreeMap;
use std::io;

use vcd::{TimescaleUnit, Value, Writer};

use super::aig::{Literal, Runs};
use super::simulate::{Circuit, Failure, Stimulus};

/// Signals inside the design are shown for this long before the failure, and the harness's own
/// from power-up.
const INSIDE_CLOCKS: u32 = 256;
const PERIOD_NS: u64 = 8;

pub fn record(circuit: &Circuit, stimulus: &Stimulus, failure: &Failure) -> io::Result<Vec<u8>> {
    let signals = signals(circuit);
    let mut bytes = Vec::new();
    let mut vcd = Writer::new(&mut bytes);
    vcd.timescale(1, TimescaleUnit::NS)?;
    vcd.add_module("harness")?;
    let clk = vcd.add_wire(1, "clk")?;
    let (mut open, mut shown): (&[&str], _) = (&[], Vec::new());
    for ((scope, name), bits) in &signals {
        let common = open.iter().zip(scope).take_while(|(a, b)| a == b).count();
        (common..open.len()).try_for_each(|_| vcd.upscope())?;
        scope[common..].iter().try_for_each(|module| vcd.add_module(module))?;
        open = scope;
        let from = if scope.is_empty() { 0 } else { failure.clock.saturating_sub(INSIDE_CLOCKS) };
        shown.push((vcd.add_wire(bits.len() as u32, name)?, bits, from, Vec::new()));
    }
    (0..=open.len()).try_for_each(|_| vcd.upscope())?;
    vcd.enddefinitions()?;

    let watched: Vec<Literal> = signals.values().flatten().flatten().copied().collect();
    let mut written = Ok(());
    let mut write_clock = |clock: u32, runs: &Runs| {
        let value = |bit: &Option<Literal>| {
            bit.map_or(Value::X, |literal| (runs.get(literal) >> failure.run & 1 == 1).into())
        };
        vcd.timestamp(PERIOD_NS * u64::from(clock))?;
        vcd.change_scalar(clk, true)?;
        for (id, bits, _, last) in shown.iter_mut().filter(|it| clock >= it.2) {
            let now: Vec<Value> = bits.iter().rev().map(value).collect();
            if now != *last {
                vcd.change_vector(*id, &now)?;
                *last = now;
            }
        }
        vcd.timestamp(PERIOD_NS * u64::from(clock) + PERIOD_NS / 2)?;
        vcd.change_scalar(clk, false)
    };
    circuit.run(stimulus, &watched, |clock, runs| {
        written = write_clock(clock, runs);
        written.is_ok() && clock < failure.clock
    });
    written.map(|()| bytes)
}

/// Each signal's bits by its scope and name, without the harness's plumbing. A bit that the claims
/// do not depend on is absent.
fn signals(circuit: &Circuit) -> BTreeMap<(Vec<&str>, &str), Vec<Option<Literal>>> {
    let is_plumbing = |path: &str| {
        ["any_", "dice", "holds", "reached", "guided"].iter().any(|it| path.starts_with(it))
            || ["clk", "_line", "_now"].iter().any(|it| path.ends_with(it))
            || ["__", "$", "left_"].iter().any(|it| path.contains(it))
    };
    let mut signals: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (path, bit, literal) in circuit.wires.iter().filter(|it| !is_plumbing(&it.0)) {
        let mut scope: Vec<&str> = path.split('.').collect();
        let name = scope.pop().unwrap_or_default();
        let bits = signals.entry((scope, name)).or_default();
        bits.resize(bits.len().max(bit + 1), None);
        bits[*bit] = Some(*literal);
    }
    signals
}
