//! Runs a top in rust-hdl itself, with no outside tool.

use firstpath_model::CoreParams;
use rust_hdl_core::prelude::{Atom, VCDValue};

use crate::lang::{Block, Pins, Ports, Probe, clock, print, settle};
use crate::{Error, Port, Top};

/// A top, from power-up.
pub struct Simulator {
    block: Box<dyn Ports>,
    ports: Vec<Port>,
}

impl Simulator {
    /// Builds `top` for `core`.
    pub fn new(core: &CoreParams, top: Top) -> Result<Self, Error> {
        let mut block = top.build(core)?;
        settle(&mut *block);
        Ok(Self { ports: print::ports(&*block), block })
    }

    /// Every port but the clock. A port's place here is its index in `set` and `get`.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// Sets an input for the next edge, one value a field. Each wraps to the field's width.
    pub fn set(&mut self, port: usize, fields: &[i64]) {
        self.pins(port).set(fields);
    }

    /// A port's fields after the last edge.
    pub fn get(&mut self, port: usize) -> Vec<i64> {
        self.pins(port).get()
    }

    /// The signals inside at `paths`, which are named as in the Verilog, with dots between names.
    #[doc(hidden)]
    pub fn peek(&self, paths: &[&str]) -> Vec<Peeked> {
        let found = vec![Peeked::default(); paths.len()];
        let mut peek = Peek { paths, found, scope: String::new(), lengths: Vec::new(), bus: None };
        if !paths.is_empty() {
            self.block.accept("", &mut peek);
        }
        peek.found
    }

    /// One rising edge.
    pub fn clock(&mut self) {
        clock(&mut *self.block);
    }

    fn pins(&mut self, port: usize) -> &mut dyn Pins {
        self.block.pins(&self.ports[port].name).expect("a block has the ports that it lists")
    }
}

/// A signal inside a top. It has no fields if there is none of that name.
#[derive(Clone, Debug, Default)]
pub struct Peeked {
    pub field_bits: u32,
    pub fields: Vec<i64>,
}

struct Peek<'a> {
    paths: &'a [&'a str],
    found: Vec<Peeked>,
    /// The path of the block being visited, with a dot after each name.
    scope: String,
    /// Its length outside each open block.
    lengths: Vec<usize>,
    /// The open bus, and which of the paths names it.
    bus: Option<Option<usize>>,
}

impl Peek<'_> {
    fn wanted(&self, name: &str) -> Option<usize> {
        let name = print::without_interface(name);
        self.paths.iter().position(|path| path.strip_prefix(&self.scope) == Some(name))
    }
}

impl Probe for Peek<'_> {
    fn visit_start_scope(&mut self, name: &str, _: &dyn Block) {
        self.lengths.push(self.scope.len());
        if !name.is_empty() {
            self.scope.extend(name.chars().map(|c| if c == '$' { '_' } else { c }).chain(['.']));
        }
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.bus = Some(self.wanted(name));
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let Some(index) = self.bus.unwrap_or_else(|| self.wanted(name)) else { return };
        if let VCDValue::String(digits) = atom.vcd() {
            self.found[index].field_bits = atom.bits() as u32;
            self.found[index].fields.extend(digits.parse::<i64>());
        }
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.bus = None;
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.scope.truncate(self.lengths.pop().unwrap_or(0));
    }
}
