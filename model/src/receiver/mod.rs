//! From samples to a secure timestamp.
