//! From an ADC's real samples to the front end's complex ones.
//!
//! The ADC gives R samples for each of the front end's. Every carrier is a multiple of the chip
//! rate, so the mixer repeats after 2 R of them, and the band's mirror image lands on a multiple of
//! 998.4 MHz. Two boxcars of R samples in series, which make a triangle, have a double null there.
//!
//! Each output is centred on a real sample, so the filter moves no timestamp, and it reads R - 1
//! samples past that one, which every headroom counts.

use std::f64::consts::PI;

use firstpath_model::phy;
use firstpath_model::radio::TICKS_PER_SAMPLE;

use super::widths::*;
use crate::parts::{AdderTree, Delay, Rom};
use crate::prelude::*;

const FRACTION_BITS: u32 = 10;
/// Signed, and up to 1.
const TAP_VALUE_BITS: u32 = FRACTION_BITS + 2;

/// Mixes the channel down to 0 Hz, filters it, and keeps one sample in R.
#[derive(Block, Default)]
pub struct DownConverter {
    pub channel: Num<In>,
    /// 8 R real samples, earliest first.
    pub words: Bus<In>,
    pub words_lost: Flag<In>,
    /// 8 samples, earliest first, each I then Q. Sample p is centred on word R p.
    pub beat: Bus<Out>,
    /// A word that it rests on was lost.
    pub lost: Flag<Out>,

    /// The last beat's final words, latest first.
    earlier: Bus<Reg>,
    earlier_lost: Flag<Reg>,
    /// The filter's later half times the carrier: for an even sample, and then for an odd one.
    cosines: Bus<Reg>,
    sines: Bus<Reg>,
    tables: Vec<Rom>,
    filters: Vec<Triangle>,
    lost_delay: Delay<bool>,
}

impl DownConverter {
    /// From the converter's port to the front end. Complex samples go straight there.
    pub fn latency_clocks(core: &CoreParams) -> u32 {
        match core.radio.unwrap_or_default().adc_oversampling {
            1 => 0,
            oversampling => 2 + oversampling.next_power_of_two().ilog2(),
        }
    }

    /// How far past its own time a sample of the front end reads, rounded up.
    pub fn look_ahead_ticks(core: &CoreParams) -> u32 {
        let oversampling = core.radio.unwrap_or_default().adc_oversampling;
        (TICKS_PER_SAMPLE as u32 * (oversampling - 1)).div_ceil(oversampling)
    }

    /// A bit for each channel that the receiver takes: not 0, and with real samples none that falls
    /// on DC or on half the rate.
    pub fn channels(core: &CoreParams) -> u32 {
        let oversampling = core.radio.unwrap_or_default().adc_oversampling;
        let clear =
            |channel: &u32| oversampling == 1 || !cycles(*channel).is_multiple_of(oversampling);
        (1..1 << CHANNEL_BITS).filter(clear).map(|channel| 1 << channel).sum()
    }

    pub fn new(core: &CoreParams) -> Self {
        let radio = core.radio.unwrap_or_default();
        let (bits, oversampling) = (radio.adc_bits, radio.adc_oversampling);
        let table = |place: u32| {
            let title = Title::new(&format!("mixer_{place}")).purpose(
                "One tap of the down-converter for each channel: its sine over its cosine.",
            );
            // Half of a real signal is in its mirror image, hence the 2.
            let height = 2.0 * f64::from(oversampling - place % oversampling);
            let size = height / f64::from(oversampling.pow(2)) * f64::from(1 << FRACTION_BITS);
            Rom::new(title, CHANNEL_BITS, |channel| {
                let angle =
                    PI * f64::from(cycles(channel as u32) * place) / f64::from(oversampling);
                let field = |part: f64| (size * part).round() as i64 & ((1 << TAP_VALUE_BITS) - 1);
                field(angle.sin()) << TAP_VALUE_BITS | field(angle.cos())
            })
        };
        Self {
            channel: unsigned(CHANNEL_BITS),
            words: signed(bits).bus(radio.adc_words()),
            beat: signed(front_bits(core)).bus(BEAT_PARTS),
            earlier: signed(bits).bus(oversampling - 1),
            earlier_lost: flag().initially(true),
            cosines: signed(TAP_VALUE_BITS).bus(2 * oversampling),
            sines: signed(TAP_VALUE_BITS).bus(2 * oversampling),
            tables: (0..2 * oversampling).map(table).collect(),
            filters: (0..BEAT_SAMPLES).map(|_| Triangle::new(bits, oversampling)).collect(),
            lost_delay: Delay::new(flag(), Self::latency_clocks(core)),
            ..Self::default()
        }
    }
}

fn cycles(channel: u32) -> u32 {
    phy::cycles_per_chip(channel).expect("there are 16 channels")
}

#[logic]
impl Logic for DownConverter {
    fn update(&mut self) {
        for place in 0..self.tables.len() {
            self.tables[place].address.next = self.channel.val();
            self.cosines[place].next = wrap(self.tables[place].data.val());
            self.sines[place].next = wrap(self.tables[place].data.val() >> TAP_VALUE_BITS);
        }
        for r in (self.earlier.len() + 1)..(self.earlier.len() + 2) {
            for i in 0..self.earlier.len() {
                self.earlier[i].next = self.words[8 * r - 1 - i].val();
                self.filters[0].preceding[i].next = self.earlier[i].val();
                for p in 1..8 {
                    self.filters[p].preceding[i].next = self.words[r * p - 1 - i].val();
                }
            }
        }
        for chip in 0..4 {
            for odd in 0..2 {
                join!(share(self, odd) => self.filters[2 * chip + odd]: cosines, sines);
            }
        }
        for p in 0..8 {
            join!(share(self, p) => self.filters[p]: words);
            join!(self.filters[p] => share(self, p): beat = sample);
        }

        /// The delay holds what is whole, so that it powers up with nothing.
        self.earlier_lost.next = self.words_lost.val();
        self.lost_delay.now.next = !self.words_lost.val() && !self.earlier_lost.val();
        self.lost.next = !self.lost_delay.late.val();
    }
}

/// One complex sample, from the real ones around it. The filter is symmetric, so a pair of words
/// shares each multiplier.
#[derive(Block, Default)]
pub struct Triangle {
    /// The word at the centre, and the R - 1 after it.
    pub words: Bus<In>,
    /// The R - 1 before it, latest first.
    pub preceding: Bus<In>,
    pub cosines: Bus<In>,
    pub sines: Bus<In>,
    /// I and Q, rounded down. The DC removal takes out the bias of that.
    pub sample: Bus<Out>,

    sums: Bus<Reg>,
    differences: Bus<Reg>,
    in_phase: Bus<Reg>,
    quadrature: Bus<Reg>,
    totals: Vec<AdderTree>,
}

impl Triangle {
    fn new(bits: u32, oversampling: u32) -> Self {
        let product_bits = bits + 1 + TAP_VALUE_BITS;
        Self {
            words: signed(bits).bus(oversampling),
            preceding: signed(bits).bus(oversampling - 1),
            cosines: signed(TAP_VALUE_BITS).bus(oversampling),
            sines: signed(TAP_VALUE_BITS).bus(oversampling),
            sample: signed(bits + 1).bus(PARTS),
            sums: signed(bits + 1).kept().bus(oversampling),
            differences: signed(bits + 1).kept().bus(oversampling - 1),
            in_phase: signed(product_bits).kept().bus(oversampling),
            quadrature: signed(product_bits).kept().bus(oversampling - 1),
            totals: (0..PARTS)
                .map(|_| AdderTree::new(signed, product_bits, oversampling).of_products())
                .collect(),
        }
    }
}

#[logic]
impl Logic for Triangle {
    fn update(&mut self) {
        self.sums[0].next = self.words[0].val();
        self.totals[1].terms[0].next = 0;
        for i in 1..self.words.len() {
            self.sums[i].next = self.preceding[i - 1].val() + self.words[i].val();
            self.differences[i - 1].next = self.preceding[i - 1].val() - self.words[i].val();
            self.quadrature[i - 1].next = self.differences[i - 1].val() * self.sines[i].val();
            self.totals[1].terms[i].next = self.quadrature[i - 1].val();
        }
        for i in 0..self.words.len() {
            self.in_phase[i].next = self.sums[i].val() * self.cosines[i].val();
        }
        join!(self => self.totals[0]: terms = in_phase);
        for part in 0..2 {
            /// For a channel that the receiver takes, the taps' sizes add up to less than 2.
            self.sample[part].next = wrap(self.totals[part].sum.val() >> FRACTION_BITS);
        }
    }
}
