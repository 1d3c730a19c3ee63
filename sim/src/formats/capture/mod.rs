//! Recordings through the receiver: profiles, keys, the scan of a file, annotations, and synthetic
//! captures.

mod annotate;
mod diagnose;
mod example_keys;
mod feed;
mod fira;
mod key;
mod key_list;
mod notes;
mod phy;
mod play;
mod profile;
mod scan;
mod scene;
mod scouts;
mod session;
mod words;

pub use crate::formats::input::WordOrder;
pub use annotate::annotations;
pub use key::{KEY_VARIABLE, Secrets, read_key};
pub use profile::{EXAMPLE_PROFILE, Profile};
pub use scan::{Scan, Summary, scan, vector};
pub use scene::{Scene, Sent};
pub(crate) use words::Words;
