//! The six modes: each one's convolutional code, and the pulses of its symbols.

use std::str::FromStr;

use super::reed_solomon;
use crate::Invalid;
use crate::phy::Code;

/// How the PHY header and the payload are coded and modulated. Nothing on the air says which it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// 6.81 Mb/s, with the header at 0.85 Mb/s.
    Bprf,
    /// 6.81 Mb/s, header included.
    BprfFastPhr,
    /// 6.81 Mb/s, with Reed-Solomon and K = 3.
    Hprf6m81,
    /// 7.80 Mb/s, with K = 7.
    Hprf7m80,
    /// 27.24 Mb/s, with Reed-Solomon and K = 3.
    Hprf27m2,
    /// 31.2 Mb/s, with K = 7.
    Hprf31m2,
}

impl Mode {
    /// Every mode.
    pub const ALL: &[Self] = &[
        Self::Bprf,
        Self::BprfFastPhr,
        Self::Hprf6m81,
        Self::Hprf7m80,
        Self::Hprf27m2,
        Self::Hprf31m2,
    ];

    /// The name in a profile.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bprf => "bprf",
            Self::BprfFastPhr => "bprf_fast_phr",
            Self::Hprf6m81 => "hprf_6m81",
            Self::Hprf7m80 => "hprf_7m80",
            Self::Hprf27m2 => "hprf_27m2",
            Self::Hprf31m2 => "hprf_31m2",
        }
    }

    pub(crate) fn is_bprf(self) -> bool {
        matches!(self, Self::Bprf | Self::BprfFastPhr)
    }

    /// K = 3 comes with Reed-Solomon, and K = 7 with a tail after the header.
    pub(crate) fn is_k3(self) -> bool {
        !matches!(self, Self::Hprf7m80 | Self::Hprf31m2)
    }

    /// The zeros that bring the encoder back to its start.
    pub(crate) fn tail_bits(self) -> usize {
        if self.is_k3() { 2 } else { 6 }
    }

    /// The encoder's output, g0 above g1. Bit d of `inputs` is the input d steps ago.
    pub(crate) fn symbol(self, inputs: usize) -> usize {
        let taps = if self.is_k3() { [0b010, 0b101] } else { [0b110_1101, 0b100_1111] };
        let [g0, g1] = taps.map(|taps: usize| (inputs & taps).count_ones() as usize % 2);
        g0 << 1 | g1
    }

    pub(crate) fn header_symbols(self) -> usize {
        super::header::BITS + self.tail_bits()
    }

    pub(crate) fn payload_symbols(self, octets: usize) -> usize {
        if self.is_k3() { reed_solomon::coded_bits(8 * octets) } else { 8 * octets + 6 }
    }

    /// Of the symbol that has this number, counted from the header's first.
    pub(crate) fn shape(self, symbol: usize) -> Shape {
        let in_header = symbol < self.header_symbols();
        let (burst_pulses, spacing_chips) = match self {
            Self::Bprf if in_header => (64, 1),
            Self::Bprf | Self::BprfFastPhr => (8, 1),
            Self::Hprf6m81 | Self::Hprf7m80 => (8, 2),
            Self::Hprf27m2 | Self::Hprf31m2 => (4, 1),
        };
        let bursts = match self {
            Self::Bprf | Self::BprfFastPhr => 1,
            Self::Hprf6m81 | Self::Hprf27m2 if in_header => 4,
            _ => 2,
        };
        Shape { mode: self, bursts, burst_pulses, spacing_chips }
    }

    /// From the header's first chip to the first of this symbol.
    pub(crate) fn start_chips(self, symbol: usize) -> usize {
        let in_header = symbol.min(self.header_symbols());
        in_header * self.shape(0).chips() + (symbol - in_header) * self.shape(symbol).chips()
    }

    /// The length of the header and the payload together.
    pub(crate) fn samples(self, octets: usize) -> usize {
        2 * self.start_chips(self.header_symbols() + self.payload_symbols(octets))
    }
}

impl FromStr for Mode {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let name = text.trim().replace(['-', ' '], "_");
        let found = Self::ALL.iter().find(|mode| mode.name().eq_ignore_ascii_case(&name));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|mode| mode.name()).collect();
            let remedy = format!("use one of {}", names.join(", "));
            Invalid::new("mode", "there is no such mode", remedy)
        })
    }
}

/// Where one symbol's pulses can be.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    mode: Mode,
    bursts: usize,
    burst_pulses: usize,
    spacing_chips: usize,
}

impl Shape {
    pub fn pulse_count(self) -> usize {
        self.bursts * self.burst_pulses
    }

    pub fn chips(self) -> usize {
        self.pulse_count() * self.spacing_chips * if self.mode.is_bprf() { 8 } else { 2 }
    }

    /// The chip and the polarity of each pulse. Bit k of `scrambling` belongs to pulse k.
    pub fn pulses(self, symbol: usize, scrambling: u64) -> impl Iterator<Item = (usize, f32)> {
        let (g0, g1) = (symbol >> 1, symbol & 1);
        let burst_chips = self.burst_pulses * self.spacing_chips;
        (0..self.pulse_count()).map(move |pulse| {
            let (burst, place) = (pulse / self.burst_pulses, pulse % self.burst_pulses);
            let (slot, bit) = match burst % 2 {
                _ if self.mode.is_bprf() => (4 * g0 + (scrambling & 1) as usize, g1),
                0 => (2 * burst, if self.mode.is_k3() { g0 ^ g1 } else { g0 }),
                _ => (2 * burst, g1),
            };
            let inverted = (scrambling >> pulse) as usize & 1 != bit;
            (slot * burst_chips + place * self.spacing_chips, if inverted { -1.0 } else { 1.0 })
        })
    }
}

/// s[n] = s[n - 14] + s[n - 15]. Bit d holds s[n - 1 - d].
#[derive(Clone, Copy)]
pub(crate) struct Scrambler(u32);

impl Scrambler {
    pub fn new(code: &Code) -> Self {
        Self(code.pulses().take(15).fold(0, |state, (_, sign)| state << 1 | u32::from(sign > 0)))
    }

    /// The next `count` bits, up to 64, the first of them lowest.
    pub fn take(&mut self, count: usize) -> u64 {
        (0..count).fold(0, |bits, index| {
            let bit = (self.0 >> 13 ^ self.0 >> 14) & 1;
            self.0 = self.0 << 1 | bit;
            bits | u64::from(bit) << index
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// IEEE 802.15.4-2024 Table 16-20, as quoted in github.com/Blubster/uwb-hrp.
    #[test]
    fn the_scrambler_gives_the_standard_s_example() {
        let bits = Scrambler::new(&Code::new(6).unwrap()).take(16) as u16;
        assert_eq!(bits.reverse_bits(), 0b0010_0111_0110_1110);
    }
}
