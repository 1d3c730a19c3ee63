//! Follows a preamble symbol by symbol, from its detection to the end of its SFD.

use super::channel::{Channel, Rake, another_code_fits};
use super::numeric::C64;
use super::resample::{Grid, Interpolator, Span};
use super::search::Detection;
use super::{Config, sfd};
use crate::SAMPLE_RATE_HZ;
use crate::phy::Sfd;

/// How long after a symbol's end its last echo is read.
const SETTLING_SAMPLES: i64 = Rake::REACH + 8;
/// An SFD that ended longer ago than this is left alone, as the STS may have been seen.
const STALE_SAMPLES: f64 = 480.0;
/// Longest first. The pattern is Decawave's of 16 symbols.
const KNOWN_SFDS: [&str; 8] =
    ["legacy_long", "4", "3", "----+-+--++--+00", "2", "0", "decawave8", "1"];

pub(super) struct Lock {
    detection: Detection,
    rake: Rake,
    /// The latest symbols, up to but not including number `next`.
    symbols: Vec<C64>,
    next: i64,
    since_look: usize,
    /// Symbols since the last window that still looked like SYNC.
    since_sync: usize,
    /// The carrier offset, once the symbols have been SYNC beyond doubt.
    confirmed_cfo_hz: Option<f64>,
}

impl Lock {
    /// Locks on to what the search found in the window that ends where `span` does.
    pub fn new(span: Span, detection: Detection, config: &Config) -> Option<Self> {
        let (grid, code) = (&detection.grid, config.preamble.code());
        let (period, window) = (code.symbol_samples() as i64, config.window_symbols());
        let now = grid.time(span.end() as f64);
        let end = now as i64 - 8;
        let folded = grid.fold(span, end - window as i64 * period..end, period as usize);
        if another_code_fits(&folded, code) {
            return None;
        }
        let channel = Channel::new(&folded, code, window);
        let rake = Rake::new(&channel, 30.0);
        let next = ((now - STALE_SAMPLES) / period as f64).floor() as i64;
        let recorded = (grid.time(span.start as f64) / period as f64).ceil() as i64;
        let first = recorded.max(next - Self::memory(config) as i64);
        let symbols = rake.symbols(span, grid, code, first..next);
        let mut lock = Self {
            detection,
            rake,
            symbols,
            next,
            since_look: 0,
            since_sync: 0,
            confirmed_cfo_hz: None,
        };
        // The rake was fitted to this window, so its symbols alone would flatter a false alarm.
        if channel.has_a_path() {
            lock.review(config);
        }
        Some(lock)
    }

    fn memory(config: &Config) -> usize {
        config.lead_symbols().max(config.window_symbols()) + config.preamble.sfd().symbols().len()
    }

    /// Whether to start again from `new`: a fresher view of the same sender, or a stronger one.
    /// The first window may have caught only the start of SYNC.
    pub fn yields_to(&self, new: &Detection, step_hz: f64) -> bool {
        let same = (new.grid.cfo_hz - self.detection.grid.cfo_hz).abs() < 1.5 * step_hz;
        new.power > self.detection.power * if same { 0.8 } else { 1.3 }
    }

    /// How much of the recording the next symbol needs.
    pub fn samples_needed(&self, config: &Config, interpolator: &Interpolator) -> u64 {
        let end = (self.next + 1) * config.preamble.code().symbol_samples() as i64;
        self.detection.grid.samples_needed((end + SETTLING_SAMPLES) as f64, interpolator)
    }

    /// Reads one symbol, and tells whether it ended the SFD.
    pub fn step(&mut self, span: Span, config: &Config) -> bool {
        let (grid, preamble) = (&self.detection.grid, &config.preamble);
        self.symbols.extend(self.rake.symbols(
            span,
            grid,
            preamble.code(),
            self.next..self.next + 1,
        ));
        self.next += 1;
        self.since_look += 1;
        self.since_sync += 1;
        let (lead, reach) = (config.lead_symbols(), config.cfo_doubt_cycles());
        sfd::ends_with(&self.symbols, lead, preamble.sfd().symbols(), reach)
    }

    /// Whether a whole window has passed since the last [review](Self::review).
    pub fn is_due(&self, config: &Config) -> bool {
        self.since_look >= config.window_symbols()
    }

    /// Notes whether the last window was SYNC.
    pub fn review(&mut self, config: &Config) {
        let window = &self.symbols[self.symbols.len().saturating_sub(config.window_symbols())..];
        self.since_look = 0;
        if let Some(cycles) = sfd::sync_tone(window, config.cfo_doubt_cycles()) {
            let symbol_hz = SAMPLE_RATE_HZ / config.preamble.code().symbol_samples() as f64;
            self.confirmed_cfo_hz = Some(self.detection.grid.cfo_hz + cycles * symbol_hz);
        }
        if window.iter().sum::<C64>().norm() > 0.4 * window.len() as f64 {
            self.since_sync = 0;
            self.symbols.drain(..self.symbols.len().saturating_sub(Self::memory(config)));
        }
    }

    /// Whether SYNC ended too long ago for the SFD still to come.
    pub fn is_lost(&self, config: &Config) -> bool {
        self.since_sync >= config.preamble.sfd().symbols().len() + 2 * config.window_symbols()
    }

    pub fn confirmed_cfo_hz(&self) -> Option<f64> {
        self.confirmed_cfo_hz
    }

    /// The longest known SFD among the symbols.
    pub fn other_sfd(&self, config: &Config) -> Option<&'static str> {
        let (lead, reach) = (config.lead_symbols(), config.cfo_doubt_cycles());
        KNOWN_SFDS.into_iter().find(|name| {
            let sfd: Sfd = name.parse().expect("the name is in the table");
            (0..=self.symbols.len())
                .any(|end| sfd::ends_with(&self.symbols[..end], lead, sfd.symbols(), reach))
        })
    }

    /// The grid with time 0 at the end of the last symbol read.
    pub fn grid(&self, config: &Config) -> Grid {
        let end = self.next * config.preamble.code().symbol_samples() as i64;
        Grid { origin: self.detection.grid.position(end as f64), ..self.detection.grid }
    }

    pub fn rake(&self) -> &Rake {
        &self.rake
    }
}
