//! The link simulator and its arithmetic, through the binary.

#[path = "../common/mod.rs"]
mod common;

mod arithmetic;
mod figures;
mod gates;
mod inputs;
mod saved;
mod simulate;
mod whole;

use common::{Run, Sandbox};

impl Sandbox {
    /// Simulates `scenario`, with further `flags`.
    fn simulate(&self, scenario: impl AsRef<[u8]>, flags: &str) -> Run {
        self.write("scenario.toml", scenario);
        self.run(&format!("simulate scenario.toml {flags}"))
    }
}

/// Panics unless `svg` is well formed, and gives its text.
fn svg_text(svg: &str) -> String {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
}
