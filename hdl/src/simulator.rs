//! Runs a top in rust-hdl itself, with no outside tool.

use firstpath_model::CoreParams;
use rust_hdl_core::prelude::Block;

use crate::ports::TopBlock;
use crate::signal::clock_edge;
use crate::{Error, Port, Top};

/// Each pass carries a change through one more wire. The deepest logic here is far shorter.
const MAX_PASSES: usize = 200;

/// A top, from power-up.
pub struct Simulator {
    block: Box<dyn TopBlock>,
    ports: Vec<Port>,
}

impl Simulator {
    pub fn new(core: &CoreParams, top: Top) -> Result<Self, Error> {
        let mut block = top.build(core)?;
        settle(&mut *block);
        Ok(Self { ports: block.ports(), block })
    }

    /// Every port but the clock. A port's place here is its index in `set` and `get`.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// Sets an input for the next edge, one value a field. Each wraps to the field's width.
    pub fn set(&mut self, port: usize, fields: &[i64]) {
        self.block.pins(port).set(fields);
    }

    /// A port's fields after the last edge.
    pub fn get(&mut self, port: usize) -> Vec<i64> {
        self.block.pins(port).get()
    }

    /// One rising edge.
    pub fn clock(&mut self) {
        clock(&mut *self.block);
    }
}

pub(crate) fn clock(block: &mut dyn Block) {
    settle(block);
    clock_edge(block);
    settle(block);
}

pub(crate) fn settle(block: &mut dyn Block) {
    let settled = (0..MAX_PASSES).any(|_| {
        block.update_all();
        !block.has_changed()
    });
    assert!(settled, "the design has a loop with no register");
}
