//! From a `[core]` to the Verilog of one top.

use firstpath_model::CoreParams;

use crate::lang::print::{self, print};
use crate::{Error, Module, Port, Top};

/// A top and all that it instantiates.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    /// The name of the top's module.
    pub top: String,
    /// The name of its one clock.
    pub clock: &'static str,
    /// Each comes after those that it instantiates. Tops of one `[core]` agree on shared modules.
    pub modules: Vec<Module>,
    /// Every port but the clock.
    pub ports: Vec<Port>,
}

/// The Verilog of `top`, with `name` as the prefix of every module. The same bytes on every run.
pub fn emit(name: &str, core: &CoreParams, top: Top) -> Result<Design, Error> {
    let block = top.build(core)?;
    // A top inside another keeps its header, so that the two share one file.
    let style = |module: &str, ports: &[Port]| {
        Top::ALL.iter().find(|top| top.name() == module).map(|top| top.style(core, ports))
    };
    Ok(Design {
        top: format!("{name}_{}", top.name()),
        clock: top.clock(),
        modules: print(name, &*block, &style)?,
        ports: print::ports(&*block),
    })
}
