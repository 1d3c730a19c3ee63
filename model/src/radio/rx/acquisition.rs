//! The front end's state machine: search, choose the lock, track to the SFD, coast through the STS.

use super::code::Code;
use super::drift::Timing;
use super::search::{self, Peak};
use super::tracker::{self, Reading};
use super::{FOLD_DELAY_CLOCKS, FOUND_CLOCKS, GAP_BEATS, LOCK_BEAT, Settings, carrier, resampler};

/// The level that starts a lock. Noise reaches it a few times in 100 ms.
const LOCK_LEVEL: i32 = 160;
/// The level at which another SYNC cuts a packet short. No STS reaches it.
const CUT_IN_LEVEL: i32 = 3 * LOCK_LEVEL;
/// Until this many clocks after the SFD, the fold is being read and no lock may start.
const ESTIMATE_CLOCKS: u32 = 2304;
/// The coast's count when the beat that holds tap 0 of the STS leaves the resampler.
const STS_CLOCKS: u32 = GAP_BEATS - LOCK_BEAT - tracker::LATENCY_CLOCKS;
/// The coast goes on this long after the STS, for the latest tap.
const TAIL_CLOCKS: u32 = 64;
/// A lock ends this many symbols after SYNC should have.
const LATE_SYMBOLS: u32 = 40;

/// Where the lock's sample is in its beat, after the resampler, is set by where reading starts.
const READ_BEATS: usize = resampler::OLDEST_BEATS - 16;
/// The code element that the resampler shows when the search shows a peak.
const ELEMENT_AT_PEAK: usize = search::TAPS - 1 + search::LATENCY_CLOCKS
    - (carrier::ROTATOR_CLOCKS + READ_BEATS + resampler::LATENCY_CLOCKS);

/// What the front end is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// Waiting for a peak.
    #[default]
    Search,
    /// Taking the highest peak in one more symbol.
    Select,
    /// Reading symbols, until the SFD.
    Track,
    /// Holding the timing through the STS.
    Coast,
}

/// What the state machine sees on one clock.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Signals {
    pub listen: bool,
    pub stop: bool,
    pub lost: bool,
    pub peak: Peak,
    pub timing: Timing,
    pub reading: Option<Reading>,
}

/// Its registered outputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strobes {
    /// The search is held at zero.
    pub clear: bool,
    /// The delayed stream starts a symbol that is to be folded, and whether it is a lock's first.
    pub fold: Option<bool>,
    /// An SFD has ended.
    pub found: bool,
    /// The packet must fail.
    pub spoiled: bool,
    /// A lock ended with no SFD.
    pub missing_sfd: bool,
}

/// The `acquisition` block.
#[derive(Default)]
pub struct Acquisition {
    /// This clock's.
    pub state: State,
    /// This clock's.
    pub strobes: Strobes,
    /// The code element of the beat that the resampler shows.
    pub element: usize,
    /// The peak that was chosen.
    pub best: Peak,
    length: usize,
    most_symbols: u32,
    most_misses: u32,
    coast_clocks: u32,
    /// Clocks in this state.
    clocks: u32,
    symbols: u32,
    misses: u32,
    overdue: bool,
    fold_pending: bool,
    folded: bool,
}

impl Acquisition {
    /// Searching.
    pub fn new(code: &Code, settings: &Settings, span_beats: u32) -> Self {
        Self {
            length: code.length(),
            most_symbols: settings.sync_symbols + LATE_SYMBOLS,
            most_misses: settings.sfd_length + 3,
            coast_clocks: STS_CLOCKS + span_beats + TAIL_CLOCKS,
            strobes: Strobes { clear: true, ..Strobes::default() },
            ..Self::default()
        }
    }

    /// The oscillator and the drift run.
    pub fn is_locked(&self) -> bool {
        matches!(self.state, State::Track | State::Coast)
    }

    /// The resampler is reading the beat that holds tap 0 of the STS.
    pub fn is_at_sts(&self) -> bool {
        self.state == State::Coast && self.clocks == STS_CLOCKS - resampler::LATENCY_CLOCKS as u32
    }

    /// Moves on to the next clock.
    pub fn clock(&mut self, signals: Signals) {
        let Signals { listen, stop, lost, peak, timing, reading } = signals;
        let (state, read) = (self.state, reading.unwrap_or_default());
        let (tracking, coasting) = (state == State::Track, state == State::Coast);
        let hearing = listen && !lost;
        let free = coasting && self.clocks >= ESTIMATE_CLOCKS;
        let cut_in = free && hearing && peak.level >= CUT_IN_LEVEL;
        let chosen = state == State::Select && self.clocks as usize == self.length;
        let past = self.misses > self.most_misses || self.symbols > self.most_symbols;
        let overdue = std::mem::replace(&mut self.overdue, past);
        let next = match state {
            _ if stop => State::Search,
            State::Coast if cut_in => State::Select,
            State::Coast if self.clocks == self.coast_clocks => State::Search,
            State::Coast if free && self.strobes.spoiled => State::Search,
            State::Coast => State::Coast,
            _ if !hearing => State::Search,
            State::Search if peak.level >= LOCK_LEVEL => State::Select,
            State::Select if chosen => State::Track,
            State::Track if overdue || read.incoherent || timing.is_far() => State::Search,
            State::Track if read.sfd => State::Coast,
            _ => state,
        };

        let fold_element = (FOLD_DELAY_CLOCKS - LOCK_BEAT as usize - 1) % self.length;
        let fold = tracking && self.fold_pending && self.element == fold_element;
        self.strobes = Strobes {
            clear: !hearing || tracking || (coasting && !free),
            fold: fold.then_some(!self.folded),
            found: coasting && !stop && self.clocks == STS_CLOCKS + FOUND_CLOCKS - 1,
            spoiled: coasting && (self.strobes.spoiled || stop || lost || cut_in || timing.is_out()),
            missing_sfd: tracking && overdue,
        };
        self.fold_pending = tracking && (read.keep || (self.fold_pending && !fold));
        self.folded = tracking && (self.folded || fold);

        self.element = if self.element + 1 >= self.length { 0 } else { self.element + 1 };
        let higher = state == State::Select && !chosen && peak.level > self.best.level;
        if state == State::Search || cut_in || higher {
            (self.best, self.element) = (peak, (ELEMENT_AT_PEAK + 1) % self.length);
        }
        if !tracking {
            (self.symbols, self.misses) = (0, 0);
        } else if reading.is_some() {
            self.symbols += 1;
            self.misses = if read.miss { self.misses + 1 } else { self.misses.saturating_sub(1) };
        }
        let timed = state == next && (coasting || state == State::Select);
        (self.state, self.clocks) = (next, if timed { self.clocks + 1 } else { 0 });
    }
}
