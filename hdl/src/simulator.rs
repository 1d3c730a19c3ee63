//! Runs a top in rust-hdl itself, with no outside tool.

use firstpath_model::CoreParams;

use crate::lang::{Pins, Ports, clock, print, settle};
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

    /// One rising edge.
    pub fn clock(&mut self) {
        clock(&mut *self.block);
    }

    fn pins(&mut self, port: usize) -> &mut dyn Pins {
        self.block.pins(&self.ports[port].name).expect("a block has the ports that it lists")
    }
}
