//! The firstpath hardware.
