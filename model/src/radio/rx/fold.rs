//! Sums SYNC's symbols, sample by sample.

use super::Beat;

/// Past this many symbols the sum is halved, so that it fits 14 bits and favours the latest.
const MOST_SYMBOLS: i32 = 64;
/// The estimate drops this many bits of each sum.
pub(super) const DROPPED_BITS: u32 = 5;

/// The `fold` block.
pub struct Fold {
    /// One beat for each code element.
    pub sums: Vec<Beat>,
    /// How many symbols they are worth.
    pub symbols: i32,
    row: usize,
    first: bool,
    halving: bool,
}

impl Fold {
    /// For symbols of `length` beats.
    pub fn new(length: usize) -> Self {
        Self { sums: vec![[0; 16]; length], symbols: 0, row: length, first: false, halving: false }
    }

    /// `start` begins a symbol on this beat, and says whether it is a lock's first.
    pub fn clock(&mut self, samples: &Beat, start: Option<bool>) {
        if let Some(first) = start {
            (self.row, self.first, self.halving) = (0, first, self.symbols == MOST_SYMBOLS);
            self.symbols = 1 + if first { 0 } else { self.symbols >> u32::from(self.halving) };
        }
        let Some(sums) = self.sums.get_mut(self.row) else { return };
        self.row += 1;
        // The first symbol brings the half that rounds the dropped bits.
        let kept = |sum: i32| match self.first {
            true => 1 << (DROPPED_BITS - 1),
            false => sum >> u32::from(self.halving),
        };
        sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum = kept(*sum) + sample);
    }
}
