//! Makes one proof's harness for one design and one lane. `harness/checks.vh` explains its macros.
//!
//! A harness names signals inside `dut` and `twin` by their paths. Yosys does not follow those, so
//! each becomes a wire that the script connects after flattening.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use firstpath_model::CoreParams;

use super::models;
use super::netlist::{self, Port, is_clock};
use super::proof::Proof;
use super::rtl::Rtl;
use super::template::{Template, call};

const CHECKS: &str = include_str!("../harness/checks.vh");
const SBOX: &str = include_str!("../reference/sbox.v");

/// Unless the harness gives a `DEPTH`.
const DEPTH_CLOCKS: u32 = 3;

/// Registers that the first release named otherwise, with the high bits first.
const FORMER_NAMES: &[(&str, &[&str])] = &[
    ("pulse_delay.stages", &["pulse_delay"]),
    ("negative_delay.stages", &["negative_delay"]),
    ("beat_delay.stages", &["late_beat", "delayed_beat"]),
    ("gap_delay.stages", &["late_gap", "delayed_gap"]),
];

#[derive(Default)]
pub struct Harness {
    pub text: String,
    /// Modules that stand in for the design's own.
    pub models: String,
    /// Clocks of history that the induction may use.
    pub depth_clocks: u32,
    /// The claims and lemmas, in the order of the output `failing`.
    pub checks: Vec<String>,
    /// In the order of the register `reached`.
    pub covers: Vec<String>,
    /// Each wire of the harness that reads the design, its width, and the paths that it reads.
    pub probes: BTreeMap<String, (usize, String)>,
    /// Each signal of the design that the proof drives, and what drives it.
    pub cuts: Vec<(String, String)>,
    /// Registers that the twin reads from `dut`, while a lemma holds its own equal to them.
    pub shared: Vec<String>,
}

struct Builder<'a> {
    harness: Harness,
    template: &'a Template,
    rtl: &'a Rtl,
    module: &'a str,
    ports: Vec<Port>,
    links: HashMap<String, String>,
    traffic: HashMap<String, String>,
    may_differ: Vec<String>,
    assumes: bool,
    dice_bits: u32,
}

impl Harness {
    /// Fails with the name of a signal that a claim needs and the design lacks.
    pub fn new(proof: &Proof, rtl: &Rtl, core: &CoreParams, lane: u32) -> Result<Self, String> {
        let template = (proof.suite.template)(rtl, core, proof.module, lane);
        let models = rtl.memories.clone().unwrap_or_default();
        let mut builder = Builder {
            harness: Self { models, depth_clocks: DEPTH_CLOCKS, ..Self::default() },
            template: &template,
            rtl,
            module: proof.module,
            ports: rtl.ports(proof.module),
            links: HashMap::new(),
            traffic: HashMap::new(),
            may_differ: Vec::new(),
            assumes: false,
            dice_bits: 0,
        };
        let mut body = String::new();
        for statement in template.statements(&format!("{}.v", proof.harness)) {
            let statement = builder.roll_dice(&statement.replace("_LANE.", &format!("_{lane}.")));
            body += &builder.add(&statement.replace("full_LANE", &format!("full_{lane}")))?;
        }
        for path in builder.shared_registers() {
            let name = probe(&path);
            body += &builder.add(&format!("`LEMMA(same_{name}, twin.{path} == dut.{path})"))?;
            builder.harness.shared.push(path);
        }
        Ok(builder.finish(&body))
    }
}

impl Builder<'_> {
    /// Notes what a statement declares, and gives its Verilog.
    fn add(&mut self, statement: &str) -> Result<String, String> {
        let (name, arguments) = call(statement).unwrap_or_default();
        let verilog = match (name, &arguments[..]) {
            ("DEFINE", &[name, when, value, ref built @ ..]) => {
                let built = built.first().unwrap_or(&name);
                let name = name.trim_start_matches("dut.").replace('.', "_");
                let holds = format!("!({when}) || {built} == ({value})");
                return self.add(&format!("`CLAIM({name}_is_exact, {holds})"));
            }
            ("CLAIM" | "LEMMA", &[check, _]) => match self.probed(statement) {
                // To drop a lemma is safe: at worst the induction then fails.
                Err(_) if name == "LEMMA" => return Ok(String::new()),
                verilog => {
                    self.harness.checks.push(check.into());
                    verilog?
                }
            },
            ("ASSUME", &[holds]) => {
                self.assumes = true;
                format!("wire assumed = {};", self.probed(holds)?)
            }
            ("COVER", &[cover, _]) => {
                self.harness.covers.push(cover.into());
                self.probed(statement)?
            }
            ("LINK", &[link, path]) => {
                self.links.insert(link.into(), path.into());
                format!("wire [{}:0] {link} = {};", self.bits(path)? - 1, self.probed(path)?)
            }
            ("ABSTRACT", &[link]) => {
                let path = self.links[link].clone();
                let cut = self.add(&format!("`CUT({path}, any_{link})"))?;
                format!("{cut}`FREE({}, any_{link})", self.bits(&path)?)
            }
            ("ANY_BLOCK", paths) => {
                paths.iter().for_each(|path| self.abstract_block(path));
                format!("// These blocks' outputs are any values: {}", paths.join(", "))
            }
            ("CONSTANT", &[constant, path, ref own @ ..]) => {
                let value = self.rtl.constant(self.module, &path["dut.".len()..], constant);
                format!("localparam {} = {};", own.first().unwrap_or(&constant), value.unwrap_or(0))
            }
            ("STEER", &[path, value]) => {
                let (name, bits) = (probe(path).replace("dut__", ""), self.bits(path)?);
                let value = self.probed(&value.replace("ANY", &format!("any_{name}")))?;
                let cut = self.add(&format!("`CUT({path}, steered_{name})"))?;
                format!(
                    "{cut}`FREE({bits}, any_{name})\n\
                     wire [{}:0] steered_{name} = guided ? ({value}) : any_{name};",
                    bits - 1
                )
            }
            ("CUT", &[path, source]) => {
                let top_bit = self.bits(path)? - 1;
                self.harness.cuts.push((path.into(), format!("{source}[{top_bit}:0]")));
                format!("// The script drives {path} from {source}.")
            }
            ("TRAFFIC", &[input, value]) => {
                self.traffic.insert(input.into(), value.into());
                return Ok(String::new());
            }
            ("MAY_DIFFER", &[list]) => {
                self.may_differ.extend(list.trim_matches('"').split(' ').map(String::from));
                format!("// These may differ: {list}")
            }
            ("DEPTH", &[clocks]) => {
                self.harness.depth_clocks = self.template.count(clocks);
                return Ok(String::new());
            }
            ("TWIN", own_inputs) => self.instance("twin", "twin_", own_inputs),
            _ if statement.trim_start().starts_with("//") => statement.into(),
            _ => self.probed(statement)?,
        };
        Ok(verilog + "\n")
    }

    /// To leave a block as it is, because the design has none of that name, is safe.
    fn abstract_block(&mut self, path: &str) {
        let Some(name) = self.rtl.module_at(self.module, path.trim_start_matches("dut.")) else {
            return;
        };
        if !self.harness.models.contains(&format!("module {name} (")) {
            self.harness.models +=
                &models::any_block(&name, &netlist::ports(&self.rtl.modules[&name]));
        }
    }

    /// Gives each `ONE_IN(n)`, for n a power of two, random bits of its own.
    fn roll_dice(&mut self, statement: &str) -> String {
        let mut pieces = statement.split("`ONE_IN(");
        let mut rolled = pieces.next().unwrap_or_default().to_owned();
        for (odds, rest) in pieces.filter_map(|piece| piece.split_once(')')) {
            let bits = odds.parse::<u32>().expect("the odds are a number").ilog2();
            let _ = write!(rolled, "(&dice[{}+:{bits}]){rest}", self.dice_bits);
            self.dice_bits += bits;
        }
        rolled
    }

    fn bits(&self, path: &str) -> Result<usize, String> {
        let inside = path.split_once('.').map_or(path, |it| it.1);
        self.rtl.signal_bits(self.module, inside).ok_or_else(|| inside.to_owned())
    }

    /// Replaces each path with its probe. A memory's word takes its index with it.
    fn probed(&mut self, text: &str) -> Result<String, String> {
        let in_path = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
        let (mut probed, mut rest) = (String::new(), text);
        while let Some(start) = rest.find(in_path) {
            probed += &rest[..start];
            rest = &rest[start..];
            let mut end = rest.find(|c| !in_path(c)).unwrap_or(rest.len());
            if rest[..end].ends_with(".words") {
                end = rest.find(']').map_or(end, |bracket| bracket + 1);
            }
            let word;
            (word, rest) = rest.split_at(end);
            let is_path = word.starts_with("dut.") || word.starts_with("twin.");
            probed += &if is_path { self.add_probe(word)? } else { word.into() };
        }
        Ok(probed + rest)
    }

    fn add_probe(&mut self, path: &str) -> Result<String, String> {
        let former = FORMER_NAMES.iter().find_map(|(name, former)| {
            let block = path.strip_suffix(name).filter(|_| self.bits(path).is_err())?;
            Some(former.iter().map(|name| format!("{block}{name}")).collect())
        });
        let paths: Vec<String> = former.unwrap_or_else(|| vec![path.into()]);
        let bits = paths.iter().map(|path| self.bits(path)).sum::<Result<_, _>>()?;
        self.harness.probes.insert(probe(path), (bits, paths.join(",")));
        Ok(probe(path))
    }

    /// All but those that `MAY_DIFFER` names by the end of their path, or with `*` by any part.
    fn shared_registers(&self) -> Vec<String> {
        let names = |path: &str, it: &String| match it.strip_suffix('*') {
            Some(part) => path.contains(part),
            None => path.ends_with(it),
        };
        let mut shared = self.rtl.registers(self.module);
        shared.retain(|path| {
            !self.may_differ.is_empty() && !self.may_differ.iter().any(|it| names(path, it))
        });
        shared
    }

    /// An instance whose outputs and `own_inputs` are the wires that begin with `prefix`.
    fn instance(&self, name: &str, prefix: &str, own_inputs: &[&str]) -> String {
        let (mut text, mut pins, mut outputs) = (String::new(), Vec::new(), Vec::new());
        for Port { name, bits, is_input } in &self.ports {
            let wire = match is_input {
                true if is_clock(name) => "clk".into(),
                true if !own_inputs.contains(&name.as_str()) => name.clone(),
                _ => format!("{prefix}{name}"),
            };
            pins.push(format!("  .{name}({wire})"));
            if !is_input {
                let _ = writeln!(text, "wire [{}:0] {wire};", bits - 1);
                outputs.push(wire);
            }
        }
        let bits: usize = self.ports.iter().filter(|it| !it.is_input).map(|it| it.bits).sum();
        let _ =
            writeln!(text, "wire [{}:0] {prefix}outputs = {{{}}};", bits - 1, outputs.join(", "));
        format!("{text}{}_{} {name} (\n{}\n);", self.rtl.prefix, self.module, pins.join(",\n"))
    }

    fn finish(mut self, body: &str) -> Harness {
        let mut head = self.template.localparams();
        head += "// Always 0. Only the random traffic is run with it set.\n\
            (* keep *) reg guided = 0;\nalways @(posedge clk) guided <= guided;\n";
        let _ = writeln!(head, "`FREE({}, dice)", self.dice_bits.max(1));
        for (probe, (bits, _)) in &self.harness.probes {
            let _ = writeln!(head, "wire [{}:0] {probe};", bits - 1);
        }
        let mut inputs = String::new();
        for Port { name, bits, .. } in self.ports.iter().filter(|it| it.is_input) {
            if !is_clock(name) {
                let _ = writeln!(head, "`FREE({bits}, any_{name})\nwire [{}:0] {name};", bits - 1);
                let traffic = self.traffic.get(name).map(|it| format!("guided ? ({it}) : "));
                let _ =
                    writeln!(inputs, "assign {name} = {}any_{name};", traffic.unwrap_or_default());
            }
        }
        let dut = self.instance("dut", "", &[]);

        let Harness { checks, covers, .. } = &self.harness;
        let list = |kind: &str, names: &[String]| -> String {
            let wires: Vec<_> = names.iter().rev().map(|name| format!("{kind}_{name}")).collect();
            wires.join(",\n  ")
        };
        let (last_check, last_cover) = (checks.len() - 1, covers.len() - 1);
        let over = if self.assumes { "broken || !assumed" } else { "broken" };
        let sbox = if body.contains("reference_sbox") { SBOX } else { "" };
        self.harness.text = format!(
            "{CHECKS}\n{sbox}\n\
             module harness (input wire clk, output wire [{last_check}:0] failing);\n\
             {head}{dut}\n\n{body}\n{inputs}\n\
             // A check need only hold if every check held on all earlier clocks: that is the induction.\n\
             wire [{last_check}:0] holds = {{\n  {}\n}};\n\
             reg broken = 0;\nalways @(posedge clk) broken <= {over} || !(&holds);\n\
             assign failing = {over} ? 0 : ~holds;\n\
             (* keep *) reg [{last_cover}:0] reached = 0;\nalways @(posedge clk) reached <= {{\n  {}\n}};\nendmodule\n",
            list("holds", checks),
            list("reached", covers),
        );
        self.harness
    }
}

/// The harness's wire for a path.
fn probe(path: &str) -> String {
    path.replace(['.', '['], "__").replace(']', "")
}
