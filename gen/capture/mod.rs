//! Recordings: their packets as tables, JSON and plots, and synthetic ones.
