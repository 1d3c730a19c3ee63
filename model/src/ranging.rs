//! Double-sided two-way ranging.
