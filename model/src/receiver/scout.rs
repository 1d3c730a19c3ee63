//! Where the search looks, and how a reader that can seek spares the receiver the rest.
//!
//! A scout searches windows on their own, in any order. It has a say only in what the receiver is
//! shown, so a wrong answer can hide a packet but cannot move one.

use std::ops::Range;

use super::search::Search;
use super::{Config, FloatReceiver, State};
use crate::phy::Iq;

/// A tone with this many times a bin's mean power is too weak to hide SYNC, and noise is far under it.
const TONE_OVER_MEAN: f32 = 150.0;

/// The windows that are searched while nothing is found. They are fixed from the recording's start,
/// so that they can be searched in any order.
#[derive(Clone, Copy)]
pub(super) struct Windows {
    length: u64,
    hop: u64,
}

impl Windows {
    pub fn new(search: &Search, config: &Config) -> Self {
        let length = search.window_samples() as u64;
        Self { length, hop: length * config.hop_symbols() as u64 / config.window_symbols() as u64 }
    }

    /// The first that ends after `place`.
    pub fn after(&self, place: u64) -> Range<u64> {
        let start = (place + 1).saturating_sub(self.length).next_multiple_of(self.hop);
        start..start + self.length
    }
}

/// What a window holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sighting {
    /// Nothing that the receiver would act on.
    Nothing,
    /// What may be SYNC.
    Sync,
    /// A tone, which may be hiding SYNC.
    Tone,
}

/// Searches a recording's windows for a [`FloatReceiver`].
pub struct Scout {
    search: Search,
    windows: Windows,
}

impl Scout {
    /// The places of the first window that ends after `place`.
    pub fn window_after(&self, place: u64) -> Range<u64> {
        self.windows.after(place)
    }

    /// From one window to the next, in samples.
    pub fn hop(&self) -> u64 {
        self.windows.hop
    }

    /// `window` has the samples of one of those.
    pub fn look(&mut self, window: &[Iq]) -> Sighting {
        assert_eq!(window.len() as u64, self.windows.length);
        match self.search.look_at(window, self.windows.length) {
            Some(_) => Sighting::Sync,
            None if self.search.strongest_bin() > TONE_OVER_MEAN => Sighting::Tone,
            None => Sighting::Nothing,
        }
    }
}

impl FloatReceiver {
    /// A scout for the same recording.
    #[doc(hidden)]
    pub fn scout(&self) -> Scout {
        Scout { search: Search::for_config(&self.config, self.rate_hz), windows: self.windows }
    }

    /// Whether all that it would do next is to search the scout's windows, as the scout does.
    #[doc(hidden)]
    pub fn is_idle(&self) -> bool {
        let next = self.windows.after(self.history.end()).end;
        matches!(self.state, State::Searching(end) if end == next)
            && self.body.is_none()
            && !self.gaps.holds_a_packet()
            && self.tones.are_only_dc(self.windows.length)
    }

    /// Tells an idle receiver that no window which ends before `horizon` holds anything. Returns the
    /// place of the next sample that it must be given.
    #[doc(hidden)]
    pub fn skip_to(&mut self, horizon: u64) -> u64 {
        assert!(self.is_idle() && horizon > self.history.end(), "a packet could be skipped");
        let first = self.history.first_needed(horizon);
        if first > self.history.end() {
            self.history.restart(first);
        }
        self.tones.look_again();
        self.state = State::Searching(self.windows.after(horizon - 1).end);
        self.history.end()
    }
}
