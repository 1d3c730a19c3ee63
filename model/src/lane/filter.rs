//! An FIR filter for a stream of signs.
//!
//! Four signs have 16 patterns, so what they add to eight outputs is one table look-up and one
//! vector addition, in place of 32 multiplications.

use std::array;
use std::ops::{Add, Sub};

/// Outputs that are worked out together: one for each bit of a byte.
pub(crate) const BLOCK: usize = 8;

/// Output n is the sum of `taps[z] s[n - z]`, with s = 0 outside the stream.
pub(crate) struct SignFilter<T> {
    /// For each byte back from the block's own: its high and low nibbles' tables.
    tables: Vec<[[[T; BLOCK]; 16]; 2]>,
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T>> SignFilter<T> {
    #[inline(always)]
    pub(crate) fn new(taps: &[T]) -> Self {
        let bytes = (taps.len() + 2 * BLOCK - 2) / BLOCK;
        let mut padded = vec![T::default(); BLOCK * (bytes + 1)];
        padded[BLOCK - 1..][..taps.len()].copy_from_slice(taps);
        let mut tables = vec![[[[T::default(); BLOCK]; 16]; 2]; bytes];
        for (back, pair) in tables.iter_mut().enumerate() {
            for (table, low_bit) in pair.iter_mut().zip([4, 0]) {
                // Each bit doubles the table: a 0 adds its column of taps, and a 1 subtracts it.
                for bit in 0..4 {
                    let column = &padded[BLOCK * back + low_bit + bit..][..BLOCK];
                    for pattern in 0..1 << bit {
                        let sum = table[pattern];
                        table[pattern] = array::from_fn(|i| sum[i] + column[i]);
                        table[pattern | 1 << bit] = array::from_fn(|i| sum[i] - column[i]);
                    }
                }
            }
        }
        Self { tables }
    }

    /// Fills `outputs`, a whole number of blocks, from block `first` on. In `signs` the most
    /// significant bit comes first, and a 1 is -1.
    #[inline(always)]
    pub(crate) fn apply(&self, signs: &[u8], first: usize, outputs: &mut [T]) {
        for (end, block) in (first + 1..).zip(outputs.as_chunks_mut::<BLOCK>().0) {
            let sent = &signs[..end.min(signs.len())];
            let tables = self.tables.get(end - sent.len()..).unwrap_or_default();
            let mut sum = [T::default(); BLOCK];
            for ([high, low], &byte) in tables.iter().zip(sent.iter().rev()) {
                let (high, low) = (&high[usize::from(byte >> 4)], &low[usize::from(byte & 15)]);
                sum = array::from_fn(|i| sum[i] + (high[i] + low[i]));
            }
            *block = sum;
        }
    }
}
