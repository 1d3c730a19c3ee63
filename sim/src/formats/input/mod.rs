//! The one reader of text: encodings, TOML tables, hex and rho, and errors that show the place.
//!
//! ```
//! use firstpath_sim::input::{self, Document};
//!
//! let document = Document::parse("demo.toml", "trials = 1e4\n[core]\nclamp_bits = 1\n")?;
//! let root = document.root(&["trials", "core"])?;
//! assert_eq!(root.require::<u64>("trials")?, 10_000);
//! assert!(input::core(&root)?.is_sign());
//! # Ok::<(), input::Error>(())
//! ```

mod keys;
mod kind;
mod order;
mod scalar;
mod shared;
mod table;
mod text;
mod value;

pub(crate) use crate::error::quoted;
pub use crate::error::{Error, Result};
#[doc(hidden)]
pub use keys::Keys;
pub use order::WordOrder;
pub(crate) use scalar::hex;
pub use scalar::{choose, hex128, number, rho};
pub use shared::{
    CORE_KEYS, STS_KEYS, core, core_keys, core_over, core_toml, core_with_radio, key, layout,
    radio, v,
};
pub(crate) use shared::{RADIO_KEYS, radio_over, radio_toml};
pub use table::{Document, Table};
pub use text::{decode, read_text};
pub use value::{FromValue, Value};
