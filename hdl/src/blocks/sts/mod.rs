//! The STS generator: AES-128 in counter mode, at one block in 128 clocks.

mod aes;
mod generator;
mod key_schedule;
mod key_store;
mod mix_columns;
mod sbox;

pub use generator::Generator;
