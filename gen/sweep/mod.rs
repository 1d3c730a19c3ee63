//! Many cores, each one's size against its sensitivity.
//!
//! ```no_run
//! use firstpath::sweep::{Options, Sweep};
//! use firstpath_sim::formats::config::Config;
//!
//! let mut options = Options::default();
//! options.vary = vec!["clamp_bits=1,4,6".into(), "sample_bits=6,8".into()];
//! options.snr_db = Some(-21.0);
//! if let Some(point) = Sweep::run(&Config::default(), &options, |_, _| {})?.smallest {
//!     println!("{:?} takes {} LUTs", point.core, point.resources.lut);
//! }
//! # Ok::<(), firstpath::Error>(())
//! ```

mod grid;
mod point;

pub use point::Point;

use std::ops::RangeInclusive;
use std::path::Path;

use firstpath_hdl::Top;
use firstpath_model::Invalid;
use firstpath_model::threshold::Security;
use firstpath_sim::formats::config::Config;
use firstpath_sim::tools::yosys;
use rayon::prelude::*;

use crate::plot::{Chart, Series};
use crate::progress::Counter;
use crate::table::table;
use crate::{Error, Result};
use grid::Axis;

/// Which cores to try, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Keys of `[core]` with their values, such as `clamp_bits=1,4,6` or `cancel_taps=0..8`.
    pub vary: Vec<String>,
    /// The link budget: the SNR at which a core must detect 99%.
    pub snr_db: Option<f64>,
    /// The chance of a false accept in a packet.
    pub rho: f64,
    /// Monte Carlo trials for each core.
    pub trials: u64,
    /// The top whose LUTs are counted.
    pub top: Top,
}

impl Options {
    /// What `trials` may be.
    pub const TRIALS: RangeInclusive<u64> = 200..=1_000_000;
}

impl Default for Options {
    fn default() -> Self {
        let vary = vec!["clamp_bits=1,3,4,6".into()];
        Self { vary, snr_db: None, rho: Security::DEFAULT_RHO, trials: 4000, top: Top::Core }
    }
}

/// Every combination of the varied keys, measured.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// False if there is a link budget, and no core meets it.
    pub ok: bool,
    /// As in the options.
    pub rho: f64,
    /// As in the options.
    pub trials: u64,
    /// In order of LUTs.
    pub points: Vec<Point>,
    /// The first that meets the link budget.
    pub smallest: Option<Point>,
    #[serde(skip)]
    keys: Vec<&'static str>,
    #[serde(skip)]
    snr_db: Option<f64>,
}

impl Sweep {
    /// Synthesises and simulates in parallel, and tells `progress` the cores done and their total.
    pub fn run(
        base: &Config,
        options: &Options,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Self> {
        let Options { snr_db, rho, trials, top, .. } = *options;
        Invalid::check_range("trials", trials, Options::TRIALS)?;
        let axes = options.vary.iter().map(|text| Axis::parse(text)).collect::<Result<Vec<_>>>()?;
        if axes.is_empty() {
            return Err(Error::new("the sweep varies nothing", "name a key, as in `lanes=1..4`"));
        }
        let variants = grid::variants(base.core(), &axes)?;
        yosys::find()?;

        let counter = Counter::new(variants.len(), progress);
        let measured = variants.into_par_iter().with_max_len(1).map(|variant| {
            Point::measure(base, variant, top, rho, trials).inspect(|_| counter.step())
        });
        let mut points: Vec<Point> = measured.collect::<Result<_>>()?;
        point::mark_pareto(&mut points);
        let meets = |point: &&Point| point.sensitivity_db.is_some_and(|db| Some(db) <= snr_db);
        let smallest = points.iter().find(meets).cloned();
        let (ok, keys) = (snr_db.is_none() || smallest.is_some(), axes.iter().map(|it| it.key));
        Ok(Self { ok, rho, trials, points, smallest, keys: keys.collect(), snr_db })
    }

    /// `sweep.svg`, `sweep.csv` and each core's configuration, as paths and texts.
    pub fn files(&self) -> Result<Vec<(String, String)>> {
        let defect = |error| Error::new(error, "this is a defect in firstpath; please report it");
        let mut files = vec![
            ("sweep.svg".into(), self.chart().svg().map_err(defect)?),
            ("sweep.csv".into(), self.csv()),
        ];
        files.extend(self.points.iter().map(|point| (point.file.clone(), point.config.to_toml())));
        Ok(files)
    }

    /// A table and the choice, for a reader who has [`Self::files`] in `folder`.
    pub fn text(&self, folder: &Path) -> String {
        let measured = ["LUT", "FF", "DSP", "Logic (ns)", "99% at SNR (dB)", ""];
        let rows = self.points.iter().map(|point| {
            let remark = match point.sensitivity_db {
                None => "never detects",
                Some(_) if point.pareto => "best for its size",
                Some(_) => "",
            };
            [point.cells(), vec![remark.into()]].concat()
        });
        let choice = match (self.snr_db, &self.smallest) {
            (None, _) => String::new(),
            (Some(db), None) => format!("No core here detects 99% at {db} dB.\n"),
            (Some(db), Some(point)) => format!(
                "The smallest core for {db} dB has {} LUTs: {}\n",
                point.resources.lut,
                folder.join(&point.file).display()
            ),
        };
        format!(
            "{}\n\n{choice}The plot is {}.\nThe channel's echoes are within 24 samples. A \
             longer channel needs more cancel taps: check it with `firstpath simulate`.",
            table(&[&self.keys[..], &measured].concat(), rows),
            folder.join("sweep.svg").display()
        )
    }

    fn chart(&self) -> Chart {
        /// Rows of the legend that are left for cores.
        const NAMED: usize = 11;
        let points = &self.points;
        let place = |point: &Point| Some((point.sensitivity_db?, f64::from(point.resources.lut)));
        let (best, others): (Vec<&Point>, Vec<_>) = points.iter().partition(|point| point.pareto);
        let title = format!("Cores by {}", self.keys.join(", "));
        let rho = match self.rho.log2() {
            bits if bits.fract() == 0.0 => format!("2^{bits}"),
            _ => format!("{:e}", self.rho),
        };
        let x_label = format!("SNR for 99% detection at rho = {rho} (dB)");
        let mut chart = Chart::new(&title, &x_label, "LUTs (Yosys, 7 series)")
            .with(Series::line("Best for their size", best.iter().copied().filter_map(place)))
            .with(Series::dots("", best.iter().copied().filter_map(place)));
        // Largest first, so that the legend runs down the page as the dots do.
        for point in best.iter().take(NAMED).rev() {
            let name = format!("{}: {} LUTs", point.values.join(", "), point.resources.lut);
            chart = chart.with(Series::dots(&name, place(point)));
        }
        let others: Vec<_> = others.into_iter().filter_map(place).collect();
        if !others.is_empty() {
            chart = chart.with(Series::dots("Other cores", others));
        }
        if let (Some(db), Some(least), Some(most)) = (self.snr_db, points.first(), points.last()) {
            let ends = [least, most].map(|point| (db, f64::from(point.resources.lut)));
            chart = chart.with(Series::reference("Link budget", ends));
        }
        chart
    }

    /// No cell needs quoting: each is a key of `[core]`, a number, or true or false.
    fn csv(&self) -> String {
        let row = |point: &Point| format!("{},{}\n", point.cells().join(","), point.pareto);
        let header =
            format!("{},lut,ff,dsp,logic_delay_ns,sensitivity_db,pareto\n", self.keys.join(","));
        header + &self.points.iter().map(row).collect::<String>()
    }
}
