//! Which preamble code a stretch of samples holds, for when the expected one was not found.

use super::resample::{Interpolator, Span};
use super::search::Search;
use super::{Config, check_rate};
use crate::Invalid;
use crate::phy::{Code, Iq};

const WINDOW_SYMBOLS: usize = 8;
const HOP_WINDOWS: usize = 2;
/// Well above what noise, an STS or a payload gives any code.
const CLEAR_CONTRAST: f64 = 80.0;

/// The code that fits a part of `samples` best, if any fits clearly.
pub fn best_code(config: &Config, rate_hz: f64, samples: &[Iq]) -> Result<Option<Code>, Invalid> {
    config.validate().and(check_rate(rate_hz))?;
    let interpolator = &Interpolator::new(rate_hz);
    let fits = Code::all().filter_map(|code| {
        let mut search =
            Search::new(&code, WINDOW_SYMBOLS, rate_hz, config.carrier_hz, config.search_ppm());
        let window = search.window_samples();
        let found = (window..=samples.len()).step_by(window * HOP_WINDOWS).filter_map(|end| {
            search.look(Span { samples: &samples[..end], start: 0, interpolator })
        });
        Some((found.map(|detection| detection.contrast).reduce(f64::max)?, code))
    });
    let best = fits.filter(|fit| fit.0 > CLEAR_CONTRAST).max_by(|a, b| a.0.total_cmp(&b.0));
    Ok(best.map(|(_, code)| code))
}
