//! The frame check sequence.

use crc::{CRC_16_KERMIT, CRC_32_ISO_HDLC, Crc};

static CRC_16: Crc<u16> = Crc::<u16>::new(&CRC_16_KERMIT);
static CRC_32: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// The check that ends a PSDU.
///
/// ```
/// use firstpath_model::phy::Fcs;
///
/// // The examples of IEEE 802.15.4-2024 7.2.11, as quoted in github.com/Blubster/uwb-hrp.
/// assert_eq!(Fcs::Crc16.append(&[0x02, 0x00, 0x6a])[3..], [0xe4, 0x79]);
/// assert_eq!(Fcs::Crc32.append(&[0x02, 0x00, 0x6a])[3..], [0xba, 0x94, 0x5f, 0x14]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fcs {
    /// Two octets.
    #[default]
    Crc16,
    /// Four octets.
    Crc32,
}

impl Fcs {
    /// Its length.
    pub fn octets(self) -> usize {
        match self {
            Self::Crc16 => 2,
            Self::Crc32 => 4,
        }
    }

    /// The PSDU of a MAC frame: the frame, and then its FCS.
    pub fn append(self, frame: &[u8]) -> Vec<u8> {
        let check = match self {
            Self::Crc16 => CRC_16.checksum(frame).into(),
            Self::Crc32 => {
                let mut digest = CRC_32.digest();
                digest.update(frame);
                digest.update(&[0; 4][frame.len().min(4)..]);
                digest.finalize()
            }
        };
        [frame, &check.to_le_bytes()[..self.octets()]].concat()
    }

    /// Whether `psdu` ends in the FCS of the rest of it.
    pub fn holds(self, psdu: &[u8]) -> bool {
        psdu.len().checked_sub(self.octets()).is_some_and(|end| self.append(&psdu[..end]) == psdu)
    }
}
