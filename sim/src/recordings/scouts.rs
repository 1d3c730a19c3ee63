//! Searches a recording's windows, on spare threads ahead of the receiver where there are any.
//!
//! Each thread reads its windows for itself, as samples are slow to pass between cores. The
//! receiver's own never waits: it takes the next window while another has the one that it needs.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use firstpath_model::receiver::{FloatReceiver, Scout, Sighting};

use super::feed::{BLOCK_SAMPLES, Buffers, Feed, level};
use crate::formats::input::Result;
use crate::formats::sigmf::Reader;

/// More would only wait for the file.
const MOST_HELPERS: u64 = 7;
/// Fewer would not repay a thread's start.
const WINDOWS_PER_HELPER: u64 = 64;
/// Helpers rest while this many reports are unread, which bounds the memory.
const MOST_REPORTS: usize = 4096;
const REST: Duration = Duration::from_millis(2);

/// What a window holds. Places count the samples that the feed gives, from the first that is played.
pub(super) struct Look {
    pub end: u64,
    pub sighting: Sighting,
    /// The [`level`] of a block like it.
    pub level: f32,
}

/// What the threads share.
struct Board<'a> {
    feed: &'a Feed,
    reader: &'a Reader,
    /// In the recording.
    places: Range<u64>,
    /// How many samples the feed gives for them.
    count: u64,
    /// The end of the first window that no thread has taken.
    untaken: AtomicU64,
    /// By the window's end.
    reports: Mutex<BTreeMap<u64, Result<Look>>>,
}

impl Board<'_> {
    fn help(&self, mut scout: Scout) {
        let mut buffers = Buffers::default();
        while self.untaken.load(Relaxed) <= self.count {
            if self.reports.lock().expect("no scout panics").len() < MOST_REPORTS {
                self.work(&mut scout, &mut buffers);
            } else {
                std::thread::sleep(REST);
            }
        }
    }

    /// Takes a window and reports on it. False if none is left.
    fn work(&self, scout: &mut Scout, buffers: &mut Buffers) -> bool {
        let end = self.untaken.fetch_add(scout.hop(), Relaxed);
        end <= self.count && {
            let report = self.search(end, scout, buffers);
            self.reports.lock().expect("no scout panics").insert(end, report);
            true
        }
    }

    fn search(&self, end: u64, scout: &mut Scout, buffers: &mut Buffers) -> Result<Look> {
        let window = scout.window_after(end - 1);
        let in_file = |place| self.places.end.min(self.places.start + place * self.feed.stride());
        // A float that is not finite is refused wherever it is, so all of them are read.
        let is_float = self.reader.datatype().is_float();
        let first = if is_float { end.saturating_sub(scout.hop()) } else { window.start };
        let samples = self.feed.block(self.reader, in_file(first)..in_file(end), buffers)?;
        let window = &samples[(window.start - first) as usize..];
        let level = level(window) * BLOCK_SAMPLES as f32 / window.len() as f32;
        Ok(Look { end, sighting: scout.look(window), level })
    }
}

/// The receiver's thread's side of the work.
pub(super) struct Scouts<'a> {
    board: &'a Board<'a>,
    own: Scout,
    buffers: Buffers,
}

impl Scouts<'_> {
    /// Runs `play`, with scouts for `places`.
    pub fn beside<T>(
        receiver: &mut FloatReceiver,
        feed: &Feed,
        reader: &Reader,
        places: Range<u64>,
        play: impl FnOnce(&mut FloatReceiver, &mut Scouts) -> T,
    ) -> T {
        let own = receiver.scout();
        let count = places.end.saturating_sub(places.start).div_ceil(feed.stride());
        let windows = count / own.hop();
        let spare = rayon::current_num_threads() as u64 - 1;
        let untaken = own.window_after(0).end.into();
        let board = &Board { feed, reader, places, count, untaken, reports: Mutex::default() };
        std::thread::scope(|scope| {
            let mut scouts = Scouts { board, own, buffers: Buffers::default() };
            for _ in 0..spare.min(windows / WINDOWS_PER_HELPER).min(MOST_HELPERS) {
                let scout = receiver.scout();
                scope.spawn(move || board.help(scout));
            }
            play(receiver, &mut scouts)
        })
    }

    /// From one window to the next.
    pub fn hop(&self) -> u64 {
        self.own.hop()
    }

    /// The first window that ends after the start of `places`, unless that is after their end.
    pub fn next_within(&mut self, places: Range<u64>) -> Result<Option<Look>> {
        let Self { board, own, buffers } = self;
        let end = own.window_after(places.start).end;
        if end > places.end {
            return Ok(None);
        }
        board.untaken.fetch_max(end, Relaxed);
        loop {
            let mut reports = board.reports.lock().expect("no scout panics");
            while let Some(first) = reports.first_entry().filter(|first| *first.key() <= end) {
                if let (true, report) = (*first.key() == end, first.remove()) {
                    return report.map(Some);
                }
            }
            drop(reports);
            if !board.work(own, buffers) {
                return board.search(end, own, buffers).map(Some);
            }
        }
    }
}

impl Drop for Scouts<'_> {
    /// Ends the helpers, also when the receiver's thread is unwound, as by Ctrl-C in Python.
    fn drop(&mut self) {
        self.board.untaken.fetch_max(self.board.count + 1, Relaxed);
    }
}
