//! The manual's clock counts and code are the hardware's own.

use std::fs;

use firstpath_hdl::{Top, emit, latency};
use firstpath_model::CoreParams;

use crate::common::repo;

fn read(path: &str) -> String {
    fs::read_to_string(repo(path)).unwrap()
}

/// Each statement of the manual that `latency` does not bear out, with `more` clocks in the clamp.
fn untrue_counts(more: u32) -> Vec<String> {
    let (energy, mut plain) = (CoreParams::default(), CoreParams::default());
    plain.energy_rule = false;
    let [test, plain_test] = [&energy, &plain].map(latency::comparator_clocks);
    let [done, plain_done] = [&energy, &plain].map(|core| latency::verdict_clocks(core) + more);
    let statements = [
        ("design", format!("`sts/` | {} |", latency::STS_CLOCKS)),
        ("design", format!("selector.rs` | {} |", latency::SELECTOR_CLOCKS)),
        ("design", format!("canceller.rs` | {} |", latency::CANCELLER_CLOCKS)),
        ("design", format!("weight.rs` | {} |", latency::WEIGHT_CLOCKS)),
        ("design", format!("clamp.rs` | {} |", latency::CLAMP_CLOCKS + more)),
        ("design", format!("accumulator.rs` | {} |", latency::ACCUMULATOR_CLOCKS)),
        ("design", format!("comparator.rs` | {test}, or {plain_test} without")),
        ("design", format!("sums {} clocks after", latency::SUM_CLOCKS + more)),
        ("core", format!("sign | 0 | 1 | 0 | {plain_done} |")),
        ("core", format!("| 31 | 1 | 97 | {done} |")),
        ("core", format!(" T+{done} ")),
        ("core", format!("at T + {plain_done}.")),
        ("core", format!(" W+{} ", latency::TAP_SETTLE_CLOCKS)),
        ("core", format!("rises {} clocks after", latency::STS_SETTLE_CLOCKS)),
    ];
    let missing =
        |(page, words): &(&str, String)| !read(&format!("docs/{page}.md")).contains(words);
    statements.into_iter().filter(missing).map(|(page, words)| format!("{page}: {words}")).collect()
}

#[test]
fn the_manual_gives_the_blocks_own_latencies() {
    assert_eq!(untrue_counts(0), [""; 0]);
    assert_eq!(untrue_counts(1).len(), 6, "a slower clamp outdates these");
}

#[test]
fn the_walk_through_quotes_the_real_block() {
    let design = emit("firstpath", &CoreParams::default(), Top::Core).unwrap();
    let verilog = design.modules.into_iter().find(|it| it.name == "firstpath_weight").unwrap().text;
    let [source, test] =
        ["weight", "tests"].map(|it| read(&format!("hdl/src/blocks/lane/{it}.rs")));
    let page = read("docs/contributing.md");
    let quotes: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    assert_eq!(quotes.len(), 3);
    for (quote, original) in quotes.into_iter().zip([source, verilog, test]) {
        assert!(original.contains(quote.split_once('\n').unwrap().1), "outdated:\n{quote}");
    }
}
