//! The self-test's channel.

use super::shaper::DAC_BITS;
use crate::parts::Delay;
use crate::prelude::*;

const ECHO_CLOCKS: u32 = 3;

/// A channel on the chip: a first path, an echo 6 dB stronger and 24 samples later, and a forger's
/// path, 12 dB stronger and 24 samples earlier.
#[derive(Block, Default)]
#[block(name = "echo", latency = 1)]
pub struct Echo {
    /// Two transmitters' samples, whose Q is 0.
    pub honest: Bus<In>,
    pub forged: Bus<In>,
    /// The converter's. The first path is on I, and the two others on Q.
    pub beat: Bus<OutReg>,
    first: Vec<Delay<i64>>,
    echo: Vec<Delay<i64>>,
    /// From a DAC's word to a converter's, 12 dB down.
    shift: Num<Const>,
}

impl Echo {
    /// By how much the forger leads the first path.
    pub const ADVANCE_CLOCKS: u32 = 3;

    pub fn new(core: &CoreParams) -> Self {
        let adc_bits = core.radio.unwrap_or_default().adc_bits;
        let delays =
            |clocks| (0..BEAT_SAMPLES).map(|_| Delay::new(signed(DAC_BITS), clocks)).collect();
        Self {
            honest: signed(DAC_BITS).bus(PARTS * BEAT_SAMPLES),
            forged: signed(DAC_BITS).bus(PARTS * BEAT_SAMPLES),
            beat: signed(adc_bits).bus(PARTS * BEAT_SAMPLES),
            first: delays(Self::ADVANCE_CLOCKS),
            echo: delays(ECHO_CLOCKS),
            shift: constant(DAC_BITS - adc_bits + 2),
        }
    }
}

#[logic]
impl Logic for Echo {
    fn update(&mut self) {
        for i in 0..self.first.len() {
            self.first[i].now.next = self.honest[2 * i].val();
            self.echo[i].now.next = self.first[i].late.val();
            self.beat[2 * i].next = self.first[i].late.val() >> 1 >> self.shift.val();
            self.beat[2 * i + 1].next =
                (self.echo[i].late.val() + (self.forged[2 * i].val() << 1)) >> self.shift.val();
        }
    }
}
