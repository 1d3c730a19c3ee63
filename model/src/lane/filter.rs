//! An FIR filter for a stream of signs.
//!
//! Four signs have 16 patterns, so what they add to eight outputs is one table look-up and one
//! vector addition, in place of 32 multiplications.

use std::ops::{Add, Sub};

use bitvec::prelude::{BitSlice, Msb0};

use crate::sts;

/// Outputs that are worked out together: one for each bit of a byte.
pub(crate) const BLOCK: usize = 8;

/// What a nibble's 16 patterns add to a block.
type Table<T> = [[T; BLOCK]; 16];

/// The tables of a byte's high and low nibbles. No row of them straddles two cache lines.
#[repr(align(64))]
struct Pair<T>([Table<T>; 2]);

impl<T: Copy + Add<Output = T>> Pair<T> {
    #[inline(always)]
    fn add(&self, byte: u8, sum: &mut [T; BLOCK]) {
        let (high, low) = (&self.0[0][usize::from(byte >> 4)], &self.0[1][usize::from(byte & 15)]);
        for i in 0..BLOCK {
            sum[i] = sum[i] + (high[i] + low[i]);
        }
    }
}

/// Each bit of a pattern has a column of `reach`, which a 0 adds and a 1 subtracts.
#[inline(always)]
fn fill<T: Copy + Default + Add<Output = T> + Sub<Output = T>>(table: &mut Table<T>, reach: &[T]) {
    let both = |sum: [T; BLOCK], bit: usize| {
        let (column, mut both) = (&reach[bit..][..BLOCK], [sum; 2]);
        for i in 0..BLOCK {
            (both[0][i], both[1][i]) = (sum[i] + column[i], sum[i] - column[i]);
        }
        both
    };
    // Written out, so that every index is a constant and each row one vector.
    macro_rules! double {
        ($($bit:literal: $($pattern:literal)*;)*) => {$($(
            [table[$pattern], table[$pattern | 1 << $bit]] = both(table[$pattern], $bit);
        )*)*};
    }
    double!(0: 0; 1: 0 1; 2: 0 1 2 3; 3: 0 1 2 3 4 5 6 7;);
}

/// Output n is the sum of `taps[z] s[n - z]`, with s = 0 outside the stream.
pub(crate) struct SignFilter<T> {
    /// How many bytes back from a block's own, and that byte's tables.
    tables: Vec<(usize, Pair<T>)>,
}

impl<T: Copy + Default + PartialEq + Add<Output = T> + Sub<Output = T>> SignFilter<T> {
    #[inline(always)]
    pub(crate) fn new(taps: &[T]) -> Self {
        let (zero, bytes) = (T::default(), (taps.len() + 2 * BLOCK - 2) / BLOCK);
        let mut padded = vec![zero; BLOCK * (bytes + 1)];
        padded[BLOCK - 1..][..taps.len()].copy_from_slice(taps);
        let mut tables = Vec::with_capacity(bytes);
        for (back, reach) in padded.windows(2 * BLOCK - 1).step_by(BLOCK).enumerate() {
            if reach.iter().all(|&tap| tap == zero) {
                continue;
            }
            let mut pair = Pair([[[zero; BLOCK]; 16]; 2]);
            fill(&mut pair.0[0], &reach[4..]);
            fill(&mut pair.0[1], reach);
            tables.push((back, pair));
        }
        Self { tables }
    }

    /// Fills `outputs`, a whole number of blocks, from block `first` on. `signs` is whole
    /// bytes, in which a 1 is -1.
    #[inline(always)]
    pub(crate) fn apply(&self, signs: &BitSlice<u8, Msb0>, first: usize, outputs: &mut [T]) {
        // Few enough to stay in registers while every table passes over them.
        const RUN: usize = 4;
        let signs = sts::bytes(signs);
        let (runs, rest) = outputs.as_chunks_mut::<BLOCK>().0.as_chunks_mut::<RUN>();
        let after_runs = first + RUN * runs.len();
        for (place, run) in (first..).step_by(RUN).zip(runs) {
            *run = self.blocks(signs, place);
        }
        for (place, block) in (after_runs..).zip(rest) {
            [*block] = self.blocks(signs, place);
        }
    }

    #[inline(always)]
    fn blocks<const N: usize>(&self, signs: &[u8], first: usize) -> [[T; BLOCK]; N] {
        let mut sums = [[T::default(); BLOCK]; N];
        for (back, pair) in &self.tables {
            let start = first.wrapping_sub(*back);
            if let Some(bytes) = signs.get(start..).and_then(<[u8]>::first_chunk::<N>) {
                for (&byte, sum) in bytes.iter().zip(&mut sums) {
                    pair.add(byte, sum);
                }
            } else {
                for (index, sum) in sums.iter_mut().enumerate() {
                    if let Some(&byte) = signs.get(start.wrapping_add(index)) {
                        pair.add(byte, sum);
                    }
                }
            }
        }
        sums
    }
}
