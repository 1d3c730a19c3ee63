//! The model's blocks against the wires inside the Verilog.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use firstpath_model::CoreParams;
use firstpath_model::radio::rx::Probe;

use super::check::Difference;
use super::wires::{ROWS_PER_FLAG, Rows, WATCHED, Watched, When};
use crate::cosim::live::{Change, Device};
use crate::cosim::trace::Field;
use crate::formats::input::Result;

/// The model starts from power-up, and the gates from idling. By this clock they are alike.
const FIRST_CLOCK: u64 = 32;

impl Watched {
    fn value_paths(&self) -> impl Iterator<Item = String> {
        self.wires.iter().map(|wire| format!("{}.{wire}", self.scope))
    }

    fn paths(&self) -> impl Iterator<Item = String> {
        let control = match self.when {
            When::Always(_) => vec![],
            When::With(strobe) | When::After(strobe) => vec![strobe],
            When::Table(ready, Rows::One) => ready.into(),
            When::Table(ready, Rows::Written { write, index }) => [ready, &[write, index]].concat(),
            When::Table(ready, Rows::Lanes { used }) => [ready, &[used]].concat(),
        };
        self.value_paths().chain(control.into_iter().map(String::from))
    }
}

pub(super) fn paths() -> Vec<String> {
    WATCHED.iter().flat_map(Watched::paths).collect::<BTreeSet<_>>().into_iter().collect()
}

struct Wire {
    path: String,
    field_bits: u32,
    fields: Vec<Field>,
    changes: VecDeque<Change>,
}

struct Wires(Vec<Wire>);

impl Wires {
    fn place(&self, path: &str) -> Option<usize> {
        self.0.binary_search_by(|wire| wire.path.as_str().cmp(path)).ok()
    }

    fn fields(&self, path: &str) -> &[Field] {
        self.place(path).map_or(&[], |place| &self.0[place].fields)
    }

    /// X counts as high, so that it is not passed over.
    fn is_high(&self, path: &str) -> bool {
        self.fields(path) != [Some(0)]
    }
}

/// A field as it was seen: its wire, its place there, and its bits.
type Seen = (usize, usize, Field);

/// One block's output in the model and in the gates.
struct Pair {
    watched: &'static Watched,
    wires: Vec<usize>,
    /// What the gates have yet to show, and the clock on which the model gave the last of it.
    expected: VecDeque<Vec<i32>>,
    expected_clock: u64,
    /// The strobe was high on the last clock.
    pulsed: bool,
    written: BTreeMap<usize, Vec<Seen>>,
}

pub(super) struct Probes {
    wires: Wires,
    pairs: Vec<Pair>,
    core: CoreParams,
}

impl Probes {
    /// Follows each block whose wires `device` has.
    pub fn watch(device: &mut Device, core: &CoreParams) -> Self {
        let mut wires = Wires(Vec::new());
        for path in paths() {
            if device.has(&path) {
                device.watch(&path);
                let field_bits = device.field_bits(&path);
                wires.0.push(Wire { path, field_bits, fields: vec![], changes: VecDeque::new() });
            }
        }
        let whole = WATCHED.iter().filter(|it| it.paths().all(|path| wires.place(&path).is_some()));
        let pairs = whole.map(|watched| Pair {
            watched,
            wires: watched.value_paths().filter_map(|path| wires.place(&path)).collect(),
            expected: VecDeque::new(),
            expected_clock: 0,
            pulsed: false,
            written: BTreeMap::new(),
        });
        Self { pairs: pairs.collect(), wires, core: *core }
    }

    /// The blocks that cannot be seen.
    pub fn hidden(&self) -> Vec<&'static str> {
        let is_hidden = |block: &&str| self.pairs.iter().all(|pair| pair.watched.block != *block);
        let mut blocks: Vec<_> = WATCHED
            .iter()
            .filter(|it| it.is_in(&self.core))
            .map(|it| it.block)
            .filter(is_hidden)
            .collect();
        blocks.dedup();
        blocks
    }

    pub fn fetch(&mut self, device: &mut Device) -> Result<()> {
        for wire in &mut self.wires.0 {
            wire.changes.extend(device.changes_or_x(&wire.path)?);
        }
        Ok(())
    }

    pub fn expect(&mut self, probe: Probe, clock: u64) {
        for pair in self.pairs.iter_mut().filter(|pair| pair.watched.probe == probe.block) {
            // A table that was dropped, by a stop, makes way for the next.
            if matches!(pair.watched.when, When::Table(..)) && pair.expected_clock != clock {
                pair.expected.clear();
            }
            pair.expected.push_back(probe.values.into());
            pair.expected_clock = clock;
        }
    }

    /// Takes the wires on `clock`, which counts from the device's `first_clock`.
    pub fn compare(&mut self, first_clock: u64, clock: u64) -> Option<Difference> {
        for wire in &mut self.wires.0 {
            while let Some(change) = wire.changes.pop_front_if(|it| it.clock <= first_clock + clock)
            {
                wire.fields = change.fields;
            }
        }
        self.pairs.iter_mut().find_map(|pair| {
            let what = pair.compare(&self.wires, self.core.lanes as usize, clock)?;
            Some(Difference { block: pair.watched.block, clock, what })
        })
    }
}

impl Pair {
    fn compare(&mut self, wires: &Wires, lanes: usize, clock: u64) -> Option<String> {
        let own = &self.wires;
        // Of each wire's fields, share `index` of `count(wire)`.
        let share = |index: usize, count: &dyn Fn(&Wire) -> usize| -> Vec<Seen> {
            let of_wire = |&place: &usize| {
                let wire = &wires.0[place];
                let size = wire.fields.len() / count(wire);
                (index * size..(index + 1) * size).map(move |at| (place, at, wire.fields[at]))
            };
            own.iter().flat_map(of_wire).collect()
        };
        let whole = || share(0, &|_| 1);
        match self.watched.when {
            When::Always(late_clocks) => {
                let expected = self.expected.pop_front_if(|_| clock >= late_clocks)?;
                differs(wires, &whole(), &expected).filter(|_| clock >= FIRST_CLOCK + late_clocks)
            }
            When::With(strobe) | When::After(strobe) => {
                let is_with = matches!(self.watched.when, When::With(_));
                let is_high = wires.is_high(strobe);
                let was_high = std::mem::replace(&mut self.pulsed, is_high);
                if !(if is_with { is_high } else { was_high }) {
                    let is_overdue = !self.expected.is_empty() && clock > self.expected_clock + 4;
                    let missing = is_overdue.then(|| format!("`{strobe}` did not pulse"));
                    let zeros = vec![0; if is_with { own.len() } else { 0 }];
                    return missing.or_else(|| differs(wires, &whole(), &zeros));
                }
                match self.expected.pop_front() {
                    Some(expected) => differs(wires, &whole(), &expected),
                    None => Some(format!("`{strobe}` pulsed, and should not have")),
                }
            }
            When::Table(ready, ref rows) => {
                if let Rows::Written { write, index } = *rows
                    && let Some(flag) = wires.fields(write).iter().position(|&it| it == Some(1))
                    && let [Some(index)] = *wires.fields(index)
                {
                    self.written.insert(flag * ROWS_PER_FLAG + index as usize, whole());
                }
                if self.expected.is_empty() || !ready.iter().all(|path| wires.is_high(path)) {
                    return None;
                }
                let seen: BTreeMap<usize, Vec<Seen>> = match *rows {
                    Rows::One => [(0, whole())].into(),
                    Rows::Written { .. } => self.written.clone(),
                    Rows::Lanes { used } => {
                        let used = (0..lanes).filter(|&lane| wires.fields(used)[lane] == Some(1));
                        // A lone lane's paths have the strongest after its own.
                        let count = |wire: &Wire| match self.watched.probe {
                            "picker" => wire.fields.len(),
                            _ => lanes,
                        };
                        used.map(|lane| share(lane, &count)).enumerate().collect()
                    }
                };
                self.expected.drain(..).enumerate().find_map(|(row, expected)| {
                    let what = differs(wires, seen.get(&row)?, &expected)?;
                    Some(if matches!(rows, Rows::Written { .. }) {
                        format!("row {row} of {what}")
                    } else {
                        what
                    })
                })
            }
        }
    }
}

fn differs(wires: &Wires, seen: &[Seen], expected: &[i32]) -> Option<String> {
    seen.iter().zip(expected).find_map(|(&(wire, at, bits), &expected)| {
        let Wire { path, field_bits, fields, .. } = &wires.0[wire];
        let spare_bits = u64::BITS - field_bits;
        // In the model's sign, as the Verilog's bits have none.
        let seen = bits.map(|bits| match expected < 0 {
            true => (bits << spare_bits) as i64 >> spare_bits,
            false => bits as i64,
        });
        (seen != Some(expected.into())).then(|| {
            let index = if fields.len() > 1 { format!("[{at}]") } else { String::new() };
            let seen = seen.map_or("X".into(), |value| value.to_string());
            format!("`{path}{index}` is {seen}, expected {expected}")
        })
    })
}
