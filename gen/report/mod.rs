//! Resources and timing of a top.
//!
//! ```no_run
//! use firstpath::report::SynthesisReport;
//! use firstpath_hdl::Top;
//! use firstpath_sim::formats::config::Config;
//!
//! let report = SynthesisReport::new(&Config::default(), Top::Axi)?;
//! println!("{} LUTs, {} ns of logic", report.total.lut, report.logic_delay_ns);
//! # Ok::<(), firstpath::Error>(())
//! ```

mod text;

pub use crate::parts::Share;

use std::collections::BTreeMap;

use firstpath_hdl::{Design, Top};
use firstpath_sim::formats::config::Config;
use firstpath_sim::tools::yosys::{self, Resources, Routed, Step};
use serde::Serialize;

pub use crate::released::in_report::*;
use crate::{Result, design, parts};

/// What Yosys makes of one top, for the Xilinx 7 series.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SynthesisReport {
    /// The module's name.
    pub top: String,
    /// The configuration's part.
    pub part: String,
    /// The configuration's clock.
    pub clock_mhz: f64,
    /// Such as "Yosys 0.23".
    pub yosys: String,
    /// The whole top's resources.
    #[serde(flatten)]
    pub total: Resources,
    /// The longest path through cells. It has no routing, so it is not Fmax.
    pub logic_delay_ns: f64,
    /// None if the part's size is not known.
    pub share_percent: Option<Share>,
    /// Every instance, each followed by those inside it.
    pub blocks: Vec<Block>,
    /// How many cells there are of each type.
    pub cells: BTreeMap<String, u32>,
    /// The cells of the longest path.
    pub critical_path: Vec<Step>,
    /// Only from [`Self::with_routing`].
    pub routed: Option<Routed>,
    /// What the figures do and do not say.
    pub notes: Vec<String>,
}

/// An instance, with all that is inside it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Block {
    /// Instance names from the top, joined by full stops.
    pub path: String,
    /// Its share of the flat netlist.
    #[serde(flatten)]
    pub resources: Resources,
}

impl SynthesisReport {
    /// Levels of blocks that suit a table.
    pub const DEPTH: usize = 2;

    /// Synthesises `top`, which takes some tens of seconds, or minutes for a receiver, unless the result is in the cache.
    pub fn new(config: &Config, top: Top) -> Result<Self> {
        Self::of(config, &design::emit(config, top)?, None)
    }

    /// Also places and routes it, on a Lattice ECP5.
    pub fn with_routing(config: &Config, top: Top) -> Result<Self> {
        let design = design::emit(config, top)?;
        let routed = yosys::route(&design.top, &design::sources(&design), config.clock_mhz())?;
        Self::of(config, &design, Some(routed))
    }

    fn of(config: &Config, design: &Design, routed: Option<Routed>) -> Result<Self> {
        let synthesis = design::synthesise(design)?;
        // By the parts of the path, so that a block's children follow it directly.
        let mut nested: BTreeMap<Vec<&str>, Resources> = BTreeMap::new();
        for (path, own) in synthesis.blocks.iter().filter(|(path, _)| !path.is_empty()) {
            let names: Vec<&str> = path.split('.').collect();
            for depth in 1..=names.len() {
                *nested.entry(names[..depth].into()).or_default() += *own;
            }
        }
        let blocks =
            nested.into_iter().map(|(path, resources)| Block { path: path.join("."), resources });
        let mut report = Self {
            top: design.top.clone(),
            part: config.part().into(),
            clock_mhz: config.clock_mhz(),
            total: synthesis.total,
            logic_delay_ns: synthesis.logic_delay_ns,
            share_percent: parts::share(config.part(), &synthesis.total),
            blocks: blocks.collect(),
            yosys: synthesis.version,
            cells: synthesis.cells,
            critical_path: synthesis.critical_path,
            routed,
            notes: Vec::new(),
        };
        report.notes = report.caveats();
        Ok(report)
    }

    fn caveats(&self) -> Vec<String> {
        let (part, top) = (&self.part, &self.top);
        let notes = [
            (!parts::is_7_series(part)).then(|| {
                format!(
                    "These are 7-series figures. {part} is of another family, such as UltraScale+, \
                     whose carry cells, DSP slices and delays differ."
                )
            }),
            self.share_percent.is_none().then(|| {
                format!("firstpath does not know what {part} holds, so it gives no share of it.")
            }),
            // A part of unknown size has its note already.
            self.share_percent.as_ref().and_then(|_| parts::doubt(part)),
            Some(
                "Logic delay is not Fmax. It adds up Artix-7 cell delays, and leaves out routing, \
                 fan-out, skew, hold, the speed grade and paths inside a DSP slice."
                    .into(),
            ),
            Some(format!(
                "Vivado was not run, and maps differently. For its figures, run vivado/build.tcl \
                 on {top} in the generated folder."
            )),
            Some(
                "Blocks are a split of the one flattened netlist. A cell counts in the block whose \
                 signal it drives, or else in the nearest block that it feeds."
                    .into(),
            ),
            self.routed.as_ref().map(|_| {
                "The routed figures are for another vendor's fabric, with 4-input LUTs. They are \
                 from one seed, and leave out paths from and to the ports."
                    .into()
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}
