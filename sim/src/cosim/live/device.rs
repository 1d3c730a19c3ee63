//! A running top's pins.

use std::collections::HashMap;

use firstpath_hdl::{Direction, Port, Simulator};

use super::harness::Inner;
use super::process::Process;
use super::stream::Stream;
use crate::cosim::trace::{Field, Trace};
use crate::formats::input::{Error, Result};

/// A top from power-up. It panics on the name of a port that the top lacks.
pub struct Device {
    backend: Backend,
    /// The ports, and then the signals inside.
    signals: Vec<Signal>,
    places: HashMap<String, usize>,
    port_count: usize,
    clocks: u64,
    pub(super) stream: Stream,
}

pub(in crate::cosim) enum Backend {
    BuiltIn(Simulator),
    Process(Process),
}

/// A signal holds `fields` once there have been `clock` edges.
pub(in crate::cosim) struct Change {
    pub clock: u64,
    pub fields: Vec<Field>,
}

pub(super) struct Signal {
    name: String,
    pub bits: u32,
    pub field_bits: u32,
    /// Empty until it is set or followed.
    latest: Vec<Field>,
    followed: bool,
    /// The clock from which changes are kept.
    watched_from: u64,
    changes: Vec<Change>,
}

impl Signal {
    fn new(name: &str, bits: u32, field_bits: u32) -> Self {
        let (name, latest, changes) = (name.into(), Vec::new(), Vec::new());
        Self { name, bits, field_bits, latest, followed: false, watched_from: u64::MAX, changes }
    }

    pub fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.field_bits)
    }

    pub fn change(&mut self, change: Change) {
        self.latest.clone_from(&change.fields);
        if change.clock >= self.watched_from {
            self.changes.pop_if(|last| last.clock == change.clock);
            self.changes.push(change);
        }
    }

    fn known(&self, clock: u64, fields: &[Field]) -> Result<Vec<i64>> {
        let known = fields.iter().map(|field| field.map(|bits| bits as i64)).collect();
        Option::ok_or_else(known, || {
            let cause = format!("clock {clock}: `{}` is X", self.name);
            Error::new(cause, "give every register in the Verilog a value at power-up")
        })
    }
}

impl Device {
    pub(in crate::cosim) fn new(backend: Backend, ports: &[Port], inner: &[Inner]) -> Self {
        let of_ports = ports.iter().map(|it| Signal::new(&it.name, it.bits, it.field_bits));
        let inside = inner.iter().map(|it| Signal::new(&it.path, it.bits, it.field_bits));
        let signals: Vec<Signal> = of_ports.chain(inside).collect();
        let places = signals.iter().zip(0..).map(|(it, index)| (it.name.clone(), index)).collect();
        let (stream, port_count) = (Stream::of(ports), ports.len());
        let mut device = Self { backend, signals, places, port_count, clocks: 0, stream };
        let outputs = ports.iter().zip(0..).filter(|(port, _)| port.direction == Direction::Out);
        outputs.for_each(|(_, index)| device.follow(index));
        device
    }

    /// Rising edges since power-up.
    pub fn clocks(&self) -> u64 {
        self.clocks
    }

    /// Whether it has a port of that name, or such a signal inside that can be watched.
    pub fn has(&self, signal: &str) -> bool {
        self.places.contains_key(signal)
    }

    /// Sets an input, one value a field, until it is set again. Every input is 0 at power-up.
    pub fn set(&mut self, port: &str, fields: &[i64]) {
        self.set_at(self.place(port), fields);
    }

    /// That many rising edges. A simulator may run them later, with the next question.
    pub fn run(&mut self, clocks: u64) -> Result<()> {
        for _ in 0..clocks {
            self.offer_beat();
            self.edge()?;
        }
        Ok(())
    }

    /// Plays the inputs of `stimulus` from power-up, and returns them with the outputs seen.
    pub(in crate::cosim) fn replay(mut self, stimulus: &Trace) -> Result<Trace> {
        stimulus.ports_going(Direction::Out).for_each(|(_, port)| self.watch(&port.name));
        let mut changes = stimulus.changes_going(Direction::In).into_iter().peekable();
        for clock in 0..stimulus.clocks() {
            while let Some((port, change)) = changes.next_if(|(_, change)| change.clock == clock) {
                let fields = change.fields.iter().map(|it| it.unwrap_or(0) as i64);
                self.set_at(port, &Vec::from_iter(fields));
            }
            self.edge()?;
        }
        let mut observed = stimulus.inputs_only();
        for (index, port) in stimulus.ports_going(Direction::Out) {
            let changes = self.changes_or_x(&port.name)?.into_iter();
            for change in changes.filter(|it| it.clock < stimulus.clocks() as u64) {
                observed.put_at(index, change.clock as usize, change.fields);
            }
        }
        Ok(observed)
    }

    fn edge(&mut self) -> Result<()> {
        self.clocks += 1;
        match &mut self.backend {
            Backend::BuiltIn(simulator) => {
                simulator.clock();
                self.read_built_in();
            }
            Backend::Process(process) => {
                process.clock();
                if process.is_behind() {
                    process.catch_up(&mut self.signals)?;
                }
            }
        }
        Ok(())
    }

    /// An output's fields after the last edge, unsigned. X is an error.
    pub fn get(&mut self, port: &str) -> Result<Vec<i64>> {
        self.catch_up()?;
        let signal = &self.signals[self.place(port)];
        signal.known(self.clocks, &signal.latest)
    }

    /// Whether a one-bit output is high.
    pub fn is_high(&mut self, port: &str) -> Result<bool> {
        Ok(self.get(port)? == [1])
    }

    /// From here on, keeps an output's present value and each change, for [`Self::changes`].
    pub fn watch(&mut self, signal: &str) {
        let index = self.place(signal);
        self.signals[index].watched_from = self.clocks;
        self.follow(index);
    }

    /// A watched signal's values since the last call, each with the count of edges before it.
    pub fn changes(&mut self, signal: &str) -> Result<Vec<(u64, Vec<i64>)>> {
        let changes = self.changes_or_x(signal)?;
        let signal = &self.signals[self.place(signal)];
        changes.iter().map(|it| Ok((it.clock, signal.known(it.clock, &it.fields)?))).collect()
    }

    pub(in crate::cosim) fn changes_or_x(&mut self, signal: &str) -> Result<Vec<Change>> {
        self.catch_up()?;
        let index = self.place(signal);
        Ok(std::mem::take(&mut self.signals[index].changes))
    }

    pub(super) fn set_at(&mut self, index: usize, fields: &[i64]) {
        let signal = &mut self.signals[index];
        let bits = || fields.iter().map(|&field| Some(field as u64));
        if signal.latest.iter().copied().eq(bits()) {
            return;
        }
        signal.latest.clear();
        signal.latest.extend(bits());
        match &mut self.backend {
            Backend::BuiltIn(simulator) => simulator.set(index, fields),
            Backend::Process(process) => process.set(index, signal, fields),
        }
    }

    /// The width of each of a signal's fields.
    pub(in crate::cosim) fn field_bits(&self, signal: &str) -> u32 {
        self.signals[self.place(signal)].field_bits
    }

    fn place(&self, signal: &str) -> usize {
        *self.places.get(signal).unwrap_or_else(|| panic!("the top has no signal `{signal}`"))
    }

    fn follow(&mut self, index: usize) {
        self.signals[index].followed = true;
        match &mut self.backend {
            Backend::BuiltIn(_) => {
                self.signals[index].latest.clear();
                self.read_built_in();
            }
            Backend::Process(process) => process.watch(index),
        }
    }

    fn catch_up(&mut self) -> Result<()> {
        match &mut self.backend {
            Backend::BuiltIn(_) => Ok(()),
            Backend::Process(process) => process.catch_up(&mut self.signals),
        }
    }

    fn read_built_in(&mut self) {
        let Backend::BuiltIn(simulator) = &mut self.backend else { return };
        let (ports, inner) = self.signals.split_at_mut(self.port_count);
        let mut inner: Vec<_> = inner.iter_mut().filter(|it| it.followed).collect();
        let paths: Vec<&str> = inner.iter().map(|it| it.name.as_str()).collect();
        let inside = simulator.peek(&paths);
        let note = |signal: &mut Signal, values: Vec<i64>| {
            let fields: Vec<Field> =
                values.into_iter().map(|value| Some(value as u64 & signal.mask())).collect();
            if fields != signal.latest {
                signal.change(Change { clock: self.clocks, fields });
            }
        };
        inner.iter_mut().zip(inside).for_each(|(signal, peeked)| note(signal, peeked.fields));
        for (index, port) in ports.iter_mut().enumerate().filter(|(_, it)| it.followed) {
            note(port, simulator.get(index));
        }
    }
}
