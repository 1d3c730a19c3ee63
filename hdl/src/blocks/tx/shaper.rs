//! From pulses to a DAC's samples, and to chips.
//!
//! The pulse has no precursor, and its peak leaves 6 dB for a DAC's interpolator and mixer. It
//! lasts 16 samples, so each sample is the sum of two signed constants. Q is 0. For a DAC of real
//! samples, the modulator takes the place of those sums.

use super::modulator::Modulator;
use crate::blocks::rx::widths::CHANNEL_BITS;
use crate::prelude::*;

pub const DAC_BITS: u32 = 16;
pub const BEAT_CHIPS: u32 = BEAT_SAMPLES / 2;

/// A root raised cosine of roll-off 0.5, cut to +-4 chips and made minimum-phase, at two samples a
/// chip. It peaks at 2^14, between the third sample and the fourth.
const PULSE: [i16; 2 * BEAT_SAMPLES as usize] =
    [198, 5418, 14994, 13069, -497, -4629, 834, 1085, -815, 328, 258, -359, 141, 11, -58, 53];

/// Shapes one pulse a clock, on the beat's first chip. A pulse lasts two beats.
#[derive(Block, Default)]
#[block(name = "tx_shaper", latency = 2)]
pub struct Shaper {
    title: Title,
    /// Only for real samples.
    pub channel: Bus<In>,
    pub pulse: Flag<In>,
    pub negative: Flag<In>,
    /// Earliest first: real ones, or I then Q.
    pub samples: Bus<Out>,
    pub chips_plus: Num<OutReg>,
    pub chips_minus: Num<OutReg>,

    /// The pulse that begins in this beat, and the one that ends in it.
    plus: Vec<Flag<Reg>>,
    minus: Vec<Flag<Reg>>,
    terms: Vec<Num<Wire>>,
    in_phase: Bus<Reg>,
    shape: Vec<Num<Const>>,
    modulator: Vec<Modulator>,
}

impl Shaper {
    pub fn new(oversampling: u32) -> Self {
        let is_real = oversampling > 1;
        let pulse = if is_real { &[][..] } else { &PULSE };
        let term = |level: &i16| signed(bits_for(level.unsigned_abs().into()) + 1);
        Self {
            title: if is_real {
                Title::new(&format!("tx_shaper_{oversampling}"))
            } else {
                Title::default()
            },
            channel: unsigned(CHANNEL_BITS).bus(is_real.into()),
            samples: signed(DAC_BITS).bus(oversampling.max(PARTS) * BEAT_SAMPLES),
            chips_plus: unsigned(BEAT_CHIPS),
            chips_minus: unsigned(BEAT_CHIPS),
            plus: flag().times(2),
            minus: flag().times(2),
            terms: pulse.iter().map(term).collect(),
            in_phase: signed(DAC_BITS).bus(pulse.len() as u32 / 2),
            shape: pulse.iter().copied().map(constant).collect(),
            modulator: only_if(is_real, || Modulator::new(oversampling)),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Shaper {
    fn update(&mut self) {
        self.plus[0].next = self.pulse.val() && !self.negative.val();
        self.minus[0].next = self.pulse.val() && self.negative.val();
        self.plus[1].next = self.plus[0].val();
        self.minus[1].next = self.minus[0].val();
        self.chips_plus.next = unsigned_cast(self.plus[0].val());
        self.chips_minus.next = unsigned_cast(self.minus[0].val());
        for age in 0..2 {
            for i in 0..self.in_phase.len() {
                if self.plus[age].val() {
                    self.terms[8 * age + i].next = self.shape[8 * age + i].val();
                } else if self.minus[age].val() {
                    self.terms[8 * age + i].next = -self.shape[8 * age + i].val();
                } else {
                    self.terms[8 * age + i].next = 0;
                }
            }
        }
        for i in 0..self.in_phase.len() {
            self.in_phase[i].next = self.terms[i].val() + self.terms[i + 8].val();
            self.samples[2 * i].next = self.in_phase[i].val();
            self.samples[2 * i + 1].next = 0;
        }
        for i in 0..self.modulator.len() {
            join!(self => self.modulator[i]: channel, pulse, negative);
            join!(self.modulator[i] => self: samples);
        }
    }
}
