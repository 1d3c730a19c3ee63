//! The `report` command: resources and timing.

mod parts;
mod text;

pub use parts::is_7_series;

use std::collections::BTreeMap;

use firstpath_hdl::Design;
use firstpath_sim::config::Config;
use firstpath_sim::input::Result;
use firstpath_sim::yosys::{self, Resources, Routed, Step};
use serde::Serialize;

use crate::design::{self, ConfigArg, TopArg};
use crate::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArg,
    /// The top to synthesise
    #[arg(long, value_enum, ignore_case = true, default_value = "core")]
    top: TopArg,
    /// Also place and route on a Lattice ECP5, and exit with 1 if that misses the clock
    #[arg(long)]
    routed: bool,
    /// Levels of blocks in the table. JSON has them all
    #[arg(long, default_value_t = Report::DEPTH, value_name = "LEVELS")]
    depth: usize,
    /// Print a Markdown document
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

#[derive(Serialize)]
pub struct Report {
    top: String,
    part: String,
    clock_mhz: f64,
    yosys: String,
    #[serde(flatten)]
    total: Resources,
    logic_delay_ns: f64,
    share_percent: Option<parts::Share>,
    blocks: Vec<Block>,
    cells: BTreeMap<String, u32>,
    critical_path: Vec<Step>,
    routed: Option<Routed>,
    /// What the figures do and do not say.
    notes: Vec<String>,
}

/// An instance, with all that is inside it.
#[derive(Serialize)]
struct Block {
    path: String,
    #[serde(flatten)]
    resources: Resources,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let config = args.config.read()?;
    let design = design::emit(&config, args.top.into())?;
    let routed = args.routed.then(|| {
        let _waiting = ui::waiting(&format!("Placing and routing {}", design.top));
        yosys::route(&design.top, &design::sources(&design), config.clock_mhz())
    });
    let report = Report::new(&config, &design, routed.transpose()?)?;
    ui.result(&report, || report.text(args.depth, args.markdown))?;
    Ok(Outcome::of(report.routed.is_none_or(|routed| routed.meets_clock)))
}

impl Report {
    /// Levels of blocks in a table, unless the user asks for another number.
    pub const DEPTH: usize = 2;

    pub fn new(config: &Config, design: &Design, routed: Option<Routed>) -> Result<Self> {
        let _waiting = ui::waiting(&format!("Synthesising {}", design.top));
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
