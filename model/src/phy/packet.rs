//! Which pulses make up a packet.

use std::str::FromStr;

use super::tables::{CODES, NAMED_SFDS, SFDS};
use crate::{GAP_SAMPLES, Invalid, StsLayout};

/// The centre frequency of HRP channel 0 to 15.
pub fn carrier_hz(channel: u32) -> Result<f64, Invalid> {
    Ok(f64::from(cycles_per_chip(channel)?) * 499.2e6)
}

/// Every carrier is a multiple of the chip rate.
pub fn cycles_per_chip(channel: u32) -> Result<u32, Invalid> {
    const CHIP_RATE_MULTIPLES: [u8; 16] =
        [1, 7, 8, 9, 8, 13, 14, 13, 15, 16, 17, 16, 18, 19, 20, 19];
    Invalid::check_range("channel", channel, 0..=15)?;
    Ok(CHIP_RATE_MULTIPLES[channel as usize].into())
}

fn ternary(text: &str) -> Option<Vec<i8>> {
    (text.chars().filter(|&c| !c.is_whitespace() && c != ',' && c != '_'))
        .map(|c| match c {
            '+' => Some(1),
            // Word processors and PDFs turn a hyphen into a minus sign or a dash.
            '-' | '\u{2212}' | '\u{2013}' => Some(-1),
            '0' => Some(0),
            _ => None,
        })
        .collect()
}

/// A preamble code with its spreading: one SYNC symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    index: u32,
    elements: Vec<i8>,
    spreading: u32,
}

impl Code {
    /// Code 1 to 32. Codes 1 to 8 are spread by 16, and the others by 4.
    pub fn new(index: u32) -> Result<Self, Invalid> {
        Invalid::check_range("code", index, 1..=CODES.len() as u32)?;
        let elements = ternary(CODES[index as usize - 1]).expect("the table is ternary");
        let spreading = if elements.len() == 31 { 16 } else { 4 };
        Ok(Self { index, elements, spreading })
    }

    /// The same code with `chips` from one element to the next. Only codes 1 to 8 have a choice.
    pub fn with_spreading(self, chips: u32) -> Result<Self, Invalid> {
        let short = self.elements.len() == 31;
        match (short, chips) {
            (true, 16 | 64) | (false, 4) => Ok(Self { spreading: chips, ..self }),
            _ => Err(Invalid::new(
                "spreading",
                format!("code {} cannot be spread by {chips}", self.index),
                if short { "use 16 or 64" } else { "use 4, or leave `spreading` out" },
            )),
        }
    }

    /// Every code at every spreading that the standard allows it.
    pub fn all() -> impl Iterator<Item = Self> {
        (1..=CODES.len() as u32).flat_map(Self::new).flat_map(|code| {
            [4, 16, 64].into_iter().flat_map(move |chips| code.clone().with_spreading(chips))
        })
    }

    /// The code's number in the standard.
    pub fn index(&self) -> u32 {
        self.index
    }

    /// Each is -1, 0 or +1.
    pub fn elements(&self) -> &[i8] {
        &self.elements
    }

    /// Chips from one element to the next.
    pub fn spreading(&self) -> u32 {
        self.spreading
    }

    /// Samples from one element to the next.
    pub fn spacing_samples(&self) -> usize {
        2 * self.spreading as usize
    }

    /// The length of one SYNC symbol.
    pub fn symbol_samples(&self) -> usize {
        self.elements.len() * self.spacing_samples()
    }

    /// The time in the symbol and the polarity of each pulse.
    pub fn pulses(&self) -> impl Iterator<Item = (usize, i8)> + Clone {
        let times = (0..).step_by(self.spacing_samples());
        times.zip(self.elements.iter().copied()).filter(|&(_, polarity)| polarity != 0)
    }
}

/// A start-of-frame delimiter. It parses from an index, a name or a pattern of `+`, `-` and `0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sfd(Vec<i8>);

impl Sfd {
    /// SFD 0 to 4.
    pub fn standard(index: u32) -> Result<Self, Invalid> {
        Invalid::check_range("sfd", index, 0..=SFDS.len() as u32 - 1)?;
        SFDS[index as usize].parse()
    }

    /// What each symbol is multiplied by: -1, 0 or +1.
    pub fn symbols(&self) -> &[i8] {
        &self.0
    }
}

impl FromStr for Sfd {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.trim();
        if let (1, Ok(index)) = (text.len(), text.parse()) {
            return Self::standard(index);
        }
        let named = NAMED_SFDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let refuse = |cause| {
            let remedy =
                "use 0 to 4, \"legacy_long\", \"decawave8\", or a pattern such as \"---+--+-\"";
            Err(Invalid::new("sfd", cause, remedy))
        };
        match ternary(named.map_or(text, |(_, pattern)| pattern)) {
            None => refuse("an SFD pattern may hold only `+`, `-` and `0`"),
            Some(symbols) if !(2..=64).contains(&symbols.len()) => {
                refuse("an SFD pattern must have 2 to 64 symbols")
            }
            Some(symbols) if !symbols.contains(&-1) => {
                refuse("an SFD pattern with no `-` cannot be told from SYNC and its end")
            }
            Some(symbols) => Ok(Self(symbols)),
        }
    }
}

/// SYNC and the SFD.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preamble {
    code: Code,
    sync_symbols: u32,
    sfd: Sfd,
}

impl Preamble {
    /// Radios offer more SYNC lengths than the standard lists, so any from 16 to 4,096 is taken.
    pub fn new(code: Code, sync_symbols: u32, sfd: Sfd) -> Result<Self, Invalid> {
        Invalid::check_range("sync_symbols", sync_symbols, 16..=4096)?;
        Ok(Self { code, sync_symbols, sfd })
    }

    /// The code of SYNC and the SFD.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Symbols in SYNC.
    pub fn sync_symbols(&self) -> u32 {
        self.sync_symbols
    }

    /// What follows SYNC.
    pub fn sfd(&self) -> &Sfd {
        &self.sfd
    }

    /// The length of SYNC.
    pub fn sync_samples(&self) -> usize {
        self.sync_symbols as usize * self.code.symbol_samples()
    }

    /// From the packet's first pulse to RMARKER, the first chip after the SFD.
    pub fn rmarker_samples(&self) -> usize {
        self.sync_samples() + self.sfd.0.len() * self.code.symbol_samples()
    }

    /// From the packet's first pulse to the first pulse of the STS.
    pub fn sts_start_samples(&self) -> usize {
        self.rmarker_samples() + GAP_SAMPLES
    }

    /// The time and amplitude of each pulse.
    pub fn pulses(&self) -> impl Iterator<Item = (usize, f32)> {
        let symbols = std::iter::repeat_n(&1, self.sync_symbols as usize).chain(&self.sfd.0);
        let starts = (0..).step_by(self.code.symbol_samples());
        starts.zip(symbols).filter(|&(_, &sign)| sign != 0).flat_map(|(start, &sign)| {
            self.code.pulses().map(move |(time, polarity)| (start + time, (sign * polarity).into()))
        })
    }
}

/// The time and amplitude of each STS pulse, the first of them at `start_samples`.
pub fn sts_pulses<T: Copy + Into<f32>>(
    start_samples: usize,
    layout: &StsLayout,
    amplitudes: &[T],
) -> impl Iterator<Item = (usize, f32)> {
    let time = move |pulse| start_samples + layout.pulse_offset_samples(pulse);
    amplitudes.iter().enumerate().map(move |(pulse, &amplitude)| (time(pulse), amplitude.into()))
}

/// The time and amplitude of each pulse of an SP3 packet: SYNC, SFD, STS.
pub fn sp3_pulses(
    preamble: &Preamble,
    layout: &StsLayout,
    polarities: &[i8],
) -> impl Iterator<Item = (usize, f32)> {
    preamble.pulses().chain(sts_pulses(preamble.sts_start_samples(), layout, polarities))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Prf;

    #[test]
    fn every_code_has_a_perfect_periodic_autocorrelation() {
        assert_eq!(Code::all().count(), 40);
        for code in Code::all() {
            let elements = code.elements();
            let pulses = [(31, 16), (127, 64), (91, 81)].iter().find(|n| n.0 == elements.len());
            for lag in 0..elements.len() {
                let shifted = elements.iter().cycle().skip(lag);
                let sum: i32 = elements.iter().zip(shifted).map(|(a, b)| i32::from(a * b)).sum();
                assert_eq!(sum, if lag == 0 { pulses.unwrap().1 } else { 0 }, "{}", code.index());
            }
        }
    }

    #[test]
    fn a_packet_has_the_standard_s_chip_numbers() {
        let preamble = Preamble::new(Code::new(25).unwrap(), 64, "2".parse().unwrap()).unwrap();
        assert_eq!((preamble.sync_samples() / 2, preamble.rmarker_samples() / 2), (23296, 26208));
        for (prf, last_chip) in [(Prf::Hprf, 59485), (Prf::Bprf, 59481)] {
            let layout = StsLayout::new(prf, 64, 1).unwrap();
            let polarities = vec![1; layout.pulses()];
            let chips: Vec<_> =
                sp3_pulses(&preamble, &layout, &polarities).map(|(time, _)| time / 2 + 1).collect();
            assert_eq!((chips[72 * 81], chips[chips.len() - 1]), (26721, last_chip));
        }
    }

    #[test]
    fn an_sfd_is_an_index_a_name_or_a_pattern() {
        let symbols = |text: &str| text.parse::<Sfd>().map(|sfd| sfd.0);
        assert_eq!(symbols("1").unwrap(), [-1, -1, 1, -1]);
        assert_eq!(symbols("Decawave8"), symbols("- - - - + \u{2212} 0 0"));
        assert_eq!(symbols("legacy_long").unwrap().len(), 64);
        for bad in ["5", "", "-", "++0+", "+-x-"] {
            assert!(symbols(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn channels_5_and_9_have_their_carriers() {
        assert_eq!((carrier_hz(5), carrier_hz(9)), (Ok(6489.6e6), Ok(7987.2e6)));
        assert!(carrier_hz(16).is_err());
    }
}
