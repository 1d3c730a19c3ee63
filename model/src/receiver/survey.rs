//! What a stretch of samples holds, for when the expected SYNC was not found.

use super::history::History;
use super::numeric::{C64, widen};
use super::resample::{Interpolator, Span};
use super::search::{Detection, Search};
use super::tones::{Tones, retune};
use super::{Config, check_rate};
use crate::phy::{Code, Iq};
use crate::{Invalid, SAMPLE_RATE_HZ};

const WINDOW_SYMBOLS: usize = 8;
const HOP_WINDOWS: usize = 2;
/// Well above what noise, an STS or a payload gives any code.
const CLEAR_CONTRAST: f64 = 80.0;
/// Above what the wrong code, or the right one at the wrong frequency, gives.
const CLEAR_FOCUS: f64 = 20.0;
/// How many windows are searched for a recorder that was tuned beside the channel.
const TUNING_WINDOWS: usize = 2;

/// What would explain the samples better than the configuration does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Misfit {
    /// They hold this code.
    Code(Code),
    /// They hold the expected code, and the recorder was tuned about this far above the channel.
    Tuning(f64),
}

/// The code that fits a part of `samples` best, if any fits clearly.
pub fn best_code(config: &Config, rate_hz: f64, samples: &[Iq]) -> Result<Option<Code>, Invalid> {
    Ok(Survey::new(config, rate_hz, samples)?.best_code().map(|(_, code)| code))
}

/// Another code or another tuning, whichever fits a part of `samples` best, if either does clearly.
pub fn misfit(config: &Config, rate_hz: f64, samples: &[Iq]) -> Result<Option<Misfit>, Invalid> {
    let survey = Survey::new(config, rate_hz, samples)?;
    let (code, tuning) = (survey.best_code(), survey.best_tuning());
    let by_code = code.as_ref().map_or(0.0, |(found, _)| found.focus);
    // An offset that the search covers is the sender's own.
    let covered_hz = 1e-6 * config.search_ppm() * config.carrier_hz;
    let tuning = tuning.filter(|(found, hz)| hz.abs() > covered_hz && found.focus > by_code);
    Ok(match (tuning, code) {
        (Some((_, offset_hz)), _) => Some(Misfit::Tuning(offset_hz)),
        (_, Some((_, code))) if code != *config.preamble.code() => Some(Misfit::Code(code)),
        _ => None,
    })
}

struct Survey<'a> {
    config: &'a Config,
    rate_hz: f64,
    interpolator: Interpolator,
    /// Without their steady tones.
    samples: Vec<Iq>,
}

impl<'a> Survey<'a> {
    fn new(config: &'a Config, rate_hz: f64, samples: &[Iq]) -> Result<Self, Invalid> {
        config.validate().and(check_rate(rate_hz))?;
        let (mut history, mut tones) = (History::new(rate_hz, 0), Tones::new(rate_hz));
        let (mut clean, window) = (Vec::new(), (8192.0 * rate_hz / SAMPLE_RATE_HZ) as u64);
        history.append(samples, 0);
        for start in (0..history.end()).step_by(window as usize) {
            let end = history.end().min(start + window);
            tones.follow(&mut history, end, window);
            let span = history.last(window, end);
            clean.extend(&span.samples[(start - span.start) as usize..]);
        }
        Ok(Self { config, rate_hz, interpolator: history.interpolator, samples: clean })
    }

    fn search(&self, code: &Code) -> Search {
        let Self { config, rate_hz, .. } = self;
        Search::new(code, WINDOW_SYMBOLS, *rate_hz, config.carrier_hz, config.search_ppm())
    }

    fn look(&self, search: &mut Search, samples: &[Iq]) -> Option<Detection> {
        let found = search.look(Span { samples, start: 0, interpolator: &self.interpolator })?;
        (found.contrast > CLEAR_CONTRAST && found.focus > CLEAR_FOCUS).then_some(found)
    }

    fn best_code(&self) -> Option<(Detection, Code)> {
        let fits = Code::all().filter_map(|code| {
            let mut search = self.search(&code);
            let window = search.window_samples();
            let ends = (window..=self.samples.len()).step_by(window * HOP_WINDOWS);
            let found = ends.filter_map(|end| self.look(&mut search, &self.samples[..end]));
            Some((found.max_by(|a, b| a.contrast.total_cmp(&b.contrast))?, code))
        });
        fits.max_by(|a, b| a.0.contrast.total_cmp(&b.0.contrast))
    }

    fn best_tuning(&self) -> Option<(Detection, f64)> {
        let mut search = self.search(self.config.preamble.code());
        let window = search.window_samples();
        // SYNC repeats however it is tuned, so only the windows that repeat best are tried.
        let repeats = |samples: &[Iq]| {
            let period = (window as f64 / WINDOW_SYMBOLS as f64).round() as usize;
            let pairs = samples.iter().zip(&samples[period..]);
            pairs.map(|(a, b)| widen(*a).conj() * widen(*b)).sum::<C64>().norm()
        };
        let mut windows: Vec<_> =
            self.samples.chunks_exact(window).map(|samples| (repeats(samples), samples)).collect();
        windows.sort_by(|a, b| b.0.total_cmp(&a.0));

        // Each search covers this much, but a low carrier would need too many of them.
        let step_hz = (2e-6 * self.config.search_ppm() * self.config.carrier_hz).max(500e3);
        let steps = (0.5 * self.rate_hz / step_hz) as i32;
        let tries = (windows.iter().take(TUNING_WINDOWS))
            .flat_map(|window| (-steps..=steps).map(move |step| (window.1, f64::from(step))));
        let fits = tries.filter_map(|(samples, step)| {
            let mut samples = samples.to_vec();
            retune(&mut samples, 0, step * step_hz / self.rate_hz);
            let found = self.look(&mut search, &samples)?;
            Some((found, step * step_hz - found.grid.cfo_hz))
        });
        fits.max_by(|a, b| a.0.power.total_cmp(&b.0.power))
    }
}
