//! What both ends agree on about the part of a packet that follows the SFD.

use std::str::FromStr;

use super::{Fcs, Header, Mode};
use crate::Invalid;
use crate::phy::Code;

/// The order of the fields after the SFD.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PacketType {
    /// Header and payload.
    Sp0,
    /// STS, header and payload.
    Sp1,
    /// Header, payload and STS.
    Sp2,
    /// STS.
    #[default]
    Sp3,
}

impl PacketType {
    /// SP0 to SP3.
    pub const ALL: [Self; 4] = [Self::Sp0, Self::Sp1, Self::Sp2, Self::Sp3];

    /// 0 to 3.
    pub fn index(self) -> u32 {
        self as u32
    }

    /// All but SP0.
    pub fn has_sts(self) -> bool {
        self != Self::Sp0
    }

    /// All but SP3.
    pub fn has_payload(self) -> bool {
        self != Self::Sp3
    }
}

impl FromStr for PacketType {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.trim().to_lowercase();
        let index = text.strip_prefix("sp").unwrap_or(&text).trim().parse::<usize>();
        let found = index.ok().and_then(|index| Self::ALL.get(index).copied());
        found.ok_or_else(|| Invalid::new("sp", "there is no such packet type", "use 0, 1, 2 or 3"))
    }
}

/// The packet type, and how its header and payload are sent. The default is SP3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Format {
    /// The packet type.
    pub sp: PacketType,
    /// None takes the usual mode of the preamble code.
    pub mode: Option<Mode>,
    /// The check that ends each PSDU.
    pub fcs: Fcs,
    /// The four extra gaps before an SP2 packet's STS, in units of 4 chips. The first two bits of an
    /// HPRF header pick one. With none, those bits are the top of the length.
    pub sts_gaps: Option<[u8; 4]>,
    /// The only length that an SP2 header may give. An attacker who can make the header give a longer
    /// one than was sent moves RMARKER early by the difference, so with None no SP2 packet is secure.
    pub psdu_octets: Option<usize>,
}

impl Format {
    /// The mode in force: by default `bprf` for codes up to 24, and `hprf_6m81` above.
    pub fn mode_for(&self, code: &Code) -> Mode {
        self.mode.unwrap_or(if code.index() <= 24 { Mode::Bprf } else { Mode::Hprf6m81 })
    }

    /// The longest PSDU that the header can announce.
    pub fn max_octets(&self, code: &Code) -> usize {
        match (self.mode_for(code).is_bprf(), self.sts_gaps) {
            (true, _) => 127,
            (false, Some(_)) => 1023,
            (false, None) => 4095,
        }
    }

    /// Refuses what the mode's header cannot say.
    pub fn validate(&self, code: &Code) -> Result<(), Invalid> {
        if self.sts_gaps.is_some() && self.mode_for(code).is_bprf() {
            let remedy = "leave `sts_gaps` out, or use an HPRF `mode`";
            return Err(Invalid::new("sts_gaps", "a BPRF header cannot pick a gap", remedy));
        }
        let longest_gap = self.sts_gaps.into_iter().flatten().max().unwrap_or(0);
        Invalid::check_range("sts_gaps", longest_gap, 0..=127)?;
        Invalid::check_range(
            "psdu_octets",
            self.psdu_octets.unwrap_or(0),
            0..=self.max_octets(code),
        )
    }

    /// How much later than in SP3 the STS starts.
    pub(crate) fn sts_delay_samples(&self, code: &Code, header: &Header) -> usize {
        let gap = self.sts_gaps.map_or(0, |gaps| 8 * usize::from(gaps[header.gap_index]));
        if self.sp == PacketType::Sp2 {
            self.mode_for(code).samples(header.octets) + gap
        } else {
            0
        }
    }

    /// Whether no sender could have put its STS sooner after RMARKER than `header` says.
    pub(crate) fn is_soonest(&self, header: &Header) -> bool {
        let is_least = |gaps: [u8; 4]| gaps.iter().all(|&gap| gap >= gaps[header.gap_index]);
        self.psdu_octets == Some(header.octets) && self.sts_gaps.is_none_or(is_least)
    }

    /// The most of that for any header that is taken.
    pub(crate) fn longest_sts_delay_samples(&self, code: &Code) -> usize {
        let octets = self.psdu_octets.unwrap_or(self.max_octets(code));
        let headers = (0..4).map(|gap_index| Header { octets, ranging: false, gap_index });
        headers.map(|header| self.sts_delay_samples(code, &header)).fold(0, usize::max)
    }
}
