//! RS(63, 55) over GF(64), with roots alpha^1 to alpha^8. A short block is taken to start with zeros.

use bitvec::prelude::*;

use super::Bits;

const SYMBOL_BITS: usize = 6;
const DATA_BITS: usize = 330;
const PARITY_BITS: usize = 48;
const PARITY: usize = 8;
const SYMBOLS: usize = 63;

/// The powers of alpha, a root of x^6 + x + 1, and their logarithms.
const FIELD: ([u8; SYMBOLS], [usize; 64]) = {
    let (mut powers, mut logs, mut value, mut log) = ([0; SYMBOLS], [0; 64], 1, 0);
    while log < SYMBOLS {
        (powers[log], logs[value as usize]) = (value, log);
        value = value << 1 ^ if value >= 32 { 0b100_0011 } else { 0 };
        log += 1;
    }
    (powers, logs)
};

fn alpha(power: usize) -> u8 {
    FIELD.0[power % SYMBOLS]
}

fn times(a: u8, b: u8) -> u8 {
    if a == 0 || b == 0 { 0 } else { alpha(FIELD.1[a as usize] + FIELD.1[b as usize]) }
}

fn over(a: u8, b: u8) -> u8 {
    times(a, alpha(SYMBOLS - FIELD.1[b as usize]))
}

/// A polynomial's coefficients start with the lowest power.
fn evaluate(polynomial: &[u8], x: u8) -> u8 {
    polynomial.iter().rev().fold(0, |sum, &coefficient| times(sum, x) ^ coefficient)
}

/// One coefficient of the product of two polynomials.
fn product_at(a: &[u8], b: &[u8], power: usize) -> u8 {
    (0..=power).fold(0, |sum, i| sum ^ times(a[i], b[power - i]))
}

fn generator() -> [u8; PARITY + 1] {
    let one = std::array::from_fn(|power| u8::from(power == 0));
    (1..=PARITY).fold(one, |old: [u8; PARITY + 1], root| {
        std::array::from_fn(|i| times(old[i], alpha(root)) ^ if i > 0 { old[i - 1] } else { 0 })
    })
}

/// The last bits sent are the lowest power's. A short first symbol lacks its low bits.
fn pack(block: &BitSlice<u8>) -> [u8; SYMBOLS] {
    let mut word = [0; SYMBOLS];
    for (symbol, bits) in word.iter_mut().zip(block.rchunks(SYMBOL_BITS)) {
        *symbol = bits.load_le::<u8>() << (SYMBOL_BITS - bits.len());
    }
    word
}

/// Writes `symbols` over the end of `block`.
fn unpack(symbols: &[u8], block: &mut BitSlice<u8>) {
    for (symbol, bits) in symbols.iter().zip(block.rchunks_mut(SYMBOL_BITS)) {
        bits.store_le(symbol >> (SYMBOL_BITS - bits.len()));
    }
}

pub(super) fn coded_bits(data_bits: usize) -> usize {
    data_bits + PARITY_BITS * data_bits.div_ceil(DATA_BITS)
}

pub(super) fn encode(data: &BitSlice<u8>) -> Bits {
    let generator = generator();
    let blocks = data.chunks(DATA_BITS).flat_map(|data| {
        let mut block = data.to_bitvec();
        block.resize(data.len() + PARITY_BITS, false);
        let mut remainder = pack(&block);
        for top in (PARITY..SYMBOLS).rev() {
            let factor = remainder[top];
            let terms = remainder[top - PARITY..].iter_mut().zip(generator);
            terms.for_each(|(term, coefficient)| *term ^= times(factor, coefficient));
        }
        unpack(&remainder[..PARITY], &mut block);
        block
    });
    blocks.collect()
}

/// The data, and how many symbols were corrected. That is None if a block had too many errors, and
/// such a block is left as it came.
pub(super) fn decode(coded: &BitSlice<u8>) -> (Bits, Option<usize>) {
    let (mut data, mut corrected) = (Bits::new(), Some(0));
    for block in coded.chunks(DATA_BITS + PARITY_BITS) {
        let mended = correct(pack(block)).and_then(|(word, count)| {
            // A correction among the zeros that were never sent is a wrong one.
            let mut bits = block.to_bitvec();
            unpack(&word, &mut bits);
            (pack(&bits) == word).then_some((bits, count))
        });
        corrected = corrected.zip(mended.as_ref()).map(|(sum, mended)| sum + mended.1);
        let bits = mended.as_ref().map_or(block, |mended| &mended.0);
        data.extend_from_bitslice(&bits[..block.len() - PARITY_BITS]);
    }
    (data, corrected)
}

/// Chien's search for the errors' places, and Forney's formula for their values.
fn correct(mut word: [u8; SYMBOLS]) -> Option<([u8; SYMBOLS], usize)> {
    let syndromes: [u8; PARITY] = std::array::from_fn(|i| evaluate(&word, alpha(i + 1)));
    let (locator, errors) = locator(&syndromes);
    let inverse = |place: usize| alpha(SYMBOLS - place);
    let places: Vec<_> = (0..SYMBOLS).filter(|&at| evaluate(&locator, inverse(at)) == 0).collect();
    if errors > PARITY / 2 || places.len() != errors {
        return None;
    }
    let evaluator: [u8; PARITY] = std::array::from_fn(|i| product_at(&locator, &syndromes, i));
    let slope: [u8; PARITY] = std::array::from_fn(|i| if i % 2 == 0 { locator[i + 1] } else { 0 });
    for at in places {
        word[at] ^= over(evaluate(&evaluator, inverse(at)), evaluate(&slope, inverse(at)));
    }
    Some((word, errors))
}

/// Berlekamp and Massey's error locator, and the number of errors that it stands for.
fn locator(syndromes: &[u8; PARITY]) -> ([u8; PARITY + 1], usize) {
    let mut locator: [u8; PARITY + 1] = std::array::from_fn(|power| u8::from(power == 0));
    let (mut earlier, mut errors) = (locator, 0);
    for step in 0..PARITY {
        earlier = std::array::from_fn(|i| if i > 0 { earlier[i - 1] } else { 0 });
        let discrepancy = product_at(&locator, syndromes, step);
        let next = std::array::from_fn(|i| locator[i] ^ times(discrepancy, earlier[i]));
        if discrepancy != 0 && 2 * errors <= step {
            (earlier, errors) = (locator.map(|it| over(it, discrepancy)), step + 1 - errors);
        }
        locator = next;
    }
    (locator, errors)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, seq::index};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// IEEE 802.15.4-2024 16.3.3.2, as quoted in github.com/Blubster/uwb-hrp.
    #[test]
    fn the_generator_is_the_standard_s() {
        assert_eq!(generator(), [22, 6, 20, 47, 48, 37, 61, 55, 1]);
    }

    #[test]
    fn four_wrong_symbols_are_corrected_and_more_are_seldom_taken_for_fewer() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut miscorrected = 0;
        for trial in 0..2100 {
            let data: Bits =
                (0..random.random_range(8..=330)).map(|_| random.random::<bool>()).collect();
            let (mut coded, errors) = (encode(&data), trial % 7);
            let symbols = coded.len() / 6;
            for symbol in index::sample(&mut random, symbols, errors) {
                let (bits, error) = (coded.rchunks_mut(6).nth(symbol), random.random_range(1..64));
                bits.unwrap()
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(mut bit, n)| *bit ^= error >> n & 1 == 1);
            }
            match decode(&coded) {
                decoded if errors <= 4 => assert_eq!(decoded, (data, Some(errors))),
                (_, corrected) => miscorrected += usize::from(corrected.is_some()),
            }
        }
        assert!(miscorrected < 20, "{miscorrected} of 600");
    }
}
