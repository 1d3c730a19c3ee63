//! The power of a tap.

use super::widths::*;
use crate::prelude::*;

/// re^2 + im^2. The imaginary part runs a clock behind, so that two DSP slices hold the adder.
#[derive(Block, Default)]
#[block(name = "tap_power", latency = 3)]
pub struct Power {
    pub tap: Bus<In>,
    pub power: Num<Out>,
    re_squared: Num<Reg>,
    re_squared_delayed: Num<Reg>,
    im: Num<Reg>,
    im_squared: Num<Reg>,
    sum: Num<Reg>,
}

impl Power {
    pub fn new() -> Self {
        let square = signed(2 * ESTIMATE_BITS);
        Self {
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            power: unsigned(POWER_BITS),
            // Yosys 0.23 would cascade the two slices, and then lose the wire between them.
            re_squared: square.like().kept(),
            re_squared_delayed: square.like().kept(),
            im: signed(ESTIMATE_BITS),
            im_squared: square,
            sum: signed(2 * ESTIMATE_BITS + 1),
        }
    }
}

#[logic]
impl Logic for Power {
    fn update(&mut self) {
        self.re_squared.next = self.tap[0].val() * self.tap[0].val();
        self.re_squared_delayed.next = self.re_squared.val();
        self.im.next = self.tap[1].val();
        self.im_squared.next = self.im.val() * self.im.val();
        self.sum.next = self.im_squared.val() + self.re_squared_delayed.val();
        self.power.next = wrap(self.sum.val());
    }
}
