//! An FIR filter for a stream of signs.
//!
//! Four signs have 16 patterns, so what they add to eight outputs is one table look-up and one
//! vector addition, in place of 32 multiplications.

use std::array;
use std::ops::{Add, Sub};

use bitvec::prelude::{BitSlice, Msb0};

use crate::sts;

/// Outputs that are worked out together: one for each bit of a byte.
pub(crate) const BLOCK: usize = 8;

/// What a nibble's 16 patterns add to a block.
type Table<T> = [[T; BLOCK]; 16];

/// Output n is the sum of `taps[z] s[n - z]`, with s = 0 outside the stream.
pub(crate) struct SignFilter<T> {
    /// How many bytes back from a block's own, and the tables of that byte's high and low nibbles.
    tables: Vec<(usize, [Table<T>; 2])>,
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
            let mut pair = [[[zero; BLOCK]; 16]; 2];
            for (table, low_bit) in pair.iter_mut().zip([4, 0]) {
                // Each bit doubles the table: a 0 adds its column of taps, and a 1 subtracts it.
                for bit in 0..4 {
                    let column = &reach[low_bit + bit..][..BLOCK];
                    for pattern in 0..1 << bit {
                        let sum = table[pattern];
                        table[pattern] = array::from_fn(|i| sum[i] + column[i]);
                        table[pattern | 1 << bit] = array::from_fn(|i| sum[i] - column[i]);
                    }
                }
            }
            tables.push((back, pair));
        }
        Self { tables }
    }

    /// Fills `outputs`, a whole number of blocks, from block `first` on. `signs` is whole
    /// bytes, in which a 1 is -1.
    #[inline(always)]
    pub(crate) fn apply(&self, signs: &BitSlice<u8, Msb0>, first: usize, outputs: &mut [T]) {
        // Few enough to stay in the first cache while every table passes over them.
        const RUN: usize = 64;
        let signs = sts::bytes(signs);
        let runs = outputs.as_chunks_mut::<BLOCK>().0.chunks_mut(RUN);
        for (first, blocks) in (first..).step_by(RUN).zip(runs) {
            blocks.fill([T::default(); BLOCK]);
            for (back, [high, low]) in &self.tables {
                let blocks = blocks.get_mut(back.saturating_sub(first)..).unwrap_or_default();
                let bytes = signs.get(first.saturating_sub(*back)..).unwrap_or_default();
                for (block, &byte) in blocks.iter_mut().zip(bytes) {
                    let (high, low) = (high[usize::from(byte >> 4)], low[usize::from(byte & 15)]);
                    *block = array::from_fn(|i| block[i] + (high[i] + low[i]));
                }
            }
        }
    }
}
