//! The sequential verdict: the first of a lane's tests that passes.
//!
//! Neither the verdict nor its count of pulses shows until the packet ends with no fault.

use super::Comparator;
use crate::prelude::*;

/// Runs the comparator on the sums after every 32nd pulse, and keeps the first test that passes.
///
/// Pulses are at least a clock apart and a comparison takes fewer than 32 clocks, so each test ends
/// before the next begins. The last one takes as long as a plain core's only test.
#[derive(Block, Default)]
pub struct Crossing {
    pub clear: Flag<In>,
    /// Pulses in the sums.
    pub pulses: Num<In>,
    /// The comparator's answer, which is right on the last step.
    pub passes: Flag<In>,
    /// A test begins on this clock.
    pub due: Flag<Out>,
    /// Clocks since the sums under test were shown, or 0 between tests.
    pub step: Num<OutReg>,
    /// Some test has passed.
    pub crossed: Flag<Out>,
    /// The pulses at the first test that passed, if one has.
    pub crossing_pulses: Num<Out>,

    /// The bit of the count that changes at each test, as it was on the last clock.
    interval_bit: Flag<Reg>,
    passed: Flag<Reg>,
    /// The number of the test in progress, until one passes.
    tests: Num<Reg>,
    last_step: Num<Const>,
}

impl Crossing {
    pub fn new(core: &CoreParams) -> Self {
        let last_step = Comparator::latency_clocks(core);
        Self {
            pulses: unsigned(PULSES_BITS),
            step: unsigned(bits_for(last_step.into())),
            crossing_pulses: unsigned(PULSES_BITS),
            tests: unsigned(PULSES_BITS - TEST_INTERVAL_BITS),
            last_step: constant(last_step),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Crossing {
    fn update(&mut self) {
        self.interval_bit.next =
            (self.pulses.val() >> TEST_INTERVAL_BITS).get_bit(0) && !self.clear.val();
        self.due.next =
            (self.pulses.val() >> TEST_INTERVAL_BITS).get_bit(0) != self.interval_bit.val();
        if self.clear.val() || self.step.val() == self.last_step.val() {
            self.step.next = 0;
        } else if self.due.val() || self.step.val() != 0 {
            self.step.next = wrap(self.step.val() + 1);
        }

        self.crossed.next =
            self.passed.val() || (self.step.val() == self.last_step.val() && self.passes.val());
        self.passed.next = self.crossed.val() && !self.clear.val();
        if self.due.val() && !self.passed.val() {
            self.tests.next = self.pulses.val() >> TEST_INTERVAL_BITS;
        }
        self.crossing_pulses.next = self.tests.val() << TEST_INTERVAL_BITS;
    }
}
