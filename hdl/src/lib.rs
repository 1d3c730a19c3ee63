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

#![warn(missing_docs)]
// `hdl_gen` takes indexed loops and plain assignments only.
#![allow(clippy::needless_range_loop)]

// Each of these four uses only those above it.
mod lang;

mod parts;

mod blocks;

mod tops;

mod design;
#[doc(hidden)]
pub mod latency;
pub mod registers;
mod simulator;
mod standard;
mod widths;

pub use design::{Design, emit};
pub use lang::print::{Error, Module};
pub use lang::{Direction, Port};
pub use simulator::Simulator;
pub use tops::Top;

/// What a block needs: the language, the named constants, and the `[core]` that it is built for.
mod prelude {
    pub use firstpath_model::CoreParams;

    pub use crate::lang::prelude::*;
    pub use crate::standard::*;
    pub use crate::widths::*;
}
