//! The design under test.

use std::path::Path;

use firstpath_hdl::{Design, Simulator, Top};
use firstpath_model::CoreParams;

use super::engine::{self, Effort, Engine};
use super::live::{self, Backend, Device, Inner, Process, Purpose};
use super::netlist::netlist;
use super::rtl::{self, Source};
use super::trace::Trace;
use crate::formats::input::{Error, Result};

/// One top of one `[core]`, and the Verilog that stands for it.
#[derive(Clone, Debug)]
pub struct Hardware {
    pub(super) core: CoreParams,
    top: Top,
    /// What the generator makes today, for its ports.
    pub(super) design: Design,
    top_module: String,
    sources: Vec<Source>,
    from_folder: bool,
}

impl Hardware {
    /// The Verilog as it is generated, with `name` as the prefix of its modules.
    pub fn emit(name: &str, core: &CoreParams, top: Top) -> Result<Self> {
        let design = design(name, core, top)?;
        let sources = (design.modules.iter())
            .map(|module| Source::new(&format!("{}.v", module.name), &module.text))
            .collect();
        let top_module = design.top.clone();
        Ok(Self { core: *core, top, design, top_module, sources, from_folder: false })
    }

    /// The Verilog in `folder` or `folder/rtl` as it stands, whatever the prefix of its modules.
    /// Refuses Verilog whose header states another `[core]`.
    pub fn read(folder: &Path, core: &CoreParams, top: Top) -> Result<Self> {
        let design = design("x", core, top)?;
        let (top_module, sources) = rtl::read_rtl(folder, &format!("_{}", top.name()), core)?;
        Ok(Self { core: *core, top, design, top_module, sources, from_folder: true })
    }

    /// Plays the inputs of `stimulus` into `engine`, and returns them with the outputs seen.
    pub fn replay(&self, engine: Engine, stimulus: &Trace) -> Result<Trace> {
        if stimulus.ports() != self.design.ports {
            let cause = "the trace was recorded on other ports than this top has";
            return Err(Error::new(cause, "use the same `[core]` and top for both"));
        }
        self.power_up(engine, &[], Purpose::Replay)?.replay(stimulus)
    }

    /// Powers the top up on `engine`. Each call gives a device of its own, from one cached build.
    #[doc(hidden)]
    pub fn start(&self, engine: Engine) -> Result<Device> {
        self.start_probed(engine, &[])
    }

    /// The same, where those of the signals at `paths` that the engine has can be watched too.
    pub(super) fn start_probed(&self, engine: Engine, paths: &[String]) -> Result<Device> {
        self.power_up(engine, &Vec::from_iter(paths.iter().map(String::as_str)), Purpose::Host)
    }

    fn power_up(&self, engine: Engine, paths: &[&str], purpose: Purpose) -> Result<Device> {
        self.check_engine(engine)?;
        let built_in = simulator(&self.core, self.top)?;
        let is_there = |it: &Inner| match engine {
            Engine::Netlist => false,
            _ => it.bits > 0 && rtl::has_signal(&self.sources, &self.top_module, &it.path),
        };
        let inner = paths.iter().zip(built_in.peek(paths)).map(|(&path, it)| Inner {
            path: path.into(),
            bits: it.field_bits * it.fields.len() as u32,
            field_bits: it.field_bits,
        });
        let inner: Vec<Inner> = inner.filter(is_there).collect();
        let with_harness = |mut sources: Vec<Source>| {
            let text = live::verilog(&self.design, &self.top_module, &inner, purpose);
            sources.push(Source::new(&format!("{}.v", live::TOP), &text));
            sources
        };
        let simulation = match engine {
            Engine::Model | Engine::Cycle => {
                return Err(Error::new("a model has no pins", "choose a hardware engine"));
            }
            Engine::RustHdl => {
                return Ok(Device::new(Backend::BuiltIn(built_in), &self.design.ports, &inner));
            }
            Engine::Icarus => engine::icarus(&with_harness(self.sources.clone())),
            Engine::Verilator => {
                let effort =
                    if purpose == Purpose::Host { Effort::QuickRun } else { Effort::QuickBuild };
                engine::verilator(with_harness(self.sources.clone()), effort)
            }
            Engine::Netlist => {
                // A receiver's gates are too many for Icarus, unless there is nothing else.
                let gates = with_harness(netlist(&self.top_module, &self.sources)?);
                match purpose == Purpose::Host && Engine::Verilator.find_tools().is_ok() {
                    true => engine::verilator(gates, Effort::QuickBuild),
                    false => engine::icarus(&gates),
                }
            }
        };
        let process = Process::start(&mut simulation?)?;
        Ok(Device::new(Backend::Process(process), &self.design.ports, &inner))
    }

    /// Refuses a top that has the ports of neither the core nor the AXI top.
    pub fn check_takes_vectors(&self) -> Result<()> {
        self.driven_as().map(drop)
    }

    /// The core or the AXI top, whichever has the same ports as this one.
    pub(super) fn driven_as(&self) -> Result<Top> {
        const DRIVEN: [Top; 2] = [Top::Core, Top::Axi];
        let has_its_ports =
            |&top: &Top| simulator(&self.core, top).is_ok_and(|it| it.ports() == self.design.ports);
        DRIVEN.into_iter().find(has_its_ports).ok_or_else(|| {
            let cause = format!("the top `{}` has no ports for a vector", self.top.name());
            Error::new(cause, "choose `core` or `axi`")
        })
    }

    /// What its `VERSION` register must read.
    pub(super) fn version(&self) -> u32 {
        rtl::expected_version(&self.sources.iter().map(|it| &*it.text).collect::<String>())
    }

    /// A pass on any other engine would say nothing about the user's files.
    pub(super) fn check_engine(&self, engine: Engine) -> Result<()> {
        if self.from_folder && !engine.reads_verilog() {
            let cause = format!("the engine `{}` does not run Verilog files", engine.name());
            return Err(Error::new(cause, "with `--rtl`, use icarus, verilator or netlist"));
        }
        Ok(())
    }
}

pub(super) fn design(name: &str, core: &CoreParams, top: Top) -> Result<Design> {
    firstpath_hdl::emit(name, core, top).map_err(hdl_error)
}

fn simulator(core: &CoreParams, top: Top) -> Result<Simulator> {
    Simulator::new(core, top).map_err(hdl_error)
}

fn hdl_error(error: firstpath_hdl::Error) -> Error {
    match error {
        firstpath_hdl::Error::Invalid(invalid) => invalid.into(),
        defect => Error::new(defect, "this is a defect in firstpath; please report it"),
    }
}
