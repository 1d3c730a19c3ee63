//! Channels, estimates, receivers and attacks for link simulation.
