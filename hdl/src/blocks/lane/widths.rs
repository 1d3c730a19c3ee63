//! Word lengths that hold every value of a lane exactly.

use firstpath_model::StsLayout;

use crate::prelude::*;

#[derive(Clone, Copy)]
pub struct Widths {
    /// d: the sum of the sample and Z taps, each as wide as a tap.
    pub residual: u32,
    /// p: two products, which both reach their positive extreme when all operands are most negative.
    pub product: u32,
    /// x. A sign needs two bits to hold +1.
    pub clamped: u32,
    pub metric: u32,
    pub energy: u32,
    pub threshold: u32,
}

impl Widths {
    pub fn of(core: &CoreParams) -> Self {
        let residual = core.cancel_bits() + (core.cancel_taps + 1).next_power_of_two().ilog2();
        let limit = core.clamp_limit() as u64;
        let largest_metric = StsLayout::MAX_PULSES as u64 * limit;
        Self {
            residual,
            product: residual + core.weight_bits + 1,
            clamped: core.clamp_bits.max(2),
            metric: bits_for(largest_metric) + 1,
            energy: bits_for(largest_metric * limit),
            threshold: bits_for(largest_metric),
        }
    }
}
