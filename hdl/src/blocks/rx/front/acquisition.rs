//! The front end's state machine.
//!
//! A lock is dropped if a beat is lost, if it proves false, if it has lasted 40 symbols longer than
//! SYNC, or if the tracker's misses outnumber SYNC's symbols among them by the SFD's length plus 4.
//! That gives no result, and does not move V.
//!
//! After the SFD, a lost beat spoils the packet. So does another packet's SYNC, once the fold has
//! been read, 18 us later. The receiver then locks on to the newcomer, so a packet that was cut off
//! does not hide the next. The search is held at zero while tracking, so a strong packet leaves
//! nothing behind to hide a weak one.

use super::correlator::TAPS;
use super::resampler::Resampler;
use super::rotator::Rotator;
use super::search::{CHIP_BITS, PEAK_LEVEL_BITS, Search};
use super::slip::OLDEST_BEATS;
use super::tracker::READING_CLOCKS;
use super::{
    ELEMENT_BITS, FOLD_DELAY_CLOCKS, FOUND_CLOCKS, SFD_LENGTH_BITS, SPAN_BITS, SYNC_SYMBOLS_BITS,
};
use crate::prelude::*;

const SEARCH: i64 = 0;
const SELECT: i64 = 1;
pub const TRACK: i64 = 2;
pub const COAST: i64 = 3;

/// The beat of the estimate that holds the lock.
const LOCK_BEAT: i64 = 22;
/// The beat of a symbol that the resampler shows as the symbol begins to reach the fold.
const FOLD_BEAT: i64 = FOLD_DELAY_CLOCKS as i64 - LOCK_BEAT - 1;
/// The coast's count when the beat that holds tap 0 of the STS leaves the resampler.
const STS_CLOCKS: i64 = (GAP_BEATS - READING_CLOCKS) as i64 - LOCK_BEAT;
const READ_STS_CLOCKS: i64 = STS_CLOCKS - Resampler::LATENCY_CLOCKS as i64;
const FOUND_COUNT: i64 = STS_CLOCKS + FOUND_CLOCKS as i64;
/// Until then the fold is being read, and no lock may start.
const ESTIMATE_CLOCKS: i64 = 2304;
/// The coast's count at its end, less the STS's span.
const END_CLOCKS: i64 = STS_CLOCKS + 64;
const LATE_SYMBOLS: i64 = 40;
const SPARE_MISSES: i64 = 3;

/// The element that the resampler shows on the clock after the search shows a peak.
const AFTER_PEAK: i64 = (TAPS + Search::LATENCY_CLOCKS
    - (Rotator::LATENCY_CLOCKS + OLDEST_BEATS - 16 + Resampler::LATENCY_CLOCKS))
    as i64;
const LONG_AFTER_PEAK: i64 = AFTER_PEAK % LONG_ELEMENTS;
const SHORT_AFTER_PEAK: i64 = AFTER_PEAK % SHORT_ELEMENTS;
const LONG_FOLD_ELEMENT: i64 = FOLD_BEAT % LONG_ELEMENTS;
const SHORT_FOLD_ELEMENT: i64 = FOLD_BEAT % SHORT_ELEMENTS;

/// Searches for a peak, selects the highest in one more symbol, tracks it to the end of the SFD, and
/// coasts through the STS. In the coast, samples can only end the packet, by spoiling it.
#[derive(Block, Default)]
pub struct Acquisition {
    pub short_code: Flag<In>,
    pub sync_symbols: Num<In>,
    pub sfd_length: Num<In>,
    /// How long the coast lasts after the first gap, in units of 128 beats.
    pub span_units: Num<In>,
    pub listen: Flag<In>,
    pub stop: Flag<In>,
    pub lost: Flag<In>,
    /// From the search.
    pub level: Num<In>,
    pub chip: Num<In>,
    pub locks: Flag<In>,
    pub cuts_in: Flag<In>,
    /// From the drift.
    pub is_far: Flag<In>,
    pub is_out: Flag<In>,
    /// From the tracker.
    pub read: Flag<In>,
    pub keep: Flag<In>,
    pub miss: Flag<In>,
    pub incoherent: Flag<In>,
    pub sfd: Flag<In>,

    /// 0 search, 1 select, 2 track, 3 coast.
    pub state: Num<OutReg>,
    pub selecting: Flag<Out>,
    pub tracking: Flag<Out>,
    /// Tracking or coasting.
    pub locked: Flag<Out>,
    /// Coasting, and the last symbol's nudge has reached the drift.
    pub frozen: Flag<OutReg>,
    pub best_chip: Num<OutReg>,
    /// The code element of the beat that the resampler shows, and whether it is the last.
    pub element: Num<OutReg>,
    pub last: Flag<Out>,
    /// Holds the search at zero.
    pub clear: Flag<OutReg>,
    pub fold: Flag<OutReg>,
    pub fold_first: Flag<OutReg>,
    /// The resampler is reading the beat that holds tap 0 of the STS.
    pub at_sts: Flag<OutReg>,
    pub found: Flag<OutReg>,
    pub spoiled: Flag<OutReg>,
    pub missing_sfd: Flag<OutReg>,

    coasting: Flag<Wire>,
    hearing: Flag<Wire>,
    cut_in: Flag<Wire>,
    folding: Flag<Wire>,
    last_element: Num<Wire>,
    fold_element: Num<Wire>,
    best_level: Num<Reg>,
    /// Since selecting or coasting began.
    clocks: Num<Reg>,
    chosen: Flag<Reg>,
    /// The fold has been read.
    free: Flag<Reg>,
    ending: Flag<Reg>,
    symbols: Num<Reg>,
    most_symbols: Num<Reg>,
    misses: Num<Reg>,
    most_misses: Num<Reg>,
    overdue: Flag<Reg>,
    fold_pending: Flag<Reg>,
    folded: Flag<Reg>,
}

impl Acquisition {
    pub fn new() -> Self {
        Self {
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            span_units: unsigned(SPAN_BITS),
            level: unsigned(PEAK_LEVEL_BITS),
            chip: unsigned(CHIP_BITS),
            state: unsigned(2),
            best_chip: unsigned(CHIP_BITS),
            element: unsigned(ELEMENT_BITS),
            clear: flag().initially(true),
            last_element: unsigned(ELEMENT_BITS),
            fold_element: unsigned(ELEMENT_BITS),
            best_level: unsigned(PEAK_LEVEL_BITS),
            clocks: unsigned(PULSES_BITS),
            symbols: unsigned(SYNC_SYMBOLS_BITS + 1),
            most_symbols: unsigned(SYNC_SYMBOLS_BITS + 1),
            misses: unsigned(SFD_LENGTH_BITS + 1),
            most_misses: unsigned(SFD_LENGTH_BITS + 1),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Acquisition {
    fn update(&mut self) {
        self.selecting.next = self.state.val() == SELECT;
        self.tracking.next = self.state.val() == TRACK;
        self.coasting.next = self.state.val() == COAST;
        self.locked.next = self.tracking.val() || self.coasting.val();
        self.hearing.next = self.listen.val() && !self.lost.val();
        self.cut_in.next =
            self.coasting.val() && self.free.val() && self.hearing.val() && self.cuts_in.val();
        if self.stop.val() {
            self.state.next = SEARCH;
        } else if self.cut_in.val() {
            self.state.next = SELECT;
        } else if self.coasting.val() {
            if self.ending.val() || (self.free.val() && self.spoiled.val()) {
                self.state.next = SEARCH;
            }
        } else if !self.hearing.val() {
            self.state.next = SEARCH;
        } else if self.tracking.val() {
            if self.overdue.val() || self.incoherent.val() || self.is_far.val() {
                self.state.next = SEARCH;
            } else if self.sfd.val() {
                self.state.next = COAST;
            }
        } else if self.selecting.val() {
            if self.chosen.val() {
                self.state.next = TRACK;
            }
        } else if self.locks.val() {
            self.state.next = SELECT;
        }
        self.clear.next =
            !self.hearing.val() || self.tracking.val() || (self.coasting.val() && !self.free.val());

        self.last_element.next = LONG_ELEMENTS - 1;
        self.fold_element.next = LONG_FOLD_ELEMENT;
        if self.short_code.val() {
            self.last_element.next = SHORT_ELEMENTS - 1;
            self.fold_element.next = SHORT_FOLD_ELEMENT;
        }
        self.last.next = self.element.val() == self.last_element.val();
        self.element.next = wrap(self.element.val() + 1);
        if self.last.val() {
            self.element.next = 0;
        }
        if self.state.val() == SEARCH
            || self.cut_in.val()
            || (self.selecting.val()
                && !self.chosen.val()
                && self.level.val() > self.best_level.val())
        {
            join!(self => self: best_level = level, best_chip = chip);
            self.element.next = LONG_AFTER_PEAK;
            if self.short_code.val() {
                self.element.next = SHORT_AFTER_PEAK;
            }
        }

        self.most_symbols.next = self.sync_symbols.val() + LATE_SYMBOLS;
        self.most_misses.next = self.sfd_length.val() + SPARE_MISSES;
        if !self.tracking.val() {
            self.symbols.next = 0;
            self.misses.next = 0;
        } else if self.read.val() {
            self.symbols.next = wrap(self.symbols.val() + 1);
            if self.miss.val() {
                self.misses.next = wrap(self.misses.val() + 1);
            } else if self.misses.val() != 0 {
                self.misses.next = wrap(self.misses.val() - 1);
            }
        }
        self.overdue.next = self.misses.val() > self.most_misses.val()
            || self.symbols.val() > self.most_symbols.val();
        self.missing_sfd.next = self.tracking.val() && self.overdue.val();

        self.folding.next = self.tracking.val()
            && self.fold_pending.val()
            && self.element.val() == self.fold_element.val();
        join!(self => self: fold = folding);
        self.fold_first.next = self.folding.val() && !self.folded.val();
        self.fold_pending.next = self.tracking.val()
            && (self.keep.val() || (self.fold_pending.val() && !self.folding.val()));
        self.folded.next = self.tracking.val() && (self.folded.val() || self.folding.val());

        self.clocks.next = 0;
        if (self.selecting.val() || self.coasting.val()) && !self.cut_in.val() {
            self.clocks.next = wrap(self.clocks.val() + 1);
        }
        self.chosen.next = self.selecting.val() && self.clocks.val() == self.last_element.val();
        self.frozen.next = self.coasting.val() && (self.frozen.val() || self.clocks.val() == 1);
        self.at_sts.next = self.coasting.val() && self.clocks.val() == READ_STS_CLOCKS - 1;
        self.found.next =
            self.coasting.val() && !self.stop.val() && self.clocks.val() == FOUND_COUNT - 1;
        self.free.next =
            self.coasting.val() && (self.free.val() || self.clocks.val() == ESTIMATE_CLOCKS - 1);
        self.ending.next = self.coasting.val()
            && self.clocks.val() == (self.span_units.val() << GAP_BITS) | (END_CLOCKS - 1);
        self.spoiled.next = self.coasting.val()
            && (self.spoiled.val()
                || self.stop.val()
                || self.lost.val()
                || self.is_out.val()
                || self.cut_in.val());
    }
}
