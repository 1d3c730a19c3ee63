//! Formal proofs of the security properties, on the emitted Verilog.
