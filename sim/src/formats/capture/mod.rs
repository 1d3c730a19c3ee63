//! Recordings through the receiver: profiles, keys, the scan of a file, annotations, and synthetic
//! captures.

mod annotate;
mod diagnose;
mod key;
mod profile;
mod scan;
mod scene;

pub use annotate::annotations;
pub use key::{KEY_VARIABLE, Secrets, WordOrder};
pub use profile::{EXAMPLE_PROFILE, Profile};
pub use scan::{Scan, Summary, scan, vector};
pub use scene::Scene;
