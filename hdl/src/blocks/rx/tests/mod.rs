//! Each block behind the front end, alone, against its own model: in rust-hdl and as Verilog.

mod channel;
mod edge;
mod paths;
mod real;
mod result;
mod sequencing;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::widths::*;
use crate::lang::Pins;
use crate::lang::bench::Bench;
use crate::prelude::CoreParams;

/// The radio's default; the narrowest, with one lane; the widest; and a sign core with 3 lanes.
fn cores() -> [CoreParams; 4] {
    let core = |[sample, fraction, weight, clamp, taps, lanes]: [u32; 6]| {
        let mut core = CoreParams::for_radio();
        (core.sample_bits, core.cancel_frac_bits, core.weight_bits) = (sample, fraction, weight);
        (core.clamp_bits, core.cancel_taps, core.energy_rule) = (clamp, taps, clamp > 1);
        (core.lanes, core.sequential) = (lanes, lanes > 1);
        core
    };
    let [narrow, wide, sign] =
        [[4, 0, 2, 2, 1, 1], [16, 4, 16, 8, 64, 8], [5, 1, 3, 1, 0, 3]].map(core);
    [CoreParams::for_radio(), narrow, wide, sign]
}

fn wide(values: &[i32]) -> Vec<i64> {
    values.iter().copied().map(i64::from).collect()
}
