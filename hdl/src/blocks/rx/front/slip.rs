//! The resampler's whole samples: a delay that can change by one sample at a time.

use super::{BEAT_PARTS, STREAM_BITS};
use crate::parts::Ram;
use crate::prelude::*;

const ADDRESS_BITS: u32 = 5;
/// Offset 0 is this many beats before the newest.
pub const OLDEST_BEATS: u32 = 30;

/// The 8 samples that start at an offset into the last 32 beats.
#[derive(Block, Default)]
#[block(latency = 4)]
pub struct Slip {
    pub rotated: Bus<In>,
    /// In samples. Up to 240.
    pub offset: Num<In>,
    pub window: Bus<OutReg>,
    newest: Num<Reg>,
    oldest: Num<Reg>,
    /// The beat in which the window starts, and the next.
    beats: Bus<Wire>,
    addresses: Bus<Reg>,
    /// The window's first sample's place in its beat, on each clock of the pipeline.
    phases: Bus<Reg>,
    fetched: Bus<Reg>,
    /// The fetched samples, and the first 3 again.
    ring: Bus<Wire>,
    turned: Bus<Reg>,
    places: Vec<Num<Const>>,
    /// One for each place in a beat, so that each can come from a beat of its own.
    columns: Vec<Ram>,
}

impl Slip {
    pub fn new() -> Self {
        let column = |_| Ram::new(ADDRESS_BITS, PARTS * STREAM_BITS);
        Self {
            rotated: signed(STREAM_BITS).bus(BEAT_PARTS),
            offset: unsigned(ADDRESS_BITS + PHASE_BITS),
            window: signed(STREAM_BITS).bus(BEAT_PARTS),
            newest: unsigned(ADDRESS_BITS).initially(OLDEST_BEATS.into()),
            oldest: unsigned(ADDRESS_BITS),
            beats: unsigned(ADDRESS_BITS).bus(2),
            addresses: unsigned(ADDRESS_BITS).bus(BEAT_SAMPLES),
            phases: unsigned(PHASE_BITS).kept().bus(3),
            fetched: signed(STREAM_BITS).bus(BEAT_PARTS),
            ring: signed(STREAM_BITS).bus(BEAT_PARTS + 6),
            turned: signed(STREAM_BITS).bus(BEAT_PARTS),
            places: (0..BEAT_SAMPLES).map(constant).collect(),
            columns: (0..BEAT_SAMPLES).map(column).collect(),
        }
    }
}

#[logic]
impl Logic for Slip {
    fn update(&mut self) {
        self.newest.next = wrap(self.newest.val() + 1);
        self.oldest.next = wrap(self.oldest.val() + 1);
        self.beats[0].next = wrap(self.oldest.val() + (self.offset.val() >> PHASE_BITS));
        self.beats[1].next = wrap(self.oldest.val() - !(self.offset.val() >> PHASE_BITS));
        self.phases[0].next = wrap(self.offset.val());
        self.phases[1].next = self.phases[0].val();
        self.phases[2].next = self.phases[1].val();

        for i in 0..8 {
            self.addresses[i].next = self.beats[0].val();
            if self.offset.val() & 7 > self.places[i].val() {
                self.addresses[i].next = self.beats[1].val();
            }
            self.columns[i].write.next = true;
            self.columns[i].write_address.next = self.newest.val();
            self.columns[i].write_data.next = self.rotated[2 * i].val().get_bits::<8>(0)
                | (self.rotated[2 * i + 1].val().get_bits::<8>(0) << STREAM_BITS);
            self.columns[i].read_address.next = self.addresses[i].val();
            self.fetched[2 * i].next = wrap(self.columns[i].read_data.val());
            self.fetched[2 * i + 1].next = wrap(self.columns[i].read_data.val() >> STREAM_BITS);
        }

        for i in 0..16 {
            self.ring[i].next = self.fetched[i].val();
        }
        for i in 0..6 {
            self.ring[16 + i].next = self.fetched[i].val();
        }
        for i in 0..16 {
            self.turned[i].next = self.ring[i].val();
            for turn in 1..4 {
                if self.phases[1].val() & 3 == self.places[turn].val() {
                    self.turned[i].next = self.ring[i + 2 * turn].val();
                }
            }
        }
        join!(self => self: window = turned);
        if self.phases[2].val().get_bit(2) {
            for i in 0..8 {
                self.window[i].next = self.turned[i + 8].val();
                self.window[i + 8].next = self.turned[i].val();
            }
        }
    }
}
