//! How a proof is stated.

use firstpath_hdl::Top;
use firstpath_model::CoreParams;

use super::fault::PlantedFault;
use super::flow::Flow;
use super::rtl::Rtl;
use super::template::Template;

/// What the proofs that read the same Verilog have in common.
pub struct Suite {
    /// The outermost tops.
    pub outer: &'static [Top],
    /// The tops inside those, whose ports must be as they are generated too.
    pub inner: &'static [Top],
    /// A module, the path of an instance in it, and the module that this must be.
    pub instances: &'static [(&'static str, &'static str, &'static str)],
    /// Any reason of its own why no proof can speak for some Verilog.
    pub obstacle: fn(&Rtl) -> Option<String>,
    /// The harnesses and their parameters, for one module and one lane.
    pub template: fn(&Rtl, &CoreParams, &str, u32) -> Template,
    /// Whether a model of one word stands in for each RAM.
    pub models_rams: bool,
    /// A read of the bus takes three clocks. To match only the registers over those is quicker.
    pub has_slow_reads: bool,
    /// How long random traffic looks for a counterexample: two of the shortest packets.
    pub search_clocks: u32,
}

impl PartialEq for Suite {
    fn eq(&self, other: &Self) -> bool {
        self.outer == other.outer
    }
}

pub struct Proof {
    pub name: &'static str,
    pub suite: &'static Suite,
    /// The stem of its harness's file, which proofs of two tops may share.
    pub harness: &'static str,
    /// The module that the harness instantiates, without the prefix.
    pub module: &'static str,
    pub for_each_lane: bool,
    /// Whether a design has what it speaks for.
    pub applies_to: fn(&CoreParams) -> bool,
    pub method: Method,
    pub assumptions: &'static [&'static str],
    pub abstractions: &'static [&'static str],
    pub fault: PlantedFault,
}

pub enum Method {
    Induction,
    /// ABC first proves which registers are equal, so that no lemma need name them.
    MatchRegisters,
    /// Checks a few clocks from every state, which leaves nothing for an induction to do.
    FromAnyState,
    /// Follows every path in the netlist. It needs no harness and no solver.
    Paths(fn(&CoreParams) -> Vec<Flow>),
}

impl Suite {
    /// One module as a whole.
    pub const fn whole(
        &'static self,
        name: &'static str,
        module: &'static str,
        fault: PlantedFault,
    ) -> Proof {
        Proof {
            name,
            suite: self,
            harness: name,
            module,
            for_each_lane: false,
            applies_to: |_| true,
            method: Method::Induction,
            assumptions: &[],
            abstractions: &[],
            fault,
        }
    }
}
