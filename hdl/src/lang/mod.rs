//! The language in which blocks are written, on top of rust-hdl, and its Verilog printer.

#[cfg(test)]
pub mod bench;
pub mod circuit;
mod clock;
pub mod interface;
pub mod join;
pub mod notes;
mod ports;
pub mod print;
mod signal;

pub use clock::{clock, rising_edge, settle};
pub use ports::{Direction, Member, Pins, Port, Ports};
pub use rust_hdl_core::prelude::{Block, Logic, Probe};

/// It leaves out rust-hdl's own signal types, which the printer refuses.
pub mod prelude {
    pub use firstpath_hdl_macros::{Block, logic};
    pub use rust_hdl_core::logic;
    pub use rust_hdl_core::prelude::{Atom, Logic, Verilog, ast, hdl_gen};

    pub(crate) use super::interface::interface;
    pub use super::interface::{Flags, Settings};
    pub use super::join::Wires;
    pub use super::notes::Title;
    pub(crate) use super::notes::comment;
    pub use super::signal::{
        AsIndex, Bus, Const, Flag, In, Num, Out, OutReg, Reg, Role, Signal, Slices, Value, Wire,
        bits_for, constant, flag, only_if, option, signed, signed_cast, unsigned, unsigned_cast,
    };
}
