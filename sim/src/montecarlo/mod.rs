//! Scenarios and their trials.
