//! The AES S-box, computed from its definition in FIPS-197.

use crate::parts::Rom;
use crate::prelude::*;

pub fn sbox() -> Rom {
    // Merged with the XORs around it, an S-box takes up to ten times the LUTs.
    let title = Title::new("sbox").purpose("The AES S-box.").keep_hierarchy();
    Rom::new(title, BYTE_BITS, |byte| substitute(byte as u8).into())
}

fn substitute(byte: u8) -> u8 {
    let inverse = (1..=u8::MAX).find(|&other| multiply(byte, other) == 1).unwrap_or(0);
    (0..5).fold(0x63, |sum, turn| sum ^ inverse.rotate_left(turn))
}

/// In GF(2^8), modulo x^8 + x^4 + x^3 + x + 1.
fn multiply(a: u8, b: u8) -> u8 {
    (0..8).rev().fold(0, |sum, bit| (sum << 1) ^ ((sum >> 7) * 0x1b) ^ ((b >> bit & 1) * a))
}
