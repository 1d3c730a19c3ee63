//! Synthesis for Xilinx parts.
