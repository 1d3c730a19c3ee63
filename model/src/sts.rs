//! The scrambled timestamp sequence: AES-128 in counter mode.
//!
//! ```
//! use firstpath_model::sts::{self, Key};
//!
//! let key = Key::new(0x14148674_d1d336aa_f86050a8_14eb220f);
//! let v = 0x362eeb34_c44fa8fb_d37ec3ca_1f9a3de4;
//! assert_eq!(sts::blocks(&key, v).next(), Some(0x7aa6f63e_f917ae47_115eb6fe_3b5a5791));
//! assert_eq!(sts::polarities(&key, v, 6), [1, -1, -1, -1, -1, 1]);
//! ```

use std::fmt;

use aes::cipher::{BlockEncrypt, KeyInit};
use aes::{Aes128, Block};
use bitvec::prelude::{BitSlice, BitVec, Msb0};

/// An STS key. Its `Debug` form hides the value, so that no log shows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key(u128);

impl Key {
    /// The first byte of the key is the most significant of `value`.
    pub const fn new(value: u128) -> Self {
        Self(value)
    }

    /// The value, for loading into hardware or writing to a vector.
    pub const fn expose(&self) -> u128 {
        self.0
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(hidden)")
    }
}

/// V after `blocks` more blocks. Only the low 32 bits count, and they wrap without a carry.
pub fn advance(v: u128, blocks: u32) -> u128 {
    v >> 32 << 32 | u128::from((v as u32).wrapping_add(blocks))
}

/// The STS from `v` on, a block at a time. The most significant bit is sent first.
pub fn blocks(key: &Key, v: u128) -> impl Iterator<Item = u128> + use<> {
    let cipher = Aes128::new(&key.0.to_be_bytes().into());
    std::iter::successors(Some(v), |&v| Some(advance(v, 1))).map(move |v| {
        let mut block = v.to_be_bytes().into();
        cipher.encrypt_block(&mut block);
        u128::from_be_bytes(block.into())
    })
}

/// The first `pulses` polarities from `v` on: +1 for a 0 bit, and -1 for a 1 bit.
pub fn polarities(key: &Key, v: u128, pulses: usize) -> Vec<i8> {
    unpack(&signs(key, v, pulses))
}

/// Polarities in the order sent, a bit for each. A 1 is -1.
pub(crate) type Signs = BitVec<u8, Msb0>;

/// The first `pulses` bits from `v` on.
pub(crate) fn signs(key: &Key, v: u128, pulses: usize) -> Signs {
    // All at once, so that the rounds of several blocks overlap.
    let counters = (0..pulses.div_ceil(u128::BITS as usize)).map(|block| advance(v, block as u32));
    let mut blocks: Vec<Block> = counters.map(|v| v.to_be_bytes().into()).collect();
    Aes128::new(&key.0.to_be_bytes().into()).encrypt_blocks(&mut blocks);
    let bytes = blocks.into_iter().map(<[u8; 16]>::from).collect::<Vec<_>>().into_flattened();
    let mut signs = Signs::from_vec(bytes);
    signs.truncate(pulses);
    signs
}

/// The bytes that hold `signs`, which starts and ends on a byte's edge.
#[inline(always)]
pub(crate) fn bytes(signs: &BitSlice<u8, Msb0>) -> &[u8] {
    let Some((None, bytes, None)) = signs.domain().region() else { panic!("a byte is split") };
    bytes
}

/// The low bit of each of eight bytes.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;
/// Multiplying by this gathers those bits in the top byte.
/// Going bit by bit would take longer than all the rest of a Monte Carlo trial.
const GATHER: u64 = 0x8040_2010_0804_0201;

/// The polarity of each sign.
pub(crate) fn unpack(signs: &Signs) -> Vec<i8> {
    static OF_BYTE: [[i8; 8]; 256] = {
        let (mut table, mut bit) = ([[1; 8]; 256], 0);
        while bit < 8 * 256 {
            table[bit / 8][bit % 8] -= 2 * ((bit / 8) >> (7 - bit % 8) & 1) as i8;
            bit += 1;
        }
        table
    };
    let eights = signs.as_raw_slice().iter().map(|&byte| OF_BYTE[usize::from(byte)]);
    let mut polarities = eights.collect::<Vec<_>>().into_flattened();
    polarities.truncate(signs.len());
    polarities
}

/// The signs of `polarities`, which come in eights. `None` if one is not +1 or -1.
#[inline(always)]
pub(crate) fn pack(polarities: &[i8]) -> Option<Signs> {
    let strays = polarities.iter().fold(0, |strays, s| strays | s.wrapping_add(1) & !2);
    let byte = |eight: &[i8; 8]| {
        let word = u64::from_le_bytes(std::array::from_fn(|i| eight[i].cast_unsigned()));
        ((word >> 7 & LOW_BITS).wrapping_mul(GATHER) >> 56) as u8
    };
    (strays == 0).then(|| Signs::from_vec(polarities.as_chunks().0.iter().map(byte).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_and_unpacking_agree_with_going_bit_by_bit() {
        let every_byte = Signs::from_vec((0..=u8::MAX).collect());
        for length in [0, 1, 13, every_byte.len()] {
            let signs = every_byte[..length].to_bitvec();
            let plain: Vec<_> = signs.iter().map(|bit| if *bit { -1 } else { 1 }).collect();
            assert_eq!(unpack(&signs), plain);
        }
        assert_eq!(pack(&unpack(&every_byte)), Some(every_byte));
        assert_eq!(pack(&[1, -1, 1, 1, 0, 1, 1, 1]), None);
    }
}
