//! A Monte Carlo run's results, as a table and as a plot.
//!
//! [`ScenarioReport::run`] and [`ScenarioReport::merge`] make the results.
//!
//! ```
//! use firstpath::simulate::{self, ScenarioReport, Scenario, Shard};
//! use firstpath_sim::formats::input::Document;
//!
//! let text = "trials = 20\n[channel]\nsnr_db = [-30, -18]\n";
//! let scenario = Scenario::from_document(&Document::parse("demo.toml", text)?)?;
//! let report = ScenarioReport::run(&scenario, Shard::WHOLE, |_trials_done| {});
//! assert!(simulate::table(&report).contains("95% interval"));
//! assert!(simulate::plot(&report)?.contains("Miss rate"));
//! # Ok::<(), firstpath_sim::formats::input::Error>(())
//! ```

mod text;

pub use crate::released::in_simulate::*;
use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::montecarlo::{Point, exact_interval};
pub use firstpath_sim::montecarlo::{Scenario, ScenarioReport, Shard};
pub use text::{rate_text, rho_text, table};

use crate::plot::{Chart, Series};

/// The rates against SNR, as SVG: of misses, or of an attacker's wins.
pub fn plot(report: &ScenarioReport) -> Result<String> {
    let unsafe_note = if report.unsafe_because.is_some() { " (unsafe receiver)" } else { "" };
    let title = format!("{}{unsafe_note}", report.scenario);
    let floor = 0.5 / report.points.iter().map(|point| point.trials).fold(10, u64::max) as f64;
    let chart = |y_label| Chart::new(&title, "SNR (dB)", y_label).log_y(floor);
    let label = "Counted, 95% interval";
    if !report.early {
        return svg(&chart("Miss rate").with(miss_rates(label, &report.points)));
    }
    let rates = |label, hits: fn(&Point) -> u64| {
        let rate = |p: &Point| hits(p) as f64 / p.trials.max(1) as f64;
        let bar = |p: &Point| (p.snr_db, rate(p), exact_interval(hits(p), p.trials, 0.95));
        Series::bars(label, report.points.iter().map(bar))
    };
    let chart = match report.engine {
        None => chart("False acceptance rate").with(rates(label, |point| point.accepted)),
        Some(_) => (chart("Share of packets, with 95% intervals"))
            .with(rates("Stamped early", |point| point.accepted))
            .with(rates("Past the headroom", |p| p.stamps.as_ref().map_or(0, |s| s.past_headroom))),
    };
    let limit = Series::level(&format!("rho = {}", rho_text(report.rho)), report.rho);
    svg(&if report.rho >= floor { chart.with(limit) } else { chart })
}

/// Each point's miss rate, with its interval.
pub(crate) fn miss_rates(label: &str, points: &[Point]) -> Series {
    let miss = |p: &Point| (p.snr_db, p.miss_rate(), [1.0 - p.interval[1], 1.0 - p.interval[0]]);
    Series::bars(label, points.iter().map(miss))
}

pub(crate) fn svg(chart: &Chart) -> Result<String> {
    let refuse =
        |error| Error::new(format!("cannot draw the plot: {error}"), "report this as a bug");
    chart.svg().map_err(refuse)
}
