//! From pulses to a DAC's real samples.
//!
//! Every carrier is a multiple of the chip rate, so every pulse meets it in the same phase, and each
//! word of a beat always has the same value of it. The words are samples of the pulse times the
//! carrier itself, so the channel is one of the DAC's images. No filter follows, and so nothing
//! comes ahead of the pulse.

use std::f64::consts::PI;

use firstpath_model::phy::{self, pulse};

use super::shaper::DAC_BITS;
use crate::blocks::rx::widths::CHANNEL_BITS;
use crate::parts::Rom;
use crate::prelude::*;

/// The pulse and the carrier both peak at 2 to this power.
const PEAK_BITS: u32 = 14;
const HALF: i64 = 1 << (PEAK_BITS - 1);

/// Gives one pulse a clock its shape and its carrier. A pulse lasts two beats.
#[derive(Block, Default)]
#[block(latency = 2)]
pub struct Modulator {
    title: Title,
    pub channel: Num<In>,
    pub pulse: Flag<In>,
    pub negative: Flag<In>,
    /// Earliest first.
    pub samples: Bus<Out>,

    /// The pulse that ends in this beat.
    last_pulse: Flag<Reg>,
    last_negative: Flag<Reg>,
    /// One chip of it.
    carrier: Bus<Reg>,
    /// The pulse's first beat, and its second.
    heads: Vec<Num<Const>>,
    tails: Vec<Num<Const>>,
    tables: Vec<Rom>,
    words: Vec<DacWord>,
}

impl Modulator {
    pub fn new(oversampling: u32) -> Self {
        let (words, chip_words) = (oversampling * BEAT_SAMPLES, 2 * oversampling);
        let scaled = |value: f64| (value * f64::from(1 << PEAK_BITS)).round() as i64;
        let shape =
            |word: u32| constant(scaled(pulse::at(f64::from(word) / f64::from(oversampling))));
        let table = |word: u32| {
            let title = Title::new(&format!("carrier_{word}_of_{chip_words}"))
                .purpose("Each channel's carrier at one word of a chip, in two's complement.");
            Rom::new(title, CHANNEL_BITS, |channel| {
                let cycles = phy::cycles_per_chip(channel as u32).expect("there are 16 channels");
                let angle = PI * f64::from(cycles * word) / f64::from(oversampling);
                scaled(angle.cos()) & ((1 << DAC_BITS) - 1)
            })
        };
        Self {
            title: Title::new(&format!("modulator_{oversampling}")),
            channel: unsigned(CHANNEL_BITS),
            samples: signed(DAC_BITS).bus(words),
            carrier: signed(DAC_BITS).bus(chip_words),
            heads: (0..words).map(shape).collect(),
            tails: (words..2 * words).map(shape).collect(),
            tables: (0..chip_words).map(table).collect(),
            words: (0..words).map(|_| DacWord::new()).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Modulator {
    fn update(&mut self) {
        join!(self => self: last_pulse = pulse, last_negative = negative);
        for i in 0..self.carrier.len() {
            self.tables[i].address.next = self.channel.val();
            self.carrier[i].next = wrap(self.tables[i].data.val());
            for chip_words in self.carrier.len()..(self.carrier.len() + 1) {
                for chip in 0..4 {
                    self.words[chip * chip_words + i].carrier.next = self.carrier[i].val();
                }
            }
        }
        for i in 0..self.words.len() {
            join!(self => self.words[i]: pulse, negative, last_pulse, last_negative);
            self.words[i].head.next = self.heads[i].val();
            self.words[i].tail.next = self.tails[i].val();
            self.samples[i].next = self.words[i].sample.val();
        }
    }
}

/// One word of the beat. Its two parts of the pulse are constants, so their sum is a choice of nine.
#[derive(Block, Default)]
pub struct DacWord {
    pub pulse: Flag<In>,
    pub negative: Flag<In>,
    pub last_pulse: Flag<In>,
    pub last_negative: Flag<In>,
    pub head: Num<In>,
    pub tail: Num<In>,
    pub carrier: Num<In>,
    pub sample: Num<Out>,
    /// The envelope if no pulse begins, if a positive one does, and if a negative one does.
    choices: Vec<Num<Wire>>,
    envelope: Num<Reg>,
    product: Num<Reg>,
}

impl DacWord {
    fn new() -> Self {
        Self {
            head: signed(DAC_BITS),
            tail: signed(DAC_BITS),
            carrier: signed(DAC_BITS),
            sample: signed(DAC_BITS),
            choices: signed(DAC_BITS + 2).times(3),
            envelope: signed(DAC_BITS),
            product: signed(2 * DAC_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for DacWord {
    fn update(&mut self) {
        if !self.last_pulse.val() {
            self.choices[0].next = 0;
            self.choices[1].next = self.head.val();
            self.choices[2].next = -self.head.val();
        } else if self.last_negative.val() {
            self.choices[0].next = -self.tail.val();
            self.choices[1].next = self.head.val() - self.tail.val();
            self.choices[2].next = -self.head.val() - self.tail.val();
        } else {
            self.choices[0].next = self.tail.val();
            self.choices[1].next = self.tail.val() + self.head.val();
            self.choices[2].next = self.tail.val() - self.head.val();
        }
        /// The pulse peaks at half of full scale, and its tail is small, so nothing wraps.
        if !self.pulse.val() {
            self.envelope.next = wrap(self.choices[0].val());
        } else if self.negative.val() {
            self.envelope.next = wrap(self.choices[2].val());
        } else {
            self.envelope.next = wrap(self.choices[1].val());
        }
        self.product.next = wrap(self.envelope.val() * self.carrier.val() + HALF);
        self.sample.next = wrap(self.product.val() >> PEAK_BITS);
    }
}

#[cfg(test)]
mod tests {
    use firstpath_model::radio::RadioParams;
    use firstpath_model::radio::tx::TxPacket;

    use super::*;
    use crate::lang::Pins;
    use crate::lang::bench::Bench;

    #[test]
    fn every_rate_and_channel_has_the_models_words_and_none_before_its_pulse() {
        // Every pair of neighbours.
        let packet = TxPacket::new(0, 0, vec![0, 0, 1, 1, -1, -1, 1, 0, -1, 0]);
        for oversampling in 2..=8 {
            let (mut bench, mut radio) =
                (Bench::new(Modulator::new(oversampling)), RadioParams::default());
            radio.dac_oversampling = oversampling;
            for channel in 0..16 {
                let drive = |it: &mut Modulator, pulse: Option<&i8>| {
                    let pulse = *pulse.unwrap_or(&0);
                    (it.channel.next, it.pulse.next, it.negative.next) =
                        (channel.into(), pulse != 0, pulse < 0);
                };
                let beats =
                    bench.pipeline(Modulator::LATENCY_CLOCKS, &packet.pulses, drive, |it| {
                        it.samples.get()
                    });
                let expected =
                    Vec::from_iter(packet.words(&radio, channel).into_iter().map(i64::from));
                assert!(
                    expected.starts_with(&beats.concat()),
                    "{oversampling} times, channel {channel}"
                );
                assert!(beats[..2].concat().iter().all(|&word| word == 0) && beats[2][0] > 0);
            }
            if [3, 8].contains(&oversampling) {
                bench.check_verilog();
            }
        }
    }
}
