//! Thresholds that bound false acceptance.
