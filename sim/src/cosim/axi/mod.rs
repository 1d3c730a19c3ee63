//! A vector as traffic on the buses of `NAME_axi`.

mod map;
mod master;
mod model;
mod script;
mod traffic;

pub(super) use master::reference;
pub use script::testbench_script;
