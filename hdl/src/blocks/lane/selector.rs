//! Picks the lane's sample from each beat, and delays the STS to meet it.
//!
//! Delaying the STS, three bits a beat, costs three LUTs, where delaying wide samples would cost
//! many. That shift register moves once a beat. Everything after it moves once a clock, so the
//! verdict needs no beat after the last sample that a lane uses.

use crate::blocks::Generator;
use crate::parts::ShiftRegister;
use crate::prelude::*;

/// What the STS says of a beat.
const TAG_PULSE: usize = 0;
const TAG_NEGATIVE: usize = 1;
const TAG_GAP: usize = 2;
const TAG_BITS: u32 = 3;

const WAITING: usize = (PARTS * (Selector::LATENCY_CLOCKS - 1)) as usize;

/// Picks the lane's sample from each beat, and delays the STS to meet it. The latency is from `beat`
/// to `sample`: the generator's clocks, and two more that the STS takes here.
#[derive(Block, Default)]
#[block(latency = Generator::LATENCY_CLOCKS + 2)]
pub struct Selector {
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
    /// The chosen sample, I then Q, at each clock of its wait for the STS. In flip-flops, which
    /// are more plentiful than shift-register LUTs.
    waiting: Vec<Num<Reg>>,
    shifted: Flag<Reg>,
    /// The line's output one beat earlier.
    beat_before: Num<Reg>,
    tag: Num<Wire>,
    /// The STS, as one tag for each beat.
    line: ShiftRegister,
}

impl Selector {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            delay_beats: unsigned(DELAY_BITS),
            phase: unsigned(PHASE_BITS),
            beat: signed(core.sample_bits).bus(PARTS * BEAT_SAMPLES),
            sample: signed(core.sample_bits).bus(PARTS),
            in_phase: signed(core.sample_bits).times(BEAT_SAMPLES),
            quadrature: signed(core.sample_bits).times(BEAT_SAMPLES),
            waiting: signed(core.sample_bits).kept().times(WAITING as u32),
            beat_before: unsigned(TAG_BITS),
            tag: unsigned(TAG_BITS),
            line: ShiftRegister::new(DELAY_BITS, TAG_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Selector {
    fn update(&mut self) {
        for i in 0..self.in_phase.len() {
            self.in_phase[i].next = self.beat[2 * i].val();
            self.quadrature[i].next = self.beat[2 * i + 1].val();
        }
        self.waiting[0].next = self.in_phase[self.phase.val().index()].val();
        self.waiting[1].next = self.quadrature[self.phase.val().index()].val();
        for i in 2..WAITING {
            self.waiting[i].next = self.waiting[i - 2].val();
        }
        for part in 0..2 {
            self.sample[part].next = self.waiting[WAITING - 2 + part].val();
        }

        join!(self => self.line: shift = late_beat, age = delay_beats);
        self.line.newest.next = (unsigned_cast(self.late_gap.val()) << TAG_GAP)
            | (unsigned_cast(self.sts_negative.val()) << TAG_NEGATIVE)
            | unsigned_cast(self.sts_valid.val());
        self.shifted.next = self.late_beat.val();
        if self.shifted.val() {
            self.beat_before.next = self.line.chosen.val();
        }
        self.tag.next = self.line.chosen.val();
        if self.extra_beat.val() {
            self.tag.next = self.beat_before.val();
        }
        self.pulse.next = self.shifted.val() && self.tag.val().get_bit(TAG_PULSE);
        self.negative.next = self.tag.val().get_bit(TAG_NEGATIVE);
        self.gap.next = self.shifted.val() && self.tag.val().get_bit(TAG_GAP);
    }
}
