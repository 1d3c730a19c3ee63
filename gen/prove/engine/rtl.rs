//! The Verilog under proof: its text, its ports and the width of each signal.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::tools::Scratch;
use serde_json::Value;

use super::netlist::{Port, members, ports};
use super::yosys::{read, run_yosys};
use super::{models, source};

/// All of the design in one file, so that no name of the user's reaches a script.
pub const FILE: &str = "design.v";

/// Modules that are read in place of the design's own.
pub const MODELS: &str = "models.v";

#[derive(Clone)]
pub struct Rtl {
    /// What every module's name begins with.
    pub prefix: String,
    /// The outermost modules, without the prefix.
    pub tops: Vec<&'static str>,
    pub text: String,
    /// A model of each RAM, if they are modelled.
    pub memories: Option<String>,
    /// Yosys's description of each module.
    pub modules: Arc<Value>,
}

impl Rtl {
    /// Keeps those of `files` that `tops` need, as a user's own may lie beside them.
    pub fn new(
        prefix: &str,
        tops: &[&'static str],
        files: &[&str],
        models_rams: bool,
    ) -> Result<Self> {
        let names: Vec<_> = tops.iter().map(|top| format!("{prefix}_{top}")).collect();
        let files = source::needed(files, &names);
        let whole = Self::of_text(prefix, tops, files.join("\n"), models_rams)?;
        // A signal may have the name of a module that nothing instantiates.
        let used = whole.used_modules();
        let is_used =
            |file: &&str| source::modules(&source::words(file)).any(|it| used.contains(it.0));
        let needed: Vec<&str> = files.iter().copied().filter(is_used).collect();
        if needed.len() == files.len() { Ok(whole) } else { whole.with_text(needed.join("\n")) }
    }

    /// The same tops, read again from other text.
    pub fn with_text(&self, text: String) -> Result<Self> {
        Self::of_text(&self.prefix, &self.tops, text, self.memories.is_some())
    }

    /// The same design, where `files` differ from its own only inside `module`. It reads no more
    /// than that module needs.
    pub fn with_module(&self, module: &str, files: &[&str]) -> Result<Self> {
        let part = self.with_text(source::needed(files, &[module.into()]).join("\n"))?;
        let mut whole = Self { text: files.join("\n"), ..self.clone() };
        Arc::make_mut(&mut whole.modules)[module] = part.modules[module].clone();
        Ok(whole)
    }

    fn of_text(
        prefix: &str,
        tops: &[&'static str],
        text: String,
        models_rams: bool,
    ) -> Result<Self> {
        let (scratch, modules) = (Scratch::new()?, Arc::default());
        let memories = models_rams.then(|| models::memories(prefix, &text).0);
        let mut rtl = Self { prefix: prefix.into(), tops: tops.into(), text, memories, modules };
        // Other memories become registers, which a harness can name.
        let mut script = format!("read_verilog -mem2reg {FILE}");
        if let Some(memories) = &rtl.memories {
            scratch.write(MODELS, memories)?;
            script = format!("read_verilog {MODELS}; read_verilog -nooverwrite -mem2reg {FILE}");
        }
        scratch.write(FILE, &rtl.text)?;
        script += "; proc -noopt -norom; write_json design.json";
        run_yosys(scratch.path(), &["-p", &script])?;
        let json = read(&scratch.path().join("design.json"))?;
        let mut design: Value = serde_json::from_slice(&json).map_err(|error| {
            Error::new(format!("Yosys wrote bad JSON: {error}"), "try Yosys 0.23 or later")
        })?;
        rtl.modules = Arc::new(design["modules"].take());
        Ok(rtl)
    }

    /// A module by its name without the prefix.
    pub fn module(&self, name: &str) -> &Value {
        &self.modules[format!("{}_{name}", self.prefix)]
    }

    /// The full names of the tops and of all that they instantiate.
    pub fn used_modules(&self) -> BTreeSet<String> {
        let mut pending =
            Vec::from_iter(self.tops.iter().map(|it| format!("{}_{it}", self.prefix)));
        let mut used = BTreeSet::new();
        while let Some(name) = pending.pop() {
            let kinds =
                members(&self.modules[&name], "cells").filter_map(|it| it.1["type"].as_str());
            if used.insert(name.clone()) {
                pending.extend(kinds.filter(|kind| !kind.starts_with('$')).map(String::from));
            }
        }
        used
    }

    pub fn ports(&self, module: &str) -> Vec<Port> {
        ports(self.module(module))
    }

    /// The width of `path`, such as `control.busy`, in the module `top` without its prefix.
    pub fn signal_bits(&self, top: &str, path: &str) -> Option<usize> {
        let (instance, signal) = path.rsplit_once('.').unwrap_or(("", path));
        let module = &self.modules[self.module_at(top, instance)?];
        Some(module["netnames"][signal]["bits"].as_array()?.len())
    }

    /// The full name of the module that the instance at `path` in `top` is.
    pub fn module_at(&self, top: &str, path: &str) -> Option<String> {
        let mut instances = path.split('.').filter(|it| !it.is_empty());
        instances.try_fold(format!("{}_{top}", self.prefix), |module, instance| {
            self.modules[module]["cells"][instance]["type"].as_str().map(String::from)
        })
    }

    /// The value of `localparam NAME = 8'd5;` in the instance at `path` in `top`.
    pub fn constant(&self, top: &str, path: &str, name: &str) -> Option<u32> {
        let module = self.text.split_once(&format!("module {} (", self.module_at(top, path)?))?.1;
        let value = module.split_once(&format!(" {name} = "))?.1.split_once(';')?.0;
        value.rsplit('d').next()?.parse().ok()
    }

    /// The path of every register in and under the module `top`.
    pub fn registers(&self, top: &str) -> Vec<String> {
        self.registers_of(self.module(top))
    }

    fn registers_of(&self, module: &Value) -> Vec<String> {
        let members = |key| members(module, key);
        let bits = |signal: &Value| -> Vec<Option<u64>> {
            signal.as_array().into_iter().flatten().map(Value::as_u64).collect()
        };
        let flip_flops = members("cells").filter(|(_, cell)| cell["type"] == "$dff");
        let mut unnamed: HashSet<_> =
            flip_flops.flat_map(|(_, cell)| bits(&cell["connections"]["Q"])).collect();

        // Of a register's names, the one that it was declared by has the power-up value.
        let mut paths = Vec::new();
        for (name, net) in members("netnames") {
            let declared = net["hide_name"] == 0 && !net["attributes"]["init"].is_null();
            if declared && bits(&net["bits"]).iter().all(|bit| unnamed.remove(bit)) {
                paths.push(name.clone());
            }
        }
        for (instance, cell) in members("cells").filter(|(_, cell)| cell["hide_name"] == 0) {
            let inside =
                self.registers_of(&self.modules[cell["type"].as_str().unwrap_or_default()]);
            paths.extend(inside.iter().map(|path| format!("{instance}.{path}")));
        }
        paths
    }
}
