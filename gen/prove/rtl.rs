//! The Verilog under proof: its text, its ports and the width of each signal.

use std::collections::{BTreeSet, HashSet};

use firstpath_hdl::registers;
use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::tools::Scratch;
use serde_json::Value;

use super::formal::{read, run_yosys};

/// All of the design in one file, so that no name of the user's reaches a script.
pub const FILE: &str = "design.v";

/// Memories become registers, which a harness can name.
pub const READ: &str = "read_verilog -mem2reg design.v";

/// 0.1.0, as `VERSION` gives it.
const FIRST_RELEASE: u32 = 0x100;

#[derive(Clone)]
pub struct Rtl {
    /// What every module's name begins with.
    pub prefix: String,
    pub text: String,
    /// Yosys's description of each module.
    pub modules: Value,
}

#[derive(PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub bits: usize,
    pub is_input: bool,
}

impl Rtl {
    /// Keeps those of `files` that the AXI top needs, as a user's own may lie beside them.
    pub fn new(prefix: &str, files: &[&str]) -> Result<Self> {
        let whole = Self::of_text(prefix, files.join("\n"))?;
        let used = whole.used_modules();
        let words = |file: &str| -> Vec<String> {
            file.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').map(String::from).collect()
        };
        let is_needed = |file: &&str| {
            let words: Vec<_> = words(file).into_iter().filter(|it| !it.is_empty()).collect();
            words.windows(2).any(|pair| pair[0] == "module" && used.contains(&*pair[1]))
        };
        let needed: Vec<&str> = files.iter().copied().filter(is_needed).collect();
        if needed.len() == files.len() {
            Ok(whole)
        } else {
            Self::of_text(prefix, needed.join("\n"))
        }
    }

    pub fn of_text(prefix: &str, text: String) -> Result<Self> {
        let scratch = Scratch::new()?;
        scratch.write(FILE, &text)?;
        let script = format!("{READ}; proc -noopt -norom; write_json design.json");
        run_yosys(scratch.path(), &["-p", &script])?;
        let json = read(&scratch.path().join("design.json"))?;
        let mut design: Value = serde_json::from_slice(&json).map_err(|error| {
            Error::new(format!("Yosys wrote bad JSON: {error}"), "try Yosys 0.23 or later")
        })?;
        Ok(Self { prefix: prefix.into(), text, modules: design["modules"].take() })
    }

    /// What the `VERSION` register must read. The first release had no module for its delays.
    pub fn version(&self) -> u32 {
        match self.module_at("lane", "pulse_delay") {
            Some(_) => registers::version_value(),
            None => FIRST_RELEASE,
        }
    }

    /// A module by its name without the prefix.
    pub fn module(&self, name: &str) -> &Value {
        &self.modules[format!("{}_{name}", self.prefix)]
    }

    /// The full names of the AXI top and of all that it instantiates.
    pub fn used_modules(&self) -> BTreeSet<String> {
        let (mut used, mut pending) = (BTreeSet::new(), vec![format!("{}_axi", self.prefix)]);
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
        let port = |(name, port): (&String, &Value)| Port {
            name: name.clone(),
            bits: port["bits"].as_array().map_or(0, Vec::len),
            is_input: port["direction"] == "input",
        };
        members(self.module(module), "ports").map(port).collect()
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

pub fn members<'a>(
    module: &'a Value,
    key: &str,
) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
    module[key].as_object().into_iter().flatten()
}
