//! Resources and timing of a top.
