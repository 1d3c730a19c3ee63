//! The PHY header: 13 bits and 6 that check them. In a word here, bit n is the nth to be sent.

use super::{Format, FrameFault, Mode};

pub(crate) const BITS: usize = 19;

/// Each check bit, and the bits that it makes even. The last covers all the others.
const CHECKS: [(u32, u32); 6] = [
    (14, 0b1_1000_0000_0000),
    (15, 0b0_0111_1111_0000),
    (16, 0b0_0111_1000_1110),
    (17, 0b1_0110_0110_1101),
    (18, 0b0_1101_0101_1011),
    (13, 0b111_1101_1111_1111_1111),
];
/// BPRF's code for 6.81 Mb/s.
const RATE: usize = 0b10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub octets: usize,
    pub ranging: bool,
    pub gap_index: usize,
}

fn with_checks(word: u32) -> u32 {
    let add =
        |word: u32, (bit, covered): &(u32, u32)| word | ((word & covered).count_ones() % 2) << bit;
    CHECKS.iter().fold(word & 0x1fff, add)
}

/// Reverses the 13 bits of the fields, which are sent top bit first.
fn reflect(fields: u32) -> u32 {
    fields.reverse_bits() >> (u32::BITS - 13)
}

impl Header {
    pub fn encode(self, mode: Mode, sync_symbols: u32) -> u32 {
        let ranging = usize::from(self.ranging);
        let fields = if mode.is_bprf() {
            let sync = [64, 1024, 4096].iter().filter(|&&least| sync_symbols >= least).count();
            RATE << 11 | self.octets << 4 | ranging << 3 | sync
        } else {
            self.gap_index << 11 | self.octets << 1 | ranging
        };
        with_checks(reflect(fields as u32))
    }

    /// Corrects one wrong bit, and refuses two.
    pub fn decode(word: u32, mode: Mode, format: &Format) -> Result<Self, FrameFault> {
        let mut near = (0..BITS).map(|bit| word ^ 1 << bit).chain([word]);
        let word = near.find(|&word| with_checks(word) == word).ok_or(FrameFault::BadHeader)?;
        let fields = reflect(word) as usize;
        if !mode.is_bprf() {
            let gap_index = if format.sts_gaps.is_some() { fields >> 11 } else { 0 };
            let octets = (fields ^ gap_index << 11) >> 1;
            return Ok(Self { octets, ranging: fields & 1 == 1, gap_index });
        }
        // Radios send SYNC lengths that the header has no code for, so that field is not checked.
        let header =
            Self { octets: fields >> 4 & 127, ranging: fields >> 3 & 1 == 1, gap_index: 0 };
        if fields >> 11 == RATE { Ok(header) } else { Err(FrameFault::UnsupportedRate) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_wrong_bit_is_corrected_and_two_are_refused() {
        for (mode, octets) in [(Mode::Bprf, 101), (Mode::Hprf7m80, 3001)] {
            let header = Header { octets, ranging: true, gap_index: 0 };
            let decode =
                |errors| Header::decode(header.encode(mode, 64) ^ errors, mode, &Format::default());
            assert_eq!(decode(0), Ok(header));
            for first in 0..BITS {
                assert_eq!(decode(1 << first), Ok(header));
                for second in 0..first {
                    assert_eq!(decode(1 << first | 1 << second), Err(FrameFault::BadHeader));
                }
            }
        }
    }

    #[test]
    fn another_bprf_rate_is_named() {
        let decoded = Header::decode(with_checks(0b10), Mode::Bprf, &Format::default());
        assert_eq!(decoded, Err(FrameFault::UnsupportedRate));
    }
}
