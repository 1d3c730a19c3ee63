//! The files that come from the register map.
