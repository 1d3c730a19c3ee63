//! The firstpath hardware, described in rust-hdl, and a printer that turns it into exact Verilog.
//!
//! ```
//! use firstpath_hdl::{Top, emit};
//! use firstpath_model::CoreParams;
//!
//! let design = emit("radio", &CoreParams::default(), Top::Core)?;
//! assert_eq!(design.top, "radio_core");
//! assert!(design.modules.iter().any(|module| module.name == "radio_canceller"));
//! # Ok::<(), firstpath_hdl::Error>(())
//! ```

// `hdl_gen` takes indexed loops and plain assignments only.
#![allow(clippy::needless_range_loop)]

mod blocks;
mod constants;
mod design;
mod header;
mod memory;
mod ports;
mod print;
pub mod registers;
mod signal;
mod simulator;
mod title;
mod vivado;

pub use design::{Design, Error, Module, Top, emit};
pub use ports::{Direction, Port};
pub use simulator::Simulator;

/// What a block needs. It leaves out rust-hdl's own signal types, which the printer refuses.
mod prelude {
    pub use firstpath_model::CoreParams;
    pub use rust_hdl_core::prelude::{
        Atom, Logic, LogicBlock, Verilog, ast, block, hdl_gen, logic, probe,
    };

    pub use crate::constants::Constants;
    pub(crate) use crate::constants::constants;
    pub use crate::signal::{
        AsIndex, Bus, Const, Flag, In, Num, Out, OutReg, Reg, Slices, Wire, bits_for, constant,
        flag, option, signed, unsigned, unsigned_cast,
    };
    pub use crate::title::Title;
}
