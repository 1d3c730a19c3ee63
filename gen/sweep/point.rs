//! One core of a sweep, measured.

use firstpath_hdl::Top;
use firstpath_model::CoreParams;
use firstpath_sim::formats::config::Config;
use firstpath_sim::montecarlo;
use firstpath_sim::tools::yosys::Resources;

use super::grid::Variant;
use crate::{Result, design};

/// One core's size and sensitivity.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Point {
    /// The varied keys' values, in the order of the keys.
    #[serde(skip)]
    pub(super) values: Vec<String>,
    #[serde(skip)]
    pub(super) config: Config,
    /// The name of its configuration among the sweep's files.
    pub file: String,
    /// The core.
    pub core: CoreParams,
    /// What it takes, by Yosys.
    #[serde(flatten)]
    pub resources: Resources,
    /// The longest path through cells, with no routing.
    pub logic_delay_ns: f64,
    /// The SNR for 99% detection. None if no SNR gives that.
    pub sensitivity_db: Option<f64>,
    /// No other core is both as small and as sensitive.
    pub pareto: bool,
}

impl Point {
    pub(super) fn measure(
        base: &Config,
        variant: Variant,
        top: Top,
        rho: f64,
        trials: u64,
    ) -> Result<Self> {
        let Variant { core, values } = variant;
        let config = base.with_core(core)?;
        let sensitivity_db = montecarlo::sensitivity_db(&core, rho, trials)?;
        let synthesis = design::synthesise(&design::emit(&config, top)?)?;
        Ok(Self {
            file: format!("cores/{}.toml", values.join("-")),
            core,
            values,
            config,
            resources: synthesis.total,
            logic_delay_ns: synthesis.logic_delay_ns,
            sensitivity_db,
            pareto: false,
        })
    }

    /// The varied values, then LUT, FF, DSP, logic delay and sensitivity.
    pub(super) fn cells(&self) -> Vec<String> {
        let Resources { lut, ff, dsp, .. } = self.resources;
        let sensitivity = self.sensitivity_db.map_or(String::new(), |db| format!("{db:.2}"));
        let measured = [format!("{:.2}", self.logic_delay_ns), sensitivity];
        [&self.values[..], &[lut, ff, dsp].map(|count| count.to_string()), &measured].concat()
    }
}

/// Sorts by LUTs, and marks each core that is more sensitive than all before it.
pub(super) fn mark_pareto(points: &mut [Point]) {
    let db = |point: &Point| point.sensitivity_db.unwrap_or(f64::INFINITY);
    points.sort_by(|a, b| a.resources.lut.cmp(&b.resources.lut).then(db(a).total_cmp(&db(b))));
    let mut best_db = f64::INFINITY;
    for point in points {
        point.pareto = db(point) < best_db;
        best_db = best_db.min(db(point));
    }
}
