//! The streams of AMD's RF Data Converter, as the receiver's beats.

use crate::prelude::*;

/// How many pairs of streams there are, and how many interleaved ones: one of either.
fn separate(core: &CoreParams) -> u32 {
    core.radio.unwrap_or_default().separate_iq.into()
}

fn joint(core: &CoreParams) -> u32 {
    1 - separate(core)
}

fn words(core: &CoreParams) -> u32 {
    core.radio.unwrap_or_default().adc_words()
}

interface! {
    /// The converter's side of a top.
    AdcStream(core: &CoreParams) as "stream" {
        /// One clock's samples, earliest first, signed, with the value at the top of each word: I then Q of 8, or real ones at adc_rate_msps.
        s_axis_tdata: Bus<Fore> = signed(HALF_WORD_BITS).bus(joint(core) * words(core)),
        /// A clock without it is a lost beat, and fails a packet in progress.
        s_axis_tvalid: Flags<Fore> = flag().bus(joint(core)),
        /// Always high.
        s_axis_tready: Flags<Back> = flag().bus(joint(core)),
        /// I of 8 samples, earliest first, signed, with the value at the top of each word.
        s_axis_i_tdata: Bus<Fore> = signed(HALF_WORD_BITS).bus(separate(core) * BEAT_SAMPLES),
        /// A clock without it is a lost beat, and fails a packet in progress.
        s_axis_i_tvalid: Flags<Fore> = flag().bus(separate(core)),
        /// Always high.
        s_axis_i_tready: Flags<Back> = flag().bus(separate(core)),
        /// Q of the same 8 samples, on the same clock.
        s_axis_q_tdata: Bus<Fore> = signed(HALF_WORD_BITS).bus(separate(core) * BEAT_SAMPLES),
        /// A clock without it is a lost beat too.
        s_axis_q_tvalid: Flags<Fore> = flag().bus(separate(core)),
        /// Always high.
        s_axis_q_tready: Flags<Back> = flag().bus(separate(core)),
        /// Samples were dropped before the stream. The beat counts as lost. Tie it low if nothing can drop any.
        overflow: Flag<Fore> = flag(),
    }
}

/// Takes the top bits of each word, from one interleaved stream or from one each for I and Q.
///
/// A converter cannot wait, so a clock without a beat is a loss and never a stall.
#[derive(Block, Default)]
#[block(name = "converter_streams")]
pub struct Converter {
    /// A beat in reset is lost, as a converter's streams may hold anything then.
    pub aresetn: Flag<In>,
    pub stream: AdcStream<In>,
    /// The words, earliest first, signed.
    pub beat: Bus<Out>,
    pub lost: Flag<Out>,
    dropped_bits: Num<Const>,
}

impl Converter {
    pub fn new(core: &CoreParams) -> Self {
        let adc_bits = core.radio.unwrap_or_default().adc_bits;
        Self {
            stream: AdcStream::new(core),
            beat: signed(adc_bits).bus(words(core)),
            dropped_bits: constant(HALF_WORD_BITS - adc_bits),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Converter {
    fn update(&mut self) {
        for i in 0..self.stream.s_axis_tdata.len() {
            self.beat[i].next = self.stream.s_axis_tdata[i].val() >> self.dropped_bits.val();
        }
        for i in 0..self.stream.s_axis_i_tdata.len() {
            self.beat[2 * i].next = self.stream.s_axis_i_tdata[i].val() >> self.dropped_bits.val();
            self.beat[2 * i + 1].next =
                self.stream.s_axis_q_tdata[i].val() >> self.dropped_bits.val();
        }
        for i in 0..self.stream.s_axis_tvalid.len() {
            self.stream.s_axis_tready[i].next = true;
            self.lost.next = !self.aresetn.val()
                || self.stream.overflow.val()
                || !self.stream.s_axis_tvalid[i].val();
        }
        for i in 0..self.stream.s_axis_i_tvalid.len() {
            self.stream.s_axis_i_tready[i].next = true;
            self.stream.s_axis_q_tready[i].next = true;
            self.lost.next = !self.aresetn.val()
                || self.stream.overflow.val()
                || !self.stream.s_axis_i_tvalid[i].val()
                || !self.stream.s_axis_q_tvalid[i].val();
        }
    }
}
