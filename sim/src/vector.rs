//! The vector file.
