//! One lane: selector, canceller, weight, clamp, accumulator and comparator in a row.

mod accumulator;
mod canceller;
mod clamp;
mod comparator;
mod echo_sum;
mod selector;
mod settings;
mod tap_bank;
mod weight;
mod widths;

use self::accumulator::Accumulator;
use self::canceller::Canceller;
use self::clamp::Clamp;
use self::comparator::Comparator;
use self::selector::Selector;
use self::settings::Settings;
use self::weight::Weight;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Lane {
    title: Title,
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
    pub loading: Flag<In>,
    pub load_step: Num<In>,
    pub beat: Bus<In>,
    pub late_beat: Flag<In>,
    pub late_gap: Flag<In>,
    pub sts_valid: Flag<In>,
    pub sts_negative: Flag<In>,
    pub kilopulses: Num<In>,
    pub verdict_clock: Num<In>,
    pub illegal: Flag<Out>,
    pub full: Flag<Out>,
    pub passes: Flag<Out>,
    pub metric: Num<Out>,
    pub energy: Num<Out>,

    /// Each pulse and its polarity wait out the 9 clocks from the selector to the clamp's output.
    pulse_delay: Num<Reg>,
    negative_delay: Num<Reg>,
    /// Takes the canceller's 3 clocks in a core that has none.
    uncancelled: Vec<Num<Reg>>,
    no_taps: Flag<Const>,
    frac_bits: Num<Const>,

    settings: Settings,
    selector: Selector,
    canceller: Vec<Canceller>,
    projector: Weight,
    clamp: Clamp,
    accumulator: Accumulator,
    comparator: Comparator,
}

impl Lane {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            title: Title::new("lane", "Checks one candidate first path against the STS."),
            start_phase: unsigned(3),
            tap: unsigned(8),
            weight: signed(core.weight_bits).bus(2),
            shift: unsigned(5),
            threshold: unsigned(32),
            energy_shift: unsigned(4),
            cancel_write: flag().bus(2),
            cancel_index: unsigned(6),
            cancel: signed(core.cancel_bits()).bus(2),
            load_step: unsigned(7),
            beat: signed(core.sample_bits).bus(16),
            kilopulses: unsigned(8),
            verdict_clock: unsigned(5),
            metric: signed(32),
            energy: unsigned(32),
            pulse_delay: unsigned(9),
            negative_delay: unsigned(9),
            uncancelled: signed(core.sample_bits).times(6),
            no_taps: option(core.cancel_taps == 0),
            frac_bits: constant(core.cancel_frac_bits),
            settings: Settings::new(core),
            selector: Selector::new(core),
            canceller: (core.cancel_taps > 0).then(|| Canceller::new(core)).into_iter().collect(),
            projector: Weight::new(core),
            clamp: Clamp::new(core),
            accumulator: Accumulator::new(core),
            comparator: Comparator::new(core),
            ..Self::default()
        }
    }
}

impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        self.settings.busy.next = self.busy.val();
        self.settings.next_start_phase.next = self.start_phase.val();
        self.settings.next_tap.next = self.tap.val();
        self.settings.next_shift.next = self.shift.val();
        self.settings.next_threshold.next = self.threshold.val();
        self.settings.next_energy_shift.next = self.energy_shift.val();
        for part in 0..2 {
            self.settings.next_weight[part].next = self.weight[part].val();
            self.projector.weight[part].next = self.settings.weight[part].val();
        }
        self.illegal.next = self.settings.illegal.val();

        self.selector.delay_beats.next = self.settings.delay_beats.val();
        self.selector.extra_beat.next = self.settings.phase.val().get_bit(3);
        self.selector.phase.next = self.settings.phase.val();
        for i in 0..16 {
            self.selector.beat[i].next = self.beat[i].val();
        }
        self.selector.late_beat.next = self.late_beat.val();
        self.selector.late_gap.next = self.late_gap.val();
        self.selector.sts_valid.next = self.sts_valid.val();
        self.selector.sts_negative.next = self.sts_negative.val();

        for i in 0..self.canceller.len() {
            self.canceller[i].cancel_index.next = self.cancel_index.val();
            self.canceller[i].loading.next = self.loading.val();
            self.canceller[i].load_step.next = self.load_step.val();
            self.canceller[i].pulse.next = self.selector.pulse.val();
            self.canceller[i].negative.next = self.selector.negative.val();
            self.canceller[i].gap.next = self.selector.gap.val();
            for part in 0..2 {
                self.canceller[i].cancel_write[part].next = self.cancel_write[part].val();
                self.canceller[i].cancel[part].next = self.cancel[part].val();
                self.canceller[i].sample[part].next = self.selector.sample[part].val();
                self.projector.residual[part].next = self.canceller[i].residual[part].val();
            }
        }
        if self.no_taps.val() {
            for part in 0..2 {
                self.uncancelled[part].next = self.selector.sample[part].val();
                self.uncancelled[part + 2].next = self.uncancelled[part].val();
                self.uncancelled[part + 4].next = self.uncancelled[part + 2].val();
                self.projector.residual[part].next =
                    self.uncancelled[part + 4].val() << self.frac_bits.val();
            }
        }

        self.clamp.shift.next = self.settings.shift.val();
        self.clamp.product.next = self.projector.product.val();
        self.pulse_delay.next =
            (self.pulse_delay.val() << 1) | unsigned_cast(self.selector.pulse.val());
        self.negative_delay.next =
            (self.negative_delay.val() << 1) | unsigned_cast(self.selector.negative.val());

        self.accumulator.clear.next = self.clear.val();
        self.accumulator.busy.next = self.busy.val();
        self.accumulator.kilopulses.next = self.kilopulses.val();
        self.accumulator.pulse.next = self.pulse_delay.val().get_bit(8);
        self.accumulator.negative.next = self.negative_delay.val().get_bit(8);
        self.accumulator.clamped.next = self.clamp.clamped.val();
        self.full.next = self.accumulator.full.val();
        self.metric.next = self.accumulator.metric.val();
        self.energy.next = self.accumulator.energy.val();

        self.comparator.threshold.next = self.settings.threshold.val();
        self.comparator.energy_shift.next = self.settings.energy_shift.val();
        self.comparator.metric.next = self.accumulator.metric.val();
        self.comparator.energy.next = self.accumulator.energy.val();
        self.comparator.verdict_clock.next = self.verdict_clock.val();
        self.passes.next = self.comparator.passes.val();
    }
}
