//! What is proved of a `[radio]`'s tops.

mod clocks;
mod paths;
pub mod proofs;
pub mod suite;
#[cfg(test)]
mod tests;
