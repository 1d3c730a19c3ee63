//! Reads the stream between its samples.
//!
//! Keeping in step with the sender's chips lets one set of cancel taps serve a whole STS. For a
//! time u of the way from x0 to x1, with xm before them and x2 after:
//!
//! ```text
//! y = x0 + u (x1 - x0) + (7 / 16) u (1 - u) (x0 + x1 - xm - x2)
//! ```
//!
//! That takes two multipliers for each of I and Q. The headroom of a lane on this stream counts
//! both samples of look-ahead, and nothing else in the front end looks ahead. When the position crosses a whole
//! sample, three of one beat's older taps are a sample out. That happens once in 3,000 beats at 40
//! ppm, and never brings in a later sample.

use super::drift::{FRACTION_BITS, READ_POSITION_BITS};
use super::slip::Slip;
use super::{BEAT_PARTS, STREAM_BITS};
use crate::parts::{Delay, DotProduct, Rom, Saturate};
use crate::prelude::*;

/// A sample has 64 steps.
pub const STEP_BITS: u32 = 6;
const HALF: i64 = 1 << (STEP_BITS - 1);

/// Sample p of the output is the stream at position + p - 2: a straight line between the two
/// samples around it, bent by the two beyond them.
#[derive(Block, Default)]
#[block(latency = 9)]
pub struct Resampler {
    pub rotated: Bus<In>,
    pub position: Num<In>,
    pub samples: Bus<Out>,
    /// The last window's 3 latest samples.
    earlier: Bus<Reg>,
    row: Bus<Wire>,
    /// From each sample of the row to the next.
    slopes: Bus<Reg>,
    starts: Bus<Reg>,
    fraction: Num<Reg>,
    bend: Num<Reg>,
    slip: Slip,
    fractions: Delay<i64>,
    bends: Rom,
    products: Vec<DotProduct>,
    limits: Vec<Saturate>,
}

impl Resampler {
    pub fn new() -> Self {
        let title = Title::new("bend").purpose("A parabola over one sample, 7 high at its middle.");
        let bend = |step: i64| (7.0 * (step * (64 - step)) as f64 / 1024.0).round() as i64;
        let product = |_| DotProduct::new(STREAM_BITS + 2, STEP_BITS + 1);
        Self {
            rotated: signed(STREAM_BITS).bus(BEAT_PARTS),
            position: unsigned(READ_POSITION_BITS),
            samples: signed(STREAM_BITS).bus(BEAT_PARTS),
            earlier: signed(STREAM_BITS).bus(6),
            row: signed(STREAM_BITS).bus(BEAT_PARTS + 6),
            slopes: signed(STREAM_BITS + 1).kept().bus(BEAT_PARTS + 4),
            starts: signed(STREAM_BITS).bus(BEAT_PARTS),
            fraction: unsigned(STEP_BITS),
            bend: unsigned(3),
            slip: Slip::new(),
            fractions: Delay::new(unsigned(STEP_BITS), Slip::LATENCY_CLOCKS).in_flip_flops(),
            bends: Rom::new(title, STEP_BITS, bend),
            products: (0..BEAT_PARTS).map(product).collect(),
            limits: (0..BEAT_PARTS).map(|_| Saturate::new(STREAM_BITS + 2, STREAM_BITS)).collect(),
        }
    }
}

#[logic]
impl Logic for Resampler {
    fn update(&mut self) {
        join!(self => self.slip: rotated);
        self.slip.offset.next = self.position.val() >> FRACTION_BITS;
        self.fractions.now.next = wrap(self.position.val() >> (FRACTION_BITS - STEP_BITS));
        join!(self.fractions => self: fraction = late);
        join!(self.fractions => self.bends: address = late);
        join!(self.bends => self: bend = data);

        for i in 0..6 {
            self.earlier[i].next = self.slip.window[10 + i].val();
            self.row[i].next = self.earlier[i].val();
        }
        for i in 0..16 {
            self.row[6 + i].next = self.slip.window[i].val();
        }
        for i in 0..20 {
            self.slopes[i].next = self.row[i + 2].val() - self.row[i].val();
        }
        for i in 0..16 {
            self.starts[i].next = self.row[i + 2].val();
            self.products[i].addend.next = (self.starts[i].val() << STEP_BITS) | HALF;
            self.products[i].a[0].next = self.slopes[i + 2].val();
            self.products[i].b[0].next = self.fraction.val();
            self.products[i].a[1].next = self.slopes[i].val() - self.slopes[i + 4].val();
            self.products[i].b[1].next = self.bend.val();
            /// The bend adds less than half of the range.
            self.limits[i].wide.next = wrap(self.products[i].sum.val() >> STEP_BITS);
            self.samples[i].next = self.limits[i].narrow.val();
        }
    }
}
