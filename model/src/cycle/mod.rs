//! The core's ports, clock for clock.
