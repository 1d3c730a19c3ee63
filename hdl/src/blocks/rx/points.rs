//! The estimate at every half sample.
//!
//! Without these points, a pulse that peaks between two taps could be missed.

use super::tap_store::TapStore;
use super::widths::*;
use crate::prelude::*;

/// The points at which a path may peak.
pub const EARLIEST_PEAK: i64 = 8;
pub const LATEST_PEAK: i64 = 508;
/// The real part of the last tap under the point that follows the last peak.
const FIRST_READ: i64 = LATEST_PEAK + 7;

/// Reads the taps from late to early, and gives each and the value half way between each two: one
/// point a clock. One filter, (1, -5, 20, 20, -5, 1) / 32, serves both parts by turns.
#[derive(Block, Default)]
pub struct Points {
    /// The walk starts when this rises.
    pub run: Flag<In>,
    pub index: Num<Out>,
    /// That tap, 3 clocks later.
    pub tap: Bus<In>,
    pub point: Bus<Out>,
    /// Twice the index, counting down.
    reading: Num<Reg>,
    /// Real and imaginary parts by turns, newest first.
    parts: Vec<Num<Reg>>,
    inner: Num<Reg>,
    middle: Num<Reg>,
    outer: Num<Reg>,
    fifth: Num<Reg>,
    centre: Num<Reg>,
    between: Vec<Num<Reg>>,
}

impl Points {
    /// `point` is this one less the clocks since `run` rose, once the filter has filled.
    pub const FIRST_POINT: i64 = FIRST_READ + (TapStore::LATENCY_CLOCKS + 10) as i64;

    pub fn new() -> Self {
        Self {
            index: unsigned(TAP_INDEX_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),

            reading: unsigned(TAP_INDEX_BITS + 1).initially(FIRST_READ),
            parts: signed(ESTIMATE_BITS).kept().times(13),
            inner: signed(ESTIMATE_BITS + 1),
            middle: signed(ESTIMATE_BITS + 1),
            outer: signed(ESTIMATE_BITS + 1),
            fifth: signed(ESTIMATE_BITS + 3),
            centre: signed(ESTIMATE_BITS + 5),
            between: signed(ESTIMATE_BITS).times(2),
            point: signed(ESTIMATE_BITS).bus(PARTS),

            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Points {
    fn update(&mut self) {
        self.reading.next = FIRST_READ;
        if self.run.val() {
            self.reading.next = wrap(self.reading.val() - 1);
        }
        self.index.next = self.reading.val() >> 1;
        if self.reading.val().get_bit(0) {
            self.parts[0].next = self.tap[1].val();
            self.point[0].next = self.parts[10].val();
            self.point[1].next = self.parts[9].val();
        } else {
            self.parts[0].next = self.tap[0].val();
            self.point[0].next = self.between[1].val();
            self.point[1].next = self.between[0].val();
        }
        for age in 1..self.parts.len() {
            self.parts[age].next = self.parts[age - 1].val();
        }

        self.inner.next = self.parts[4].val() + self.parts[6].val();
        self.middle.next = self.parts[2].val() + self.parts[8].val();
        /// No tap is much over half of full scale, so none of these wraps.
        self.fifth.next = wrap((self.inner.val() << 2) - self.middle.val());
        self.centre.next = wrap((self.fifth.val() << 2) + self.fifth.val());
        self.outer.next = self.parts[2].val() + self.parts[12].val();
        self.between[0].next = wrap((self.centre.val() + self.outer.val()) >> 5);
        self.between[1].next = self.between[0].val();
    }
}
