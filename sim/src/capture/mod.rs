//! Profiles, and captures through the receiver.
