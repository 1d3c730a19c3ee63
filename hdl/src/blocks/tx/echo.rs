//! The self-test's channel.

use super::shaper::DAC_BITS;
use crate::parts::Delay;
use crate::prelude::*;

/// From the forger's path to the first, and to the echo.
const FIRST_CLOCKS: u32 = 3;
const ECHO_CLOCKS: u32 = 6;

/// A channel on the chip: a first path, an echo 6 dB stronger and about 24 ns later, and a forger's
/// path, 12 dB stronger and about as much earlier.
///
/// The two loud ones must not bury the first. In complex samples it is on I and they are on Q. In
/// real ones it comes half a beat later, between their pulses.
#[derive(Block, Default)]
#[block(name = "echo", latency = 1)]
pub struct Echo {
    /// Two transmitters' samples, at the converter's rate. Any Q is 0.
    pub honest: Bus<In>,
    pub forged: Bus<In>,
    /// The converter's.
    pub beat: Bus<OutReg>,
    first: Vec<Delay<i64>>,
    echo: Vec<Delay<i64>>,
    is_real: Flag<Const>,
    /// From a DAC's word to a converter's, 12 dB down.
    shift: Num<Const>,
}

impl Echo {
    /// By how much the forger leads the first path.
    pub fn advance_ticks(core: &CoreParams) -> u32 {
        512 * FIRST_CLOCKS + 256 * u32::from(core.radio.unwrap_or_default().has_real_adc())
    }

    pub fn new(core: &CoreParams) -> Self {
        let radio = core.radio.unwrap_or_default();
        let (words, is_real) = (radio.adc_words(), radio.has_real_adc());
        let delay = |clocks| Delay::new(signed(DAC_BITS), clocks);
        let first = |word| delay(FIRST_CLOCKS + u32::from(is_real && word < words / 2));
        Self {
            honest: signed(DAC_BITS).bus(words),
            forged: signed(DAC_BITS).bus(words),
            beat: signed(radio.adc_bits).bus(words),
            first: (0..words).map(first).collect(),
            echo: (0..words).map(|_| delay(ECHO_CLOCKS)).collect(),
            is_real: option(is_real),
            shift: constant(DAC_BITS - radio.adc_bits + 2),
        }
    }
}

#[logic]
impl Logic for Echo {
    fn update(&mut self) {
        for i in 0..self.beat.len() {
            self.echo[i].now.next = self.honest[i].val();
        }
        for half in (self.beat.len() / 2)..(self.beat.len() / 2 + 1) {
            for i in 0..(self.beat.len() / 2) {
                if self.is_real.val() {
                    self.first[i].now.next = self.honest[half + i].val();
                    self.first[half + i].now.next = self.honest[i].val();
                    for odd in 0..2 {
                        self.beat[2 * i + odd].next = ((self.first[2 * i + odd].late.val() >> 1)
                            + self.echo[2 * i + odd].late.val()
                            + (self.forged[2 * i + odd].val() << 1))
                            >> self.shift.val();
                    }
                } else {
                    self.first[i].now.next = self.honest[i].val();
                    self.first[half + i].now.next = self.honest[half + i].val();
                    self.beat[2 * i].next = self.first[2 * i].late.val() >> 1 >> self.shift.val();
                    self.beat[2 * i + 1].next = (self.echo[2 * i].late.val()
                        + (self.forged[2 * i].val() << 1))
                        >> self.shift.val();
                }
            }
        }
    }
}
