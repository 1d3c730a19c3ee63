//! The named parameter sets. BPRF 1 to 4 and HPRF 1 to 31 are those of the test packets of
//! IEEE 802.15-20-0002-01-004z. BPRF 5 and 6 are FiRa's, as Qorvo's QM33 SDK lists them.

use std::str::FromStr;

use super::Mode::{self, Hprf6m81 as Slow, Hprf27m2 as Fast};
use super::PacketType::{self, Sp0, Sp1, Sp3};
use super::Sfd;
use crate::{Invalid, Prf, StsLayout};

/// The SFD and the packet type.
const BPRF: [(u32, PacketType); 6] = [(0, Sp0), (2, Sp0), (2, Sp1), (2, Sp3), (0, Sp1), (0, Sp3)];

/// SYNC symbols, the SFD, the packet type, segments, their length, and the mode.
#[rustfmt::skip]
const HPRF: [(u32, u32, PacketType, u32, u32, Mode); 31] = [
    (64, 2, Sp0, 1, 64, Slow), (32, 2, Sp0, 1, 64, Slow), (32, 2, Sp0, 1, 64, Fast),
    (32, 1, Sp0, 1, 64, Fast),
    // 5 to 13
    (64, 2, Sp1, 2, 32, Slow), (64, 2, Sp1, 1, 64, Slow), (64, 2, Sp1, 2, 64, Slow),
    (32, 2, Sp1, 1, 32, Slow), (32, 2, Sp1, 2, 32, Slow), (32, 2, Sp1, 1, 64, Slow),
    (32, 2, Sp1, 2, 64, Slow), (64, 2, Sp1, 1, 128, Slow), (64, 2, Sp1, 2, 128, Slow),
    // 14 to 19
    (32, 2, Sp1, 1, 64, Fast), (32, 2, Sp1, 2, 64, Fast), (32, 2, Sp1, 1, 32, Fast),
    (32, 2, Sp1, 2, 32, Fast), (32, 1, Sp1, 1, 32, Fast), (32, 1, Sp1, 2, 32, Fast),
    // 20 to 31
    (64, 3, Sp3, 1, 128, Slow), (64, 3, Sp3, 2, 128, Slow), (64, 2, Sp3, 1, 128, Slow),
    (64, 2, Sp3, 2, 128, Slow), (64, 2, Sp3, 1, 64, Slow), (64, 2, Sp3, 2, 32, Slow),
    (32, 2, Sp3, 1, 64, Slow), (32, 2, Sp3, 2, 64, Slow), (32, 2, Sp3, 1, 32, Slow),
    (32, 2, Sp3, 2, 32, Slow), (32, 1, Sp3, 1, 32, Slow), (32, 1, Sp3, 2, 32, Slow),
];

/// All of a packet's shape but its code and its channel. It parses from a name such as `hprf_24`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParameterSet {
    /// Symbols in SYNC.
    pub sync_symbols: u32,
    /// What follows SYNC.
    pub sfd: Sfd,
    /// The packet type.
    pub sp: PacketType,
    /// An SP0 set has no STS, and gives one segment of 64.
    pub layout: StsLayout,
    /// An SP3 set has no payload, and gives 6.81 Mb/s.
    pub mode: Mode,
}

impl FromStr for ParameterSet {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let name = text.trim().to_lowercase().replace([' ', '_', '-', '#'], "");
        let index = |prf: Prf| name.strip_prefix(prf.name())?.parse::<usize>().ok()?.checked_sub(1);
        let bprf = index(Prf::Bprf).and_then(|index| BPRF.get(index));
        let bprf = bprf.map(|&(sfd, sp)| (Prf::Bprf, (64, sfd, sp, 1, 64, Mode::Bprf)));
        let hprf = index(Prf::Hprf).and_then(|index| Some((Prf::Hprf, *HPRF.get(index)?)));
        let Some((prf, (sync_symbols, sfd, sp, segments, length, mode))) = bprf.or(hprf) else {
            let remedy =
                "use \"bprf_1\" to \"bprf_6\" or \"hprf_1\" to \"hprf_31\", or give the fields";
            return Err(Invalid::new("set", "there is no such parameter set", remedy));
        };
        let layout = StsLayout::new(prf, length, segments)?;
        Ok(Self { sync_symbols, sfd: Sfd::standard(sfd)?, sp, layout, mode })
    }
}
