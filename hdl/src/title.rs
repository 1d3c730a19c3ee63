//! The name and header of a block's Verilog module, which rust-hdl has no place for.

use rust_hdl_core::prelude::{Block, Logic, Probe};

/// Namespaces with these prefixes carry a title to the printer.
pub const NAME: &str = "@name ";
pub const PURPOSE: &str = "@purpose ";
pub const ATTRIBUTE: &str = "@attribute ";

/// Every block has one. Blocks that print differently need different names.
#[derive(Default)]
pub struct Title(Vec<String>);

impl Title {
    pub fn new(name: &str, purpose: &str) -> Self {
        Self(vec![format!("{NAME}{name}"), format!("{PURPOSE}{purpose}")])
    }

    /// Stops synthesis from merging the module into the logic around it.
    pub fn keep_hierarchy(mut self) -> Self {
        self.0.push(format!("{ATTRIBUTE}keep_hierarchy = \"yes\""));
        self
    }
}

impl Logic for Title {
    fn update(&mut self) {}
}

impl Block for Title {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _: &str, probe: &mut dyn Probe) {
        for note in &self.0 {
            probe.visit_start_namespace(note, self);
            probe.visit_end_namespace(note, self);
        }
    }
}
