//! The edge lane's share of rho.

use crate::prelude::*;

const TOP_BIT: i64 = 1 << (WORD_BITS - 1);

/// The host's threshold shares rho among the core's C lanes. This adds 2^(k - 1) ln((C + 1) / C),
/// rounded up, so that the same rho is shared with the edge lane too.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct SharedThreshold {
    pub threshold: Num<In>,
    pub raised: Num<OutReg>,
    margin: Num<Const>,
}

impl SharedThreshold {
    pub fn new(core: &CoreParams) -> Self {
        let log_odds = f64::from(core.lanes).recip().ln_1p();
        let margin = (log_odds * f64::from(1 << core.clamp_bits)).ceil() as i64;
        Self {
            threshold: unsigned(WORD_BITS),
            raised: unsigned(WORD_BITS).initially(margin),
            margin: constant(margin),
        }
    }
}

#[logic]
impl Logic for SharedThreshold {
    fn update(&mut self) {
        /// A huge threshold must not wrap to a small one.
        self.raised.next =
            wrap((self.threshold.val() + self.margin.val()) | (self.threshold.val() & TOP_BIT));
    }
}
