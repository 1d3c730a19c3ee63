//! One lane: selector, canceller, weight, clamp, accumulator and comparator in a row.

mod accumulator;
mod bypass;
mod canceller;
mod clamp;
mod comparator;
mod crossing;
mod echo_sum;
mod echo_table;
mod load_plan;
mod selector;
mod settings;
mod tap_bank;
#[cfg(test)]
mod tests;
mod weight;

pub use self::accumulator::Accumulator;
use self::bypass::Bypass;
pub use self::canceller::Canceller;
pub use self::clamp::Clamp;
pub use self::comparator::Comparator;
use self::crossing::Crossing;
use self::echo_table::TABLE_TAPS;
pub use self::load_plan::LoadPlan;
pub use self::selector::Selector;
use self::settings::Settings;
pub use self::weight::Weight;
use crate::parts::Delay;
use crate::prelude::*;

/// Checks one candidate first path against the STS. The latency is from a beat to the sums.
#[derive(Block, Default)]
#[block(latency = Selector::LATENCY_CLOCKS + Lane::POLARITY_DELAY_CLOCKS + Accumulator::LATENCY_CLOCKS)]
pub struct Lane {
    pub busy: Flag<In>,
    pub clear: Flag<In>,
    pub start_phase: Num<In>,
    pub tap: Num<In>,
    pub weight: Bus<In>,
    pub shift: Num<In>,
    pub threshold: Num<In>,
    pub energy_shift: Num<In>,
    pub cancel_write: Bus<In, bool>,
    pub cancel_index: Num<In>,
    pub cancel: Bus<In>,
    pub filling: Flag<In>,
    pub tap_index: Num<In>,
    pub shift_taps: Flag<In>,
    pub parent: Num<In>,
    pub subtract: Flag<In>,
    pub write: Flag<In>,
    pub entry: Num<In>,
    pub beat: Bus<In>,
    pub late_beat: Flag<In>,
    pub late_gap: Flag<In>,
    pub sts_valid: Flag<In>,
    pub sts_negative: Flag<In>,
    pub kilopulses: Num<In>,
    pub deciding: Flag<In>,
    pub verdict_clock: Num<In>,
    pub illegal: Flag<Out>,
    pub full: Flag<Out>,
    pub passes: Flag<Out>,
    pub metric: Num<Out>,
    pub energy: Num<Out>,
    /// The pulses at the first test that passed, if one has.
    pub crossing_pulses: Bus<Out>,

    settings: Settings,
    selector: Selector,
    canceller: Vec<Canceller>,
    bypass: Vec<Bypass>,
    projector: Weight,
    clamp: Clamp,
    /// A pulse and its polarity wait for x, so the polarity is used only after x is fixed.
    pulse_delay: Delay<bool>,
    negative_delay: Delay<bool>,
    accumulator: Accumulator,
    comparator: Comparator,
    crossing: Vec<Crossing>,
}

impl Lane {
    pub const POLARITY_DELAY_CLOCKS: u32 =
        Canceller::LATENCY_CLOCKS + Weight::LATENCY_CLOCKS + Clamp::LATENCY_CLOCKS;

    pub fn new(core: &CoreParams) -> Self {
        let has_taps = core.cancel_taps > 0;
        Self {
            start_phase: unsigned(PHASE_BITS),
            tap: unsigned(TAP_BITS),
            weight: signed(core.weight_bits).bus(PARTS),
            shift: unsigned(SHIFT_BITS),
            threshold: unsigned(WORD_BITS),
            energy_shift: unsigned(ENERGY_SHIFT_BITS),
            cancel_write: flag().bus(PARTS),
            cancel_index: unsigned(CANCEL_INDEX_BITS),
            cancel: signed(core.cancel_bits()).bus(PARTS),
            tap_index: unsigned(CANCEL_INDEX_BITS),
            parent: unsigned(TABLE_TAPS),
            entry: unsigned(TABLE_TAPS),
            beat: signed(core.sample_bits).bus(PARTS * BEAT_SAMPLES),
            kilopulses: unsigned(KILOPULSES_BITS),
            verdict_clock: unsigned(VERDICT_CLOCK_BITS),
            metric: signed(WORD_BITS),
            energy: unsigned(WORD_BITS),
            crossing_pulses: unsigned(PULSES_BITS).bus(core.sequential.into()),
            settings: Settings::new(core),
            selector: Selector::new(core),
            canceller: only_if(has_taps, || Canceller::new(core)),
            bypass: only_if(!has_taps, || Bypass::new(core)),
            projector: Weight::new(core),
            clamp: Clamp::new(core),
            pulse_delay: Delay::new(flag(), Self::POLARITY_DELAY_CLOCKS).in_flip_flops(),
            negative_delay: Delay::new(flag(), Self::POLARITY_DELAY_CLOCKS).in_flip_flops(),
            accumulator: Accumulator::new(core),
            comparator: Comparator::new(core),
            crossing: only_if(core.sequential, || Crossing::new(core)),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Lane {
    fn update(&mut self) {
        join!(self => self.settings: busy, next_start_phase = start_phase, next_tap = tap,
            next_weight = weight, next_shift = shift, next_threshold = threshold,
            next_energy_shift = energy_shift);
        join!(self.settings => self: illegal);

        join!(self => self.selector: beat, late_beat, late_gap, sts_valid, sts_negative);
        join!(self.settings => self.selector: delay_beats);
        self.selector.extra_beat.next = self.settings.phase.val() >> PHASE_BITS != 0;
        self.selector.phase.next = wrap(self.settings.phase.val());

        for i in 0..self.canceller.len() {
            join!(self => self.canceller[i]: cancel_write, cancel_index, cancel, filling,
                tap_index, shift_taps, parent, subtract, write, entry);
            join!(self.selector => self.canceller[i]: pulse, negative, gap, sample);
            join!(self.canceller[i] => self.projector: residual);
        }
        for i in 0..self.bypass.len() {
            join!(self.selector => self.bypass[i]: sample);
            join!(self.bypass[i] => self.projector: residual);
        }

        join!(self.settings => self.projector: weight);
        join!(self.settings => self.clamp: shift);
        join!(self.projector => self.clamp: product);
        join!(self.selector => self.pulse_delay: now = pulse);
        join!(self.selector => self.negative_delay: now = negative);

        join!(self => self.accumulator: clear, busy, kilopulses);
        join!(self.pulse_delay => self.accumulator: pulse = late);
        join!(self.negative_delay => self.accumulator: negative = late);
        join!(self.clamp => self.accumulator: clamped);
        join!(self.accumulator => self: full);
        self.metric.next = self.accumulator.metric.val();
        self.energy.next = self.accumulator.energy.val();

        join!(self => self.comparator: busy, due = deciding, verdict_clock);
        join!(self.settings => self.comparator: threshold, energy_shift);
        join!(self.accumulator => self.comparator: metric, energy);
        join!(self.comparator => self: passes);
        for i in 0..self.crossing.len() {
            join!(self => self.crossing[i]: clear);
            join!(self.accumulator => self.crossing[i]: pulses);
            join!(self.comparator => self.crossing[i]: passes);
            join!(self.crossing[i] => self.comparator: due);
            self.comparator.verdict_clock.next = self.crossing[i].step.val();
            join!(self.crossing[i] => self: passes = crossed, crossing_pulses);
        }
    }
}
