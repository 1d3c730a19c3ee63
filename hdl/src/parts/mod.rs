//! Parts that any block may use. They know nothing of UWB.
//!
//! The four memories are the only literal Verilog. Each is written twice, for rust-hdl's simulator
//! and as the text that synthesis tools map to LUTs or block RAM, so co-simulation checks one against the other.

mod adder_tree;
mod axi_lite;
mod block_ram;
mod choice;
mod delay;
mod divider;
mod dot_product;
mod ram;
mod register_file;
mod rom;
mod saturate;
mod shift_register;

pub use adder_tree::AdderTree;
pub use axi_lite::{AxiLite, AxiLitePort};
pub use block_ram::BlockRam;
pub use choice::Choice;
pub use delay::Delay;
pub use divider::Divider;
pub use dot_product::DotProduct;
pub use ram::Ram;
pub use register_file::{radio_register_file, register_file};
pub use rom::Rom;
pub use saturate::Saturate;
pub use shift_register::ShiftRegister;
