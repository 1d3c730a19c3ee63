//! Looks for SYNC: correlates signs with the code at every chip, and sums each chip's power.

use super::Beat;
use super::code::Code;
use super::pipe::Pipe;

/// The correlator leaves out a long code's last element, so that its sums come in threes.
pub(super) const TAPS: usize = 126;
/// Chips in a clock.
const CHIPS: usize = 4;
/// A level loses a sixteenth of itself each symbol.
const LEAK_SHIFT: u32 = 4;
/// From a beat to the peak that includes it.
pub(super) const LATENCY_CLOCKS: usize = 15;
const PEAK_CLOCKS: usize = 3;

/// The strongest of one clock's chips.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Peak {
    /// Noise gives about 72.
    pub level: i32,
    /// Which chip.
    pub chip: i32,
}

/// The `search` block.
pub struct Search {
    length: usize,
    nonzero: u128,
    negative: u128,
    /// By the count of signs that differ from the code's.
    powers: [i32; 128],
    last_sample: [i32; 2],
    signs: Pipe<[bool; 2 * CHIPS], { LATENCY_CLOCKS - PEAK_CLOCKS }>,
    /// The newest sign is bit 0.
    histories: [u128; 2 * CHIPS],
    levels: [[i32; CHIPS]; 128],
    newest: usize,
    peaks: Pipe<Peak, PEAK_CLOCKS>,
}

impl Search {
    /// With every level at 0.
    pub fn new(code: &Code) -> Self {
        let mask = |chosen: fn(i32) -> bool| {
            let bits = code.elements.iter().take(TAPS).enumerate();
            bits.map(|(at, &element)| u128::from(chosen(element)) << (TAPS - 1 - at)).sum()
        };
        let power = |differing: usize| {
            // The count's lowest bit is dropped, and taken as a half.
            let correlation = (code.pulses - 1 - 4 * (differing as i32 / 2)).max(-code.pulses);
            (2 * correlation.pow(2) + code.pulses / 2) / code.pulses
        };
        Self {
            length: code.length(),
            nonzero: mask(|element| element != 0),
            negative: mask(|element| element < 0),
            powers: std::array::from_fn(power),
            last_sample: [0; 2],
            signs: Pipe::default(),
            histories: [0; 2 * CHIPS],
            levels: [[0; CHIPS]; 128],
            newest: 0,
            peaks: Pipe::default(),
        }
    }

    /// `clear` zeroes this clock's levels, so a symbol of it forgets everything.
    pub fn clock(&mut self, centred: &Beat, clear: bool) -> Peak {
        // A [1 2 1] filter on each even sample is near the pulse's matched filter.
        let signs = self.signs.shift(std::array::from_fn(|stream| {
            let (part, middle) = (stream % 2, stream / 2 * 4 + stream % 2);
            let before = if middle < 2 { self.last_sample[part] } else { centred[middle - 2] };
            before + 2 * centred[middle] + centred[middle + 2] < 0
        }));
        self.last_sample = [centred[14], centred[15]];
        for (history, negative) in self.histories.iter_mut().zip(signs) {
            *history = *history << 1 | u128::from(negative);
        }

        self.newest = (self.newest + 1) % 128;
        let old = self.levels[(self.newest + 128 - self.length) % 128];
        let power = |stream: usize| {
            let differing = (self.histories[stream] ^ self.negative) & self.nonzero;
            self.powers[differing.count_ones() as usize]
        };
        let level = |chip: usize| {
            old[chip] - (old[chip] >> LEAK_SHIFT) + power(2 * chip) + power(2 * chip + 1)
        };
        let levels = if clear { [0; CHIPS] } else { std::array::from_fn(level) };
        self.levels[self.newest] = levels;

        let peaks = levels.into_iter().zip(0..).map(|(level, chip)| Peak { level, chip });
        let peak = peaks.reduce(|best, next| if next.level > best.level { next } else { best });
        self.peaks.shift(peak.unwrap_or_default())
    }
}
