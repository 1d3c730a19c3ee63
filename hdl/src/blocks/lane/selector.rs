//! Picks the lane's sample from each beat, and delays the STS to meet it.

use crate::memory::ShiftRegister;
use crate::prelude::*;

/// A pulse shows at the outputs 5 clocks after its sample was at the core's input.
#[derive(LogicBlock, Default)]
pub struct Selector {
    title: Title,
    /// The lane's offset from the start beat: whole beats, one more if `extra_beat`, and samples.
    pub delay_beats: Num<In>,
    pub extra_beat: Flag<In>,
    pub phase: Num<In>,
    pub beat: Bus<In>,
    /// The STS, one step for each beat.
    pub late_beat: Flag<In>,
    pub late_gap: Flag<In>,
    pub sts_valid: Flag<In>,
    pub sts_negative: Flag<In>,
    pub pulse: Flag<OutReg>,
    pub negative: Flag<OutReg>,
    pub gap: Flag<OutReg>,
    pub sample: Bus<OutReg>,

    in_phase: Vec<Num<Wire>>,
    quadrature: Vec<Num<Wire>>,
    waiting: Vec<Num<Reg>>,
    shifted: Flag<Reg>,
    beat_before: Num<Reg>,
    tag: Num<Wire>,
    line: ShiftRegister,
}

impl Selector {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            title: Title::new(
                "selector",
                "Picks the lane's sample from each beat, and delays the STS to meet it.",
            ),
            delay_beats: unsigned(5),
            phase: unsigned(3),
            beat: signed(core.sample_bits).bus(16),
            sample: signed(core.sample_bits).bus(2),
            in_phase: signed(core.sample_bits).times(8),
            quadrature: signed(core.sample_bits).times(8),
            waiting: signed(core.sample_bits).times(6),
            beat_before: unsigned(3),
            tag: unsigned(3),
            line: ShiftRegister::new(5, 3),
            ..Self::default()
        }
    }
}

impl Logic for Selector {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..8 {
            self.in_phase[i].next = self.beat[2 * i].val();
            self.quadrature[i].next = self.beat[2 * i + 1].val();
        }
        self.waiting[0].next = self.in_phase[self.phase.val().index()].val();
        self.waiting[1].next = self.quadrature[self.phase.val().index()].val();
        for i in 0..4 {
            self.waiting[i + 2].next = self.waiting[i].val();
        }
        for part in 0..2 {
            self.sample[part].next = self.waiting[part + 4].val();
        }

        self.line.shift.next = self.late_beat.val();
        self.line.newest.next = (unsigned_cast(self.late_gap.val()) << 2)
            | (unsigned_cast(self.sts_negative.val()) << 1)
            | unsigned_cast(self.sts_valid.val());
        self.line.age.next = self.delay_beats.val();
        self.shifted.next = self.late_beat.val();
        if self.shifted.val() {
            self.beat_before.next = self.line.chosen.val();
        }
        self.tag.next = self.line.chosen.val();
        if self.extra_beat.val() {
            self.tag.next = self.beat_before.val();
        }
        self.pulse.next = self.shifted.val() && self.tag.val().get_bit(0);
        self.negative.next = self.tag.val().get_bit(1);
        self.gap.next = self.shifted.val() && self.tag.val().get_bit(2);
    }
}
