//! One vector through any engine.
