//! The values on a top's ports, clock by clock.

use std::fmt;

use firstpath_hdl::{Direction, Port};

/// One field of a port, as its unsigned bits. `None` if any bit is X or Z.
pub(super) type Field = Option<u64>;

/// A port takes `fields` on `clock` and keeps them until its next change.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub clock: usize,
    pub fields: Vec<Field>,
}

/// A run from power-up. Clock n holds every port's value just before rising edge n.
#[derive(Clone)]
pub struct Trace {
    ports: Vec<Port>,
    changes: Vec<Vec<Change>>,
    clocks: usize,
}

impl Trace {
    pub(super) fn new(ports: &[Port]) -> Self {
        Self { ports: ports.to_vec(), changes: vec![Vec::new(); ports.len()], clocks: 0 }
    }

    /// The length of the run.
    pub fn clocks(&self) -> usize {
        self.clocks
    }

    /// A field's bits on one clock. `None` for X or Z, or where the trace has no such field.
    pub fn value(&self, port: &str, field: usize, clock: usize) -> Option<u64> {
        let port = self.ports.iter().position(|known| known.name == port)?;
        *self.fields(port, clock).get(field).filter(|_| clock < self.clocks)?
    }

    /// The earliest output on which `observed` departs from this trace.
    pub fn first_mismatch(&self, observed: &Trace) -> Option<Mismatch> {
        let mismatches = self.ports_going(Direction::Out).filter_map(|(index, port)| {
            let first_in = |trace: &Trace| {
                let mut clocks = trace.changes[index].iter().map(|change| change.clock);
                clocks.find(|&clock| self.fields(index, clock) != observed.fields(index, clock))
            };
            let clock = first_in(self).into_iter().chain(first_in(observed)).min()?;
            let (expected, seen) = (self.fields(index, clock), observed.fields(index, clock));
            let seen = |field: usize| seen.get(field).copied().flatten();
            let field = (0..expected.len()).find(|&field| expected[field] != seen(field))?;
            Some(Mismatch {
                clock,
                signal: field_name(port, field),
                expected: number(port, expected[field]?),
                observed: seen(field).map(|bits| number(port, bits)),
            })
        });
        mismatches.min_by_key(|mismatch| mismatch.clock)
    }

    /// Records a port on the current clock. Values past its last field are ignored.
    pub(super) fn put(&mut self, port: &str, values: impl IntoIterator<Item = i64>) {
        let fields = values.into_iter().map(|value| Some(value as u64));
        self.put_at(self.index_of(port), self.clocks, fields);
    }

    pub(super) fn end_clock(&mut self) {
        self.clocks += 1;
    }

    /// Panics on a name that the top lacks, as only this crate's benches name ports.
    fn index_of(&self, port: &str) -> usize {
        let index = self.ports.iter().position(|known| known.name == port);
        index.unwrap_or_else(|| panic!("the top has no port `{port}`"))
    }

    pub(super) fn put_at(
        &mut self,
        port: usize,
        clock: usize,
        fields: impl IntoIterator<Item = Field>,
    ) {
        let mask = u64::MAX >> (64 - self.ports[port].field_bits);
        let fields = fields.into_iter().take(field_count(&self.ports[port]));
        let fields: Vec<Field> = fields.map(|field| Some(field? & mask)).collect();
        self.changes[port].pop_if(|last| last.clock == clock);
        if self.changes[port].last().is_none_or(|last| last.fields != fields) {
            self.changes[port].push(Change { clock, fields });
        }
    }

    /// A copy for an engine to fill in with the outputs that it sees.
    pub(super) fn inputs_only(&self) -> Self {
        let mut inputs = Self { clocks: self.clocks, ..Self::new(&self.ports) };
        for (index, _) in self.ports_going(Direction::In) {
            inputs.changes[index] = self.changes[index].clone();
        }
        inputs
    }

    pub(super) fn ports(&self) -> &[Port] {
        &self.ports
    }

    pub(super) fn ports_going(&self, way: Direction) -> impl Iterator<Item = (usize, &Port)> {
        self.ports.iter().enumerate().filter(move |(_, port)| port.direction == way)
    }

    /// Changes on the ports that go one way, earliest first, each with its port's index.
    pub(super) fn changes_going(&self, way: Direction) -> Vec<(usize, &Change)> {
        let of_port = |(port, _)| self.changes_of(port).iter().map(move |change| (port, change));
        let mut changes: Vec<_> = self.ports_going(way).flat_map(of_port).collect();
        changes.sort_by_key(|(_, change)| change.clock);
        changes
    }

    fn changes_of(&self, port: usize) -> &[Change] {
        &self.changes[port]
    }

    fn fields(&self, port: usize, clock: usize) -> &[Field] {
        let changes = self.changes_of(port);
        let so_far = &changes[..changes.partition_point(|change| change.clock <= clock)];
        so_far.last().map_or(&[], |change| &change.fields)
    }
}

/// Leaves the values out, since the key is among them.
impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").field("clocks", &self.clocks).finish_non_exhaustive()
    }
}

/// The first output that differed.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// Rising edges since power-up.
    pub clock: usize,
    /// The port, followed by `[i]` for field i of several.
    pub signal: String,
    /// The reference's value.
    pub expected: i64,
    /// `None` for X or Z.
    pub observed: Option<i64>,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { clock, signal, expected, observed } = self;
        let observed = observed.map_or("X".to_owned(), |value| value.to_string());
        write!(f, "clock {clock}: `{signal}` is {observed}, expected {expected}")
    }
}

fn field_count(port: &Port) -> usize {
    (port.bits / port.field_bits) as usize
}

fn field_name(port: &Port, field: usize) -> String {
    match field_count(port) {
        1 => port.name.clone(),
        _ => format!("{}[{field}]", port.name),
    }
}

/// `metric` is the only signed output.
fn number(port: &Port, bits: u64) -> i64 {
    if port.name == "metric" { i64::from(bits as i32) } else { bits as i64 }
}
