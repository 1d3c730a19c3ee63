//! The streams of AMD's RF Data Converter, as the receiver's beats.

use crate::prelude::*;

/// Takes the top bits of each word, from one interleaved stream or from one each for I and Q.
///
/// A converter cannot wait, so a clock without a beat is a loss and never a stall.
#[derive(Block, Default)]
#[block(name = "converter_streams")]
pub struct Converter {
    /// A beat in reset is lost, as a converter's streams may hold anything then.
    pub aresetn: Flag<In>,
    pub s_axis_tdata: Bus<In>,
    pub s_axis_tvalid: Bus<In, bool>,
    pub s_axis_tready: Bus<Out, bool>,
    pub s_axis_i_tdata: Bus<In>,
    pub s_axis_i_tvalid: Bus<In, bool>,
    pub s_axis_i_tready: Bus<Out, bool>,
    pub s_axis_q_tdata: Bus<In>,
    pub s_axis_q_tvalid: Bus<In, bool>,
    pub s_axis_q_tready: Bus<Out, bool>,
    pub overflow: Flag<In>,
    /// 8 samples, earliest first, signed, each I then Q.
    pub beat: Bus<Out>,
    pub lost: Flag<Out>,
    dropped_bits: Num<Const>,
}

impl Converter {
    /// How many interleaved streams there are, and how many pairs: one of either.
    pub fn streams(core: &CoreParams) -> (u32, u32) {
        let separate = core.radio.unwrap_or_default().separate_iq;
        ((!separate).into(), separate.into())
    }

    pub fn new(core: &CoreParams) -> Self {
        let adc_bits = core.radio.unwrap_or_default().adc_bits;
        let (joint, separate) = Self::streams(core);
        let words = |count| signed(HALF_WORD_BITS).bus(count);
        Self {
            s_axis_tdata: words(joint * PARTS * BEAT_SAMPLES),
            s_axis_tvalid: flag().bus(joint),
            s_axis_tready: flag().bus(joint),
            s_axis_i_tdata: words(separate * BEAT_SAMPLES),
            s_axis_i_tvalid: flag().bus(separate),
            s_axis_i_tready: flag().bus(separate),
            s_axis_q_tdata: words(separate * BEAT_SAMPLES),
            s_axis_q_tvalid: flag().bus(separate),
            s_axis_q_tready: flag().bus(separate),
            beat: signed(adc_bits).bus(PARTS * BEAT_SAMPLES),
            dropped_bits: constant(HALF_WORD_BITS - adc_bits),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Converter {
    fn update(&mut self) {
        for i in 0..self.s_axis_tdata.len() {
            self.beat[i].next = self.s_axis_tdata[i].val() >> self.dropped_bits.val();
        }
        for i in 0..self.s_axis_i_tdata.len() {
            self.beat[2 * i].next = self.s_axis_i_tdata[i].val() >> self.dropped_bits.val();
            self.beat[2 * i + 1].next = self.s_axis_q_tdata[i].val() >> self.dropped_bits.val();
        }
        for i in 0..self.s_axis_tvalid.len() {
            self.s_axis_tready[i].next = true;
            self.lost.next =
                !self.aresetn.val() || self.overflow.val() || !self.s_axis_tvalid[i].val();
        }
        for i in 0..self.s_axis_i_tvalid.len() {
            self.s_axis_i_tready[i].next = true;
            self.s_axis_q_tready[i].next = true;
            self.lost.next = !self.aresetn.val()
                || self.overflow.val()
                || !self.s_axis_i_tvalid[i].val()
                || !self.s_axis_q_tvalid[i].val();
        }
    }
}
