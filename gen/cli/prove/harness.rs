//! Fits a harness to one design and one lane.
//!
//! `NAME_` becomes the modules' prefix and `lanes_LANE` the lane's instance. A line that ends in
//! `// each of N` is repeated with `#` from 0 to N - 1. A harness names signals inside `dut` and
//! `twin` by their paths, which Icarus understands and Yosys must be told about.

use std::collections::BTreeMap;
use std::fmt::Write;

use firstpath_hdl::registers;
use firstpath_model::CoreParams;

use super::catalog::Proof;
use super::rtl::Rtl;

const CHECKS: &str = include_str!("harness/checks.vh");
const HEAD: &str = "module harness (input wire clk);\n";
const INCLUDES: &[(&str, &str)] = &[
    ("axi_inputs.vh", include_str!("harness/axi_inputs.vh")),
    ("axi_traffic.vh", include_str!("harness/axi_traffic.vh")),
    ("core_inputs.vh", include_str!("harness/core_inputs.vh")),
    ("core_traffic.vh", include_str!("harness/core_traffic.vh")),
    ("packet.vh", include_str!("harness/packet.vh")),
];

pub struct Harness {
    /// For Icarus.
    pub simulated: String,
    /// For Yosys, with each path as a wire that the script connects after flattening.
    pub formal: String,
    pub probes: Vec<String>,
    /// Each signal of the design that the proof drives, its width, and the wire that drives it.
    pub cuts: Vec<(String, usize, String)>,
    /// Registers that the twin reads from `dut`, while a lemma holds its own equal to them.
    pub shared: Vec<String>,
}

impl Harness {
    pub fn new(proof: &Proof, rtl: &Rtl, core: &CoreParams, lane: u32) -> Self {
        let shared = shared_registers(proof, rtl);
        let lemmas: String = shared
            .iter()
            .map(|path| format!("  `LEMMA(same_{}, twin.{path} == dut.{path})\n", probe(path)))
            .collect();
        let text = expand(proof.harness, core)
            .replace("endmodule", &(lemmas + "endmodule"))
            .replace("lanes_LANE", &format!("lanes_{lane}"))
            .replace("NAME_", &format!("{}_", rtl.prefix));
        let bits = |path: &str| rtl.signal_bits(proof.module, path.split_once('.')?.1);

        let mut probes = BTreeMap::new();
        let probed = replace_paths(&text, &mut |path| {
            bits(path).map(|bits| probes.insert(path.to_owned(), bits)).is_some()
        });
        let declarations: String = (probes.iter())
            .map(|(path, bits)| format!("  wire [{}:0] {};\n", bits - 1, probe(path)))
            .collect();
        let cuts = (text.lines())
            .filter_map(|line| {
                let line = line.trim();
                let arguments = line.strip_prefix("`CUT(").or(line.strip_prefix("`ABSTRACT("))?;
                let (signal, source) = arguments.strip_suffix(')')?.split_once(", ")?;
                Some((signal.to_owned(), bits(signal).unwrap_or(1), source.to_owned()))
            })
            .collect();

        let options = [
            ("HAS_TAPS", core.cancel_taps > 0),
            ("HAS_PAIRS", core.cancel_taps > 1),
            ("HAS_ENERGY_RULE", core.energy_rule),
        ];
        let defines: String =
            options.iter().filter(|it| it.1).map(|it| format!("`define {}\n", it.0)).collect();
        let head = format!("{HEAD}{}", parameters(rtl, core, lane));
        Self {
            simulated: format!("{CHECKS}{defines}\n{}", text.replacen(HEAD, &head, 1)),
            formal: format!(
                "{CHECKS}{defines}\n{}",
                probed.replacen(HEAD, &(head + &declarations), 1)
            ),
            probes: probes.into_keys().collect(),
            cuts,
            shared,
        }
    }
}

/// All but those that a `MAY_DIFFER` line names by the end of their path, or with `*` by any part.
fn shared_registers(proof: &Proof, rtl: &Rtl) -> Vec<String> {
    let lists = proof.harness.lines().filter_map(|line| line.trim().strip_prefix("`MAY_DIFFER(\""));
    let patterns: Vec<&str> =
        lists.flat_map(|list| list.trim_end_matches("\")").split(' ')).collect();
    let may_differ = |path: &str| {
        (patterns.iter())
            .any(|it| it.strip_suffix('*').map_or(path.ends_with(it), |part| path.contains(part)))
    };
    let mut shared = rtl.registers(proof.module);
    shared.retain(|path| !patterns.is_empty() && !may_differ(path));
    shared
}

/// Brings in the includes and repeats the lines that ask for it.
fn expand(text: &str, core: &CoreParams) -> String {
    let mut expanded = String::new();
    for line in text.lines() {
        let included = |name: &str| line.trim() == format!("`include \"{name}\"");
        if let Some((_, text)) = INCLUDES.iter().find(|include| included(include.0)) {
            expanded += &expand(text, core);
        } else if let Some((line, count)) = line.split_once(" // each of ") {
            let count = match count {
                "LANES" => core.lanes,
                "PAIRS" => core.cancel_taps / 2,
                number => number.parse().expect("a harness repeats by a number, LANES or PAIRS"),
            };
            for index in 0..count {
                let _ = writeln!(expanded, "{}", line.replace('#', &index.to_string()));
            }
        } else {
            let _ = writeln!(expanded, "{line}");
        }
    }
    expanded
}

/// The harness's wire for a path.
pub fn probe(path: &str) -> String {
    path.replace(['.', '['], "__").replace(']', "")
}

/// Replaces each path that `exists` with its [`probe`]. A memory's word takes its index with it.
fn replace_paths(text: &str, exists: &mut dyn FnMut(&str) -> bool) -> String {
    let in_path = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
    let (mut probed, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(in_path) {
        probed += &rest[..start];
        rest = &rest[start..];
        let plain = rest.find(|c| !in_path(c)).unwrap_or(rest.len());
        let indexed =
            rest[plain..].starts_with('[').then(|| rest.find(']')).flatten().map(|end| end + 1);
        let is_path = rest.starts_with("dut.") || rest.starts_with("twin.");
        let known = indexed.into_iter().chain([plain]).find(|&end| is_path && exists(&rest[..end]));
        let (name, after) = rest.split_at(known.unwrap_or(plain));
        probed += &if known.is_some() { probe(name) } else { name.into() };
        rest = after;
    }
    probed + rest
}

fn parameters(rtl: &Rtl, core: &CoreParams, lane: u32) -> String {
    let mut values = vec![
        ("LANE", lane),
        ("LANES", core.lanes),
        ("SAMPLE_BITS", core.sample_bits),
        ("WEIGHT_BITS", core.weight_bits),
        ("CANCEL_BITS", core.cancel_bits()),
        ("CLAMP_BITS", core.clamp_bits),
        ("RESIDUAL_BITS", rtl.signal_bits("weight", "residual").unwrap_or(2) as u32 / 2),
        ("PAIRS", core.cancel_taps / 2),
        ("LIMIT", core.clamp_limit() as u32),
        ("ENERGY_RULE", core.energy_rule.into()),
        ("LANE_BASE", registers::LANE_BASE),
        ("LANE_STRIDE", registers::LANE_STRIDE),
    ];
    for register in registers::GLOBAL.iter().chain(registers::LANE) {
        values.push((register.name, register.offset));
        values.extend(register.fields.iter().map(|field| (field.name, field.lowest_bit)));
    }
    values.iter().map(|(name, value)| format!("  localparam {name} = {value};\n")).collect()
}
