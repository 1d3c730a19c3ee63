//! The register map, in the terms that the generated files share.

use firstpath_hdl::registers::{self, Access, Field, Map, Register};
use firstpath_model::CoreParams;

/// A core's lane registers, with its arrays at their full length however few words it has.
pub fn lane_registers(core: &CoreParams) -> Vec<Register> {
    let mut longest = *core;
    longest.cancel_taps = 64;
    registers::lane(&longest)
}

/// Every register that `map` has in some core, with its arrays at their longest.
pub fn fullest(map: &Map) -> Vec<Register> {
    let mut core = CoreParams::for_radio();
    core.lanes = 8;
    map.registers(&core)
}

/// The fields whose values have names, each with its register.
pub fn enumerated(registers: &[Register]) -> impl Iterator<Item = (&Register, &Field)> {
    let fields = registers.iter().flat_map(|it| it.fields.iter().map(move |field| (it, field)));
    fields.filter(|(_, field)| !field.named_values().is_empty())
}

/// What a field's named values are known as together, such as `FAULT`.
pub fn enum_name(field: &Field) -> &'static str {
    field.name.trim_start_matches("RESULT_")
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
