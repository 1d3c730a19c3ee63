//! The register map, in the terms that the generated files share.

use firstpath_hdl::registers::{self, Access, Field, Register};
use firstpath_model::CoreParams;

/// A core's lane registers, with its arrays at their full length however few words it has.
pub fn lane_registers(core: &CoreParams) -> Vec<Register> {
    let mut longest = *core;
    longest.cancel_taps = 64;
    registers::lane(&longest)
}

/// A field's name without its register's.
pub fn short_name(register: &Register, field: &Field) -> &'static str {
    &field.name[register.name.len() + 1..]
}

pub fn access(register: &Register) -> &'static str {
    match register.access {
        Access::ReadOnly => "read-only",
        Access::WriteOnly => "write-only",
        _ => "read-write",
    }
}
