//! How many random changes to the Verilog of a small core, and of a radio, do the
//! checks catch?
//!
//! `MUTANTS` sets how many are drawn, and `SEED` which.

use std::collections::{BTreeMap, HashSet};

use firstpath::prove::Screen;
use firstpath_hdl::Module;
use firstpath_sim::formats::config::Config;
use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::common::{Run, Sandbox};
use crate::mutants::{Mutant, mutate, sites};

/// The smallest that has every block: two tables of taps, the last tap, and both options.
const CORE: &str = "format = 1\nname = \"radio\"\n[core]\nsample_bits = 4\ncancel_taps = 7\n\
    cancel_frac_bits = 1\nweight_bits = 3\nclamp_bits = 3\nsequential = true\nsecure_bus = true\n";

/// The proofs to try first, by the start of a module's name. The order only saves time.
type Likely = &'static [(&'static [&'static str], &'static [&'static str])];
const LIKELY: Likely = &[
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

const RADIO: &str = "format = 1\nname = \"radio\"\n[core]\nsample_bits = 6\ncancel_taps = 3\n\
    lanes = 2\nsecure_bus = true\n[radio]\n";

/// The modules outside the core for whose logic the radio's proofs speak, by their whole names.
const RADIO_PATH: Likely = &[
    (&["radio", "host", "radio_axi_lite", "common_registers", "tx_registers"], &["radio_result"]),
    (&["tx_register_file"], &["radio_result"]),
    (&["rx", "rx_registers", "rx_register_file", "result_queue"], &["rx_result", "rx_wiring"]),
    (&["converter_streams"], &["rx_wiring"]),
    (&["duplex"], &["radio_wiring"]),
    (&["receiver", "window", "planner", "schedule", "shared_threshold"], &["plan"]),
    (&["attempt", "stamp", "earliest", "least"], &["stamp"]),
    (&["edge_lane"], &["edge"]),
    (&["headroom"], &["headroom"]),
    (&["front", "acquisition", "drift", "origin", "span"], &["coast"]),
    (&["slip"], &["slip"]),
    (&["beat_delay_259", "beat_delay_508", "beat_delay_2049", "edge_delay"], &["delay"]),
    (&["tx", "tx_shaper"], &["sending"]),
    (&["tx_control", "tx_schedule", "tx_framer", "tx_code"], &["departure"]),
];
/// So that the register files and the lists of ports do not swamp the small blocks.
const RADIO_LINES_OF_A_MODULE: usize = 40;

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

fn config(text: &str) -> Config {
    Config::read(&Sandbox::new().write("radio.toml", text)).unwrap()
}

fn short_name(module: &Module) -> &str {
    &module.name["radio_".len()..]
}

/// Legal changes to `modules`, each on one of at most `most_lines` lines of its module.
fn draw<'a>(
    screen: &Screen,
    modules: &[&'a Module],
    most_lines: usize,
    count: u64,
) -> Vec<(&'a Module, Mutant)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(setting("SEED", 1));
    let mut places = Vec::new();
    for &module in modules {
        let mut lines = sites(&module.text, &mut random);
        if lines.len() > most_lines {
            lines.shuffle(&mut random);
        }
        places.extend(lines.into_iter().take(most_lines).map(|line| (module, line)));
    }

    let (mut mutants, mut seen) = (Vec::<(&Module, Mutant)>::new(), HashSet::new());
    while (mutants.len() as u64) < setting("MUTANTS", count) {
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
    mutants
}

/// Prints what `catch` names for each mutant, and counts each name. Most must be caught.
fn tally(
    mutants: &[(&Module, Mutant)],
    catch: impl Fn(&Module, &str) -> Option<&'static str> + Sync,
) -> BTreeMap<&'static str, usize> {
    let report = |(module, mutant): &(&Module, Mutant)| {
        let by = catch(module, &mutant.apply(&module.text)).unwrap_or("SURVIVED");
        let (name, old) = (short_name(module), module.text.lines().nth(mutant.line).unwrap());
        println!("{by:15} {name}:{}  {}  ->  {}", mutant.line + 1, old.trim(), mutant.text.trim());
        by
    };
    let mut counts = BTreeMap::<_, usize>::new();
    for by in mutants.iter().par_bridge().map(report).collect::<Vec<_>>() {
        *counts.entry(by).or_default() += 1;
    }
    let (all, caught) = (mutants.len(), mutants.len() - counts.get("SURVIVED").unwrap_or(&0));
    println!("{counts:?}\nCaught {caught} of {all}, {:.0}%.", 100.0 * caught as f64 / all as f64);
    assert!(caught > all / 2);
    counts
}

#[test]
#[ignore = "slow"]
fn of_the_core() {
    let screen = Screen::new(&config(CORE)).unwrap();
    let counts = tally(&draw(&screen, &screen.modules(), usize::MAX, 120), |module, text| {
        let name = short_name(module);
        let likely = LIKELY.iter().find(|it| it.0.iter().any(|start| name.starts_with(start)));
        (screen.catch(&module.name, text, likely.map_or(&[], |it| it.1)).unwrap())
            .or_else(|| cosim_catches(module, text).then_some("cosim"))
    });
    assert!(!counts.contains_key("cosim"), "the proofs miss a change that shows at the ports");
}

#[test]
#[ignore = "slow"]
fn of_the_radio() {
    let screen = Screen::for_radio(&config(RADIO)).unwrap();
    let likely = |module: &Module| RADIO_PATH.iter().find(|it| it.0.contains(&short_name(module)));
    let mut modules = screen.modules();
    modules.retain(|module| likely(module).is_some());
    assert_eq!(modules.len(), RADIO_PATH.iter().map(|it| it.0.len()).sum::<usize>());
    tally(&draw(&screen, &modules, RADIO_LINES_OF_A_MODULE, 60), |module, text| {
        screen.catch(&module.name, text, likely(module).unwrap().1).unwrap()
    });
}
