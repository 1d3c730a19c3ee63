//! The prover's machinery. All that it knows of a design comes in a [`proof::Proof`] and its
//! [`proof::Suite`].

mod aig;
pub mod fault;
pub mod flow;
pub mod formal;
mod graph;
pub mod harness;
pub mod job;
mod models;
mod netlist;
pub mod proof;
pub mod rtl;
mod simulate;
pub mod source;
pub mod structure;
pub mod subject;
pub mod template;
pub mod verdict;
mod waveform;
pub mod yosys;
