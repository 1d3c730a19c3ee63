//! What stands in for the canceller in a core with no taps.

use super::Canceller;
use crate::parts::Delay;
use crate::prelude::*;

/// d = y 2^F, after as many clocks as a canceller takes.
#[derive(Block, Default)]
#[block(latency = Canceller::LATENCY_CLOCKS)]
pub struct Bypass {
    title: Title,
    /// y.
    pub sample: Bus<In>,
    /// d.
    pub residual: Bus<Out>,
    /// F.
    frac_bits: Num<Const>,
    delays: Vec<Delay<i64>>,
}

impl Bypass {
    pub fn new(core: &CoreParams) -> Self {
        let delay = |_| Delay::new(signed(core.sample_bits), Self::LATENCY_CLOCKS).in_flip_flops();
        Self {
            // If Yosys sees that d ends in zeros, it trims them, and then leaves the weight's adder
            // outside the DSP slices.
            title: Title::default().keep_hierarchy(),
            sample: signed(core.sample_bits).bus(PARTS),
            residual: signed(Widths::of(core).residual).bus(PARTS),
            frac_bits: constant(core.cancel_frac_bits),
            delays: (0..PARTS).map(delay).collect(),
        }
    }
}

#[logic]
impl Logic for Bypass {
    fn update(&mut self) {
        for part in 0..self.delays.len() {
            join!(share(self, part) => self.delays[part]: now = sample);
            self.residual[part].next = self.delays[part].late.val() << self.frac_bits.val();
        }
    }
}
