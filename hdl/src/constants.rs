//! Lets a block's code name Rust constants, whose values `hdl_gen` does not record.

use rust_hdl_core::prelude::{Block, Logic, Probe};

use crate::signal::constant;

#[derive(Default)]
pub struct Constants(pub Vec<(&'static str, i64)>);

/// Each constant that a block's `update` names.
macro_rules! constants {
    ($($name:ident),* $(,)?) => {
        $crate::constants::Constants(vec![$((stringify!($name), $name as i64)),*])
    };
}

pub(crate) use constants;

impl Logic for Constants {
    fn update(&mut self) {}
}

impl Block for Constants {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _: &str, probe: &mut dyn Probe) {
        for &(name, value) in &self.0 {
            constant(value).accept(name, probe);
        }
    }
}
