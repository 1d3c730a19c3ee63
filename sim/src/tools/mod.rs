//! Outside programs: finding and running them, their scratch folders, their cache, and Yosys. Every
//! call that only Unix has is here too.

mod cache;
mod dialogue;
mod interrupt;
mod positional;
mod scratch;
pub mod tool;
pub mod yosys;

pub use cache::cached;
pub use interrupt::clean_up_on_signals;
pub use scratch::Scratch;

pub(crate) use cache::digest;
pub(crate) use dialogue::Dialogue;
pub(crate) use positional::read_exact_at;
pub(crate) use scratch::move_all;
