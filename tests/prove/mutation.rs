//! `make mutation`: how many random changes to a small core's Verilog do the checks catch?
//!
//! `MUTANTS` sets how many are drawn, and `SEED` which.

use std::collections::{BTreeMap, HashSet};

use firstpath::prove::Screen;
use firstpath_hdl::{Module, Top};
use firstpath_sim::formats::config::Config;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::common::{Run, Sandbox};
use crate::mutants::{Mutant, mutate, sites};

/// The smallest that has every block: two tables of taps, the last tap, and both options.
const CORE: &str = "format = 1\nname = \"radio\"\n[core]\nsample_bits = 4\ncancel_taps = 7\n\
    cancel_frac_bits = 1\nweight_bits = 3\nclamp_bits = 3\nsequential = true\nsecure_bus = true\n";

/// The proofs to try first, by the start of a module's name. The order only saves time.
const LIKELY: &[(&[&str], &[&str])] = &[
    (&["aes", "choice_4x16", "key_schedule", "mix_columns", "sbox", "ram_16x8"], &["cipher"]),
    (&["sts", "key_store", "ram_32x16"], &["stream"]),
    (&["selector", "sequencer", "shift_32x3", "delay_2x1"], &["alignment"]),
    (&["canceller", "echo", "tap_bank", "load", "ram"], &["canceller"]),
    (&["weight"], &["product"]),
    (&["clamp", "accumulator", "square", "delay"], &["range"]),
    (&["comparator", "crossing", "control", "settings"], &["accept", "settings"]),
    (&["axi", "commands", "results", "global_registers", "lane_registers"], &["result", "wiring"]),
    (&["core", "lane"], &["accept", "range", "canceller", "counter", "product", "alignment"]),
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

/// Whether `cosim` fails on the AXI top, which holds the others, when `module` has this text.
fn cosim_catches(module: &Module, text: &str) -> bool {
    let sandbox = Sandbox::new();
    sandbox.write("radio.toml", CORE);
    sandbox.firstpath(["generate", "radio.toml", "--out", "ip"]).ok();
    sandbox.write(&format!("ip/rtl/{}.v", module.name), text);
    sandbox.firstpath(["vector", "radio.toml", "--out", "v", "--segment-length", "16"]).ok();
    let files = std::fs::read_dir(sandbox.path("v")).unwrap().map(|entry| entry.unwrap().path());
    let vectors: Vec<_> =
        files.filter(|it| it.extension().is_some_and(|it| it == "toml")).collect();
    let mut cosim = sandbox.command();
    cosim.arg("cosim").args(&vectors).args(["--engine", "icarus", "--rtl", "ip", "--top", "axi"]);
    let run = Run::of(&mut cosim);
    assert!(matches!(run.code, Some(0 | 1)), "{run:?}");
    run.code == Some(1)
}

#[test]
#[ignore = "takes some minutes; `make mutation` runs it"]
fn mutation() {
    let sandbox = Sandbox::new();
    let config = Config::read(&sandbox.write("radio.toml", CORE)).unwrap();
    let design = firstpath::design::emit(&config, Top::Axi).unwrap();
    let screen = Screen::new(&config).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(setting("SEED", 1));
    let mut places = Vec::new();
    for module in &design.modules {
        places.extend(sites(&module.text, &mut random).into_iter().map(|line| (module, line)));
    }

    let (mut mutants, mut seen) = (Vec::<(&Module, Mutant)>::new(), HashSet::new());
    while (mutants.len() as u64) < setting("MUTANTS", 120) {
        let &(module, line) = places.choose(&mut random).unwrap();
        let is_new = |it: &Mutant| {
            it.apply(&module.text).trim() != module.text.trim()
                && seen.insert((&module.name, line, it.text.clone()))
                && screen.is_legal(&module.name, &it.apply(&module.text))
        };
        mutants
            .extend(mutate(&module.text, line, &mut random).filter(is_new).map(|it| (module, it)));
    }

    mutants.retain(|(module, mutant)| !mutant.is_respelling(&module.text));

    let catch = |(module, mutant): &(&Module, Mutant)| {
        let (name, text) = (&module.name["radio_".len()..], mutant.apply(&module.text));
        let likely = LIKELY.iter().find(|it| it.0.iter().any(|start| name.starts_with(start)));
        let by = (screen.catch(&module.name, &text, likely.map_or(&[], |it| it.1)).unwrap())
            .or_else(|| cosim_catches(module, &text).then_some("cosim"))
            .unwrap_or("SURVIVED");
        let old = module.text.lines().nth(mutant.line).unwrap().trim();
        println!("{by:10} {name}:{}  {old}  ->  {}", mutant.line + 1, mutant.text.trim());
        by
    };
    let mut counts = BTreeMap::<_, usize>::new();
    for by in mutants.iter().par_bridge().map(catch).collect::<Vec<_>>() {
        *counts.entry(by).or_default() += 1;
    }
    let (all, caught) = (mutants.len(), mutants.len() - counts.get("SURVIVED").unwrap_or(&0));
    println!("{counts:?}\nCaught {caught} of {all}, {:.0}%.", 100.0 * caught as f64 / all as f64);
    assert!(!counts.contains_key("cosim"), "the proofs miss a change that shows at the ports");
    assert!(caught > all / 2);
}
