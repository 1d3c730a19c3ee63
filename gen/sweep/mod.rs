//! Many cores, each one's size against its sensitivity.
