//! Every width that more than one signal shares, by name.

use firstpath_model::{CoreParams, SAMPLES_PER_BEAT, StsLayout};

use crate::lang::prelude::bits_for;

pub const BYTE_BITS: u32 = 8;
pub const HALF_WORD_BITS: u32 = 16;
/// A register, and a lane's threshold and sums at the ports.
pub const WORD_BITS: u32 = 32;
pub const WORD_BYTES: u32 = 4;

/// An AES block, a key or a V.
pub const BLOCK_BYTES: u32 = 16;
pub const BLOCK_HALF_WORDS: u32 = 8;
pub const COUNTER_BITS: u32 = 32;
/// A packet's length in blocks, in pulses, and in units of 1,024 pulses.
pub const BLOCKS_BITS: u32 = PULSES_BITS - 7;
pub const PULSES_BITS: u32 = StsLayout::MAX_PULSES.ilog2() + 1;
pub const KILOPULSES_BITS: u32 = PULSES_BITS - 10;
/// The low bits of a count of pulses, which are 0 at each test of the sequential verdict.
pub const TEST_INTERVAL_BITS: u32 = CoreParams::TEST_INTERVAL_PULSES.ilog2();
pub const LENGTH_CODE_BITS: u32 = 3;
pub const EXTRA_SEGMENTS_BITS: u32 = 2;

/// The real and the imaginary part.
pub const PARTS: u32 = 2;
pub const BEAT_SAMPLES: u32 = SAMPLES_PER_BEAT as u32;
/// Which sample of a beat.
pub const PHASE_BITS: u32 = BEAT_SAMPLES.ilog2();

pub const TAP_BITS: u32 = 8;
/// A tap's whole beats.
pub const DELAY_BITS: u32 = TAP_BITS - PHASE_BITS;
pub const SHIFT_BITS: u32 = 5;
pub const ENERGY_SHIFT_BITS: u32 = 4;
pub const CANCEL_INDEX_BITS: u32 = 6;
pub const LOAD_STEP_BITS: u32 = CANCEL_INDEX_BITS + 1;
pub const VERDICT_CLOCK_BITS: u32 = ENERGY_SHIFT_BITS + 1;
pub const FAULT_BITS: u32 = 3;
pub const PACKET_NUMBER_BITS: u32 = 16;

/// Word lengths that hold every value of a lane exactly.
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
