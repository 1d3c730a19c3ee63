//! Clock counts, from the blocks that set them. The headers, the proofs and the manual use these.

use firstpath_model::CoreParams;

use crate::blocks::lane::{Accumulator, Canceller, Clamp, Comparator, Lane, Selector, Weight};
use crate::blocks::{Control, Generator};

/// The core's register on its input.
pub const INPUT_CLOCKS: u32 = 1;
/// From `advance` to the generator's bit.
pub const STS_CLOCKS: u32 = Generator::LATENCY_CLOCKS;
pub const SELECTOR_CLOCKS: u32 = Selector::LATENCY_CLOCKS;
pub const CANCELLER_CLOCKS: u32 = Canceller::LATENCY_CLOCKS;
pub const WEIGHT_CLOCKS: u32 = Weight::LATENCY_CLOCKS;
pub const CLAMP_CLOCKS: u32 = Clamp::LATENCY_CLOCKS;
pub const ACCUMULATOR_CLOCKS: u32 = Accumulator::LATENCY_CLOCKS;
/// From the selector's output to the clamp's, which a pulse and its polarity wait out.
pub const POLARITY_DELAY_CLOCKS: u32 = Lane::POLARITY_DELAY_CLOCKS;
/// From a beat at the core's input until its pulse shows in the sums.
pub const SUM_CLOCKS: u32 = INPUT_CLOCKS + Lane::LATENCY_CLOCKS;
/// From the last write of a cancel tap until `ready`.
pub const TAP_SETTLE_CLOCKS: u32 = Control::TAP_SETTLE_CLOCKS;
/// From the last write of the key or V until `ready`.
pub const STS_SETTLE_CLOCKS: u32 = Generator::SETTLE_CLOCKS;

/// From a pair of sums to the comparator's answer.
pub fn comparator_clocks(core: &CoreParams) -> u32 {
    Comparator::latency_clocks(core)
}

/// From the last beat that any lane needs until `done`.
pub fn verdict_clocks(core: &CoreParams) -> u32 {
    SUM_CLOCKS + comparator_clocks(core) + Control::LATENCY_CLOCKS
}
