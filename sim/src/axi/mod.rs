//! Vectors through the AXI top's buses.
