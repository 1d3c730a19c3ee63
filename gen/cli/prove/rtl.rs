//! The Verilog under proof, and the width of each signal that a harness may look at.

use std::collections::HashSet;
use std::time::Duration;

use firstpath_sim::input::{Error, Result};
use firstpath_sim::output::Scratch;
use firstpath_sim::tool::{self, Tool};
use serde_json::Value;

use super::catalog::PlantedFault;

/// All of the design in one file, so that no name of the user's reaches a script.
pub const FILE: &str = "design.v";

/// Memories become registers, which a harness can name.
pub const READ: &str = "read_verilog -mem2reg design.v";

#[derive(Clone)]
pub struct Rtl {
    /// What every module's name begins with.
    pub prefix: String,
    pub text: String,
    /// Yosys's description of each module.
    modules: Value,
}

impl Rtl {
    pub fn new(prefix: &str, text: String) -> Result<Self> {
        let scratch = Scratch::new()?;
        scratch.write(FILE, &text)?;
        let script = format!("{READ}; proc -noopt; write_json design.json");
        let mut yosys = Tool::YOSYS.command()?;
        yosys.args(["-q", "-p", &script]).current_dir(scratch.path());
        tool::run(&mut yosys, Duration::from_secs(600))?.checked()?;

        let path = scratch.path().join("design.json");
        let json = super::read(&path)?;
        let mut design: Value = serde_json::from_slice(&json).map_err(|error| {
            Error::new(format!("Yosys wrote bad JSON: {error}"), "try Yosys 0.23 or later")
        })?;
        Ok(Self { prefix: prefix.into(), text, modules: design["modules"].take() })
    }

    /// The width of `path`, such as `control.busy`, in the module `top` without its prefix.
    pub fn signal_bits(&self, top: &str, path: &str) -> Option<usize> {
        let mut module = &self.modules[format!("{}_{top}", self.prefix)];
        let mut names: Vec<&str> = path.split('.').collect();
        let signal = names.pop()?;
        for instance in names {
            module = &self.modules[module["cells"][instance]["type"].as_str()?];
        }
        Some(module["netnames"][signal]["bits"].as_array()?.len())
    }

    /// The path of every register in and under the module `top`.
    pub fn registers(&self, top: &str) -> Vec<String> {
        self.registers_of(&self.modules[format!("{}_{top}", self.prefix)])
    }

    fn registers_of(&self, module: &Value) -> Vec<String> {
        let members = |key: &str| module[key].as_object().into_iter().flatten();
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

    /// The same design with `fault` in it. No fault adds a signal or changes a width.
    pub fn with_fault(&self, fault: &PlantedFault) -> Result<Self> {
        let (module, find) = (format!("module {}_{} (", self.prefix, fault.module), fault.find);
        let place = self.text.find(&module).and_then(|start| {
            let end = start + self.text[start..].find("endmodule")?;
            Some(start + self.text[start..end].find(find)?)
        });
        let Some(place) = place else {
            return Err(Error::new(
                format!("the Verilog has no place for the fault in which {}", fault.what),
                "plant faults in Verilog as this release generates it",
            ));
        };
        let mut planted = self.clone();
        planted.text.replace_range(place..place + find.len(), fault.replace);
        Ok(planted)
    }
}
