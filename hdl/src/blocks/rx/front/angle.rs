//! The angle of a complex number.

use std::f64::consts::TAU;

use super::reference::TURN_SUM_BITS;
use crate::parts::{Delay, Divider, Rom};
use crate::prelude::*;

/// Signed, in 1024ths of a turn.
pub const ANGLE_BITS: u32 = 11;
const SHARE_BITS: u32 = 8;
const HALF_TURN: i64 = 512;

/// The angle, from the share that the imaginary part has of the two parts' sizes.
#[derive(Block, Default)]
#[block(latency = 23)]
pub struct Angle {
    pub start: Flag<In>,
    /// The real and the imaginary part. They must hold until the angle is out.
    pub along: Num<In>,
    pub across: Num<In>,
    pub along_size: Num<OutReg>,
    pub turn: Num<OutReg>,
    across_size: Num<Reg>,
    both_sizes: Num<Reg>,
    acute: Num<Reg>,
    size: Num<Reg>,
    sized: Delay<bool>,
    share: Divider,
    arctangent: Rom,
}

impl Angle {
    pub fn new() -> Self {
        let title = Title::new("arctangent").purpose("An acute angle, from y / (x + y).");
        let arctangent = Rom::new(title.keep_hierarchy(), SHARE_BITS, |share| {
            ((share as f64).atan2((256 - share) as f64) / TAU * 1024.0).round() as i64
        });
        Self {
            along: signed(TURN_SUM_BITS),
            across: signed(TURN_SUM_BITS),
            along_size: unsigned(TURN_SUM_BITS - 1),
            turn: signed(ANGLE_BITS).kept(),
            across_size: unsigned(TURN_SUM_BITS - 1),
            both_sizes: unsigned(TURN_SUM_BITS),
            acute: arctangent.data.like(),
            size: unsigned(ANGLE_BITS - 1),
            sized: Delay::new(flag(), 2),
            share: Divider::new(TURN_SUM_BITS, SHARE_BITS),
            arctangent,
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Angle {
    fn update(&mut self) {
        /// A negative number's complement is one short of its size, which is near enough.
        self.along_size.next = wrap(self.along.val() ^ (self.along.val() >> (TURN_SUM_BITS - 1)));
        self.across_size.next =
            wrap(self.across.val() ^ (self.across.val() >> (TURN_SUM_BITS - 1)));
        self.both_sizes.next = self.along_size.val() + self.across_size.val();
        join!(self => self.sized: now = start);
        join!(self.sized => self.share: start = late);
        self.share.numerator.next = self.across_size.val();
        join!(self => self.share: denominator = both_sizes);
        join!(self.share => self.arctangent: address = quotient);
        join!(self.arctangent => self: acute = data);
        self.size.next = self.acute.val();
        if self.along.val() < 0 {
            self.size.next = HALF_TURN - self.acute.val();
        }
        self.turn.next = self.size.val();
        if self.across.val() < 0 {
            self.turn.next = -self.size.val();
        }
    }
}
