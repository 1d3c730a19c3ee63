//! The PHY header and the payload: from octets to pulses, and from decoded bits back to octets.

mod fcs;
mod format;
pub(crate) mod header;
mod mode;
mod reed_solomon;

pub use fcs::Fcs;
pub use format::{Format, PacketType};
pub(crate) use header::Header;
pub use mode::Mode;
pub(crate) use mode::Scrambler;

use bitvec::prelude::*;

use super::{Preamble, sts_pulses};
use crate::{GAP_SAMPLES, Invalid, StsLayout};

/// Bits in the order that they are sent, which is each octet's lowest first.
pub(crate) type Bits = BitVec<u8, Lsb0>;

/// What a sender puts in one packet's header and payload.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payload {
    /// Sent as it is, so it includes any FCS.
    pub psdu: Vec<u8>,
    /// The header's ranging bit.
    pub ranging: bool,
    /// Which of [`Format::sts_gaps`] the header picks.
    pub gap_index: usize,
}

impl Payload {
    /// With the ranging bit clear, and the first gap.
    pub fn new(psdu: impl Into<Vec<u8>>) -> Self {
        Self { psdu: psdu.into(), ..Self::default() }
    }

    fn header(&self) -> Header {
        Header { octets: self.psdu.len(), ranging: self.ranging, gap_index: self.gap_index }
    }

    /// What the convolutional encoder is given.
    fn bits(&self, mode: Mode, sync_symbols: u32) -> Bits {
        let mut bits = Bits::repeat(false, header::BITS);
        bits.store_le(self.header().encode(mode, sync_symbols));
        let (data, tail) = (self.psdu.view_bits(), Bits::repeat(false, mode.tail_bits()));
        match mode.is_k3() {
            true => bits.extend(reed_solomon::encode(data)),
            false => bits.extend(tail.iter().chain(data)),
        }
        bits.extend(tail);
        bits
    }
}

impl Format {
    /// From a packet's first pulse to the end of its last symbol or segment.
    pub fn packet_samples(
        &self,
        preamble: &Preamble,
        layout: &StsLayout,
        payload: &Payload,
    ) -> Result<usize, Invalid> {
        let code = preamble.code();
        self.validate(code)?;
        let (octets, last_gap) = (payload.psdu.len(), if self.sts_gaps.is_some() { 3 } else { 0 });
        Invalid::check_range("psdu length", octets, 0..=self.max_octets(code))?;
        Invalid::check_range("gap_index", payload.gap_index, 0..=last_gap)?;
        let sts = layout.segments() as usize * layout.segment_stride_samples();
        let after_sfd = match self.sp {
            PacketType::Sp0 | PacketType::Sp1 => {
                self.header_start_samples(layout) + self.mode_for(code).samples(octets)
            }
            _ => self.sts_delay_samples(code, &payload.header()) + sts,
        };
        Ok(preamble.rmarker_samples() + after_sfd)
    }

    /// From RMARKER to the header's first chip.
    pub(crate) fn header_start_samples(&self, layout: &StsLayout) -> usize {
        let sts = GAP_SAMPLES + layout.segments() as usize * layout.segment_stride_samples();
        if self.sp == PacketType::Sp1 { sts } else { 0 }
    }

    /// The time and amplitude of each pulse of a whole packet, in no particular order. SP0 ignores
    /// `polarities`, and SP3 sends no `payload`.
    ///
    /// ```
    /// use firstpath_model::StsLayout;
    /// use firstpath_model::phy::{Code, Format, PacketType, Payload, Preamble, Sfd};
    ///
    /// let preamble = Preamble::new(Code::new(9)?, 64, Sfd::standard(0)?)?;
    /// let mut format = Format::default();
    /// format.sp = PacketType::Sp0;
    /// let payload = Payload::new(format.fcs.append(b"hello"));
    /// let pulses = format.pulses(&preamble, &StsLayout::default(), &[], &payload)?;
    /// assert_eq!(pulses.len(), 68 * 64 + 21 * 64 + (7 * 8 + 48) * 8);
    /// # Ok::<(), firstpath_model::Invalid>(())
    /// ```
    pub fn pulses(
        &self,
        preamble: &Preamble,
        layout: &StsLayout,
        polarities: &[i8],
        payload: &Payload,
    ) -> Result<Vec<(usize, f32)>, Invalid> {
        self.packet_samples(preamble, layout, payload)?;
        let (code, mut pulses) = (preamble.code(), Vec::from_iter(preamble.pulses()));
        if self.sp.has_sts() {
            let delay = self.sts_delay_samples(code, &payload.header());
            pulses.extend(sts_pulses(preamble.sts_start_samples() + delay, layout, polarities));
        }
        if self.sp.has_payload() {
            let (mode, mut scrambler, mut inputs) = (self.mode_for(code), Scrambler::new(code), 0);
            let first = preamble.rmarker_samples() + self.header_start_samples(layout);
            for (index, bit) in payload.bits(mode, preamble.sync_symbols()).into_iter().enumerate()
            {
                inputs = inputs << 1 | usize::from(bit);
                let (shape, start) = (mode.shape(index), first + 2 * mode.start_chips(index));
                let symbol = shape.pulses(mode.symbol(inputs), scrambler.take(shape.pulse_count()));
                pulses.extend(symbol.map(|(chip, polarity)| (start + 2 * chip, polarity)));
            }
        }
        Ok(pulses)
    }
}

/// What is wrong with a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameFault {
    /// There is no header, or its check bits show more errors than they can correct.
    BadHeader,
    /// A BPRF header gives a rate other than 6.81 Mb/s.
    UnsupportedRate,
    /// The signal or the recording ends, or the next packet begins, before the payload does.
    CutOff,
    /// The FCS fails, and a Reed-Solomon block has more errors than can be corrected.
    Uncorrectable,
    /// The FCS fails.
    BadFcs,
}

impl FrameFault {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::BadHeader => "bad_header",
            Self::UnsupportedRate => "unsupported_rate",
            Self::CutOff => "cut_off",
            Self::Uncorrectable => "uncorrectable",
            Self::BadFcs => "bad_fcs",
        }
    }
}

/// A header and a payload as they were received. The STS vouches for none of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// With its FCS. None unless all of it was on the air and in the recording.
    pub psdu: Option<Vec<u8>>,
    /// Whether there is a PSDU, and it ends in the right FCS.
    pub fcs_ok: bool,
    /// None exactly when `fcs_ok`.
    pub fault: Option<FrameFault>,
    /// The header's ranging bit.
    pub ranging: bool,
    /// The length in the header, if that was read.
    pub octets: Option<usize>,
    /// How many Reed-Solomon symbols were corrected.
    pub corrected_symbols: usize,
}

impl Frame {
    pub(crate) fn lost(header: Option<Header>, fault: FrameFault) -> Self {
        Self {
            psdu: None,
            fcs_ok: false,
            fault: Some(fault),
            ranging: header.is_some_and(|header| header.ranging),
            octets: header.map(|header| header.octets),
            corrected_symbols: 0,
        }
    }

    /// From all that the convolutional encoder was given, header and tails included.
    pub(crate) fn from_bits(bits: &BitSlice<u8>, header: Header, mode: Mode, fcs: Fcs) -> Self {
        let bits = &bits[header::BITS..bits.len() - mode.tail_bits()];
        let (data, corrected) = match mode.is_k3() {
            true => reed_solomon::decode(bits),
            false => (bits[mode.tail_bits()..].to_bitvec(), Some(0)),
        };
        let psdu: Vec<u8> = data.chunks(8).map(|octet| octet.load_le()).collect();
        let fault =
            if corrected.is_some() { FrameFault::BadFcs } else { FrameFault::Uncorrectable };
        let fcs_ok = fcs.holds(&psdu);
        Self {
            psdu: Some(psdu),
            fcs_ok,
            fault: (!fcs_ok).then_some(fault),
            corrected_symbols: corrected.unwrap_or(0),
            ..Self::lost(Some(header), fault)
        }
    }
}
