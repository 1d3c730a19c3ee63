//! A vector as traffic on the buses of `NAME_axi`.

mod bench;
mod map;
mod script;

pub(crate) use bench::reference;
pub use script::testbench_script;
