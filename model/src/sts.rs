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

use aes::Aes128;
use aes::cipher::{BlockEncrypt, KeyInit};
use bitvec::prelude::{BitArray, Msb0};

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
    blocks(key, v)
        .flat_map(|block| BitArray::<[u8; 16], Msb0>::new(block.to_be_bytes()))
        .take(pulses)
        .map(|bit| if bit { -1 } else { 1 })
        .collect()
}
