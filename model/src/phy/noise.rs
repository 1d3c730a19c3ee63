//! Gaussian noise at vector speed: eight xoshiro128++ generators and the Box-Muller transform.
//!
//! The logarithm, sine and cosine are polynomials, good to about 1e-6, so every machine gives the
//! same bits. The tails end at 6.6 standard deviations.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Iq;
use crate::lane::simd;

const WIDTH: usize = 8;
const CHUNK: usize = 12 * WIDTH;
/// So many chunks' words are drawn at once.
const CHUNKS: usize = 8;

type State = [[u32; WIDTH]; 4];

/// Adds white Gaussian noise whose I and Q together have `power` in each sample.
pub fn add_noise(waveform: &mut [Iq], power: f64, rng: &mut impl Rng) {
    // Drawn at a power of 1, because an f32 holds amplitudes whose powers it cannot.
    let mut unit = vec![Iq::ZERO; waveform.len()];
    Noise::new(rng.random()).add(&mut unit, 1.0);
    let rms = power.sqrt() as f32;
    waveform.iter_mut().zip(unit).for_each(|(sample, noise)| *sample += noise * rms);
}

pub(crate) struct Noise {
    state: State,
}

impl Noise {
    pub(crate) fn new(seed: u64) -> Self {
        Self { state: Xoshiro256PlusPlus::seed_from_u64(seed).random() }
    }

    /// Adds noise whose I and Q together have `power`.
    pub(crate) fn add(&mut self, waveform: &mut [Iq], power: f64) {
        let power = power as f32;
        let mut words = [0; 2 * CHUNK * CHUNKS];
        for stretch in waveform.chunks_mut(CHUNK * CHUNKS) {
            let words = &mut words[..2 * stretch.len().next_multiple_of(CHUNK)];
            self.fill(words);
            simd::up_to_avx512(
                #[inline(always)]
                || {
                    for (chunk, words) in stretch.chunks_mut(CHUNK).zip(words.chunks(2 * CHUNK)) {
                        let (radii, angles) = words.split_at(CHUNK);
                        for ((sample, &radius), &angle) in chunk.iter_mut().zip(radii).zip(angles) {
                            *sample += turn(angle) * (power * exponential(radius)).sqrt();
                        }
                    }
                },
            );
        }
    }

    fn fill(&mut self, words: &mut [u32]) {
        #[cfg(target_arch = "x86_64")]
        if simd::has_avx512() {
            // SAFETY: the processor has just been found to have AVX-512.
            return unsafe { self.fill_with_rotations(words) };
        }
        simd::widest(
            #[inline(always)]
            || self.fill_plainly(words),
        );
    }

    #[inline(always)]
    fn fill_plainly(&mut self, words: &mut [u32]) {
        let [mut a, mut b, mut c, mut d] = self.state;
        for eight in words.as_chunks_mut::<WIDTH>().0 {
            for i in 0..WIDTH {
                eight[i] = a[i].wrapping_add(d[i]).rotate_left(7).wrapping_add(a[i]);
                let shifted = b[i] << 9;
                c[i] ^= a[i];
                d[i] ^= b[i];
                b[i] ^= c[i];
                a[i] ^= d[i];
                c[i] ^= shifted;
                d[i] = d[i].rotate_left(11);
            }
        }
        self.state = [a, b, c, d];
    }

    /// The same. Left to itself, the compiler shuffles the four states through one wide register.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f,avx512vl")]
    fn fill_with_rotations(&mut self, words: &mut [u32]) {
        use std::arch::x86_64::*;
        use std::mem::transmute;

        // SAFETY: here and below, both types are eight words of any value.
        let [mut a, mut b, mut c, mut d] = unsafe { transmute::<State, [__m256i; 4]>(self.state) };
        for eight in words.as_chunks_mut::<WIDTH>().0 {
            let sum = _mm256_add_epi32(_mm256_rol_epi32::<7>(_mm256_add_epi32(a, d)), a);
            *eight = unsafe { transmute::<__m256i, [u32; WIDTH]>(sum) };
            let shifted = _mm256_slli_epi32::<9>(b);
            (c, d) = (_mm256_xor_si256(c, a), _mm256_xor_si256(d, b));
            (b, a) = (_mm256_xor_si256(b, c), _mm256_xor_si256(a, d));
            (c, d) = (_mm256_xor_si256(c, shifted), _mm256_rol_epi32::<11>(d));
        }
        self.state = unsafe { transmute::<[__m256i; 4], State>([a, b, c, d]) };
    }
}

/// -ln(u) for u uniform in (0, 1].
#[inline(always)]
fn exponential(word: u32) -> f32 {
    let bits = ((word >> 1) as i32 as f32 + 0.5).to_bits() as i32;
    // Split off the power of two that leaves a mantissa near 1, where the series is short.
    let exponent = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub(exponent << 23) as u32);
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let log = t * series(t * t, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0]);
    31i32.wrapping_sub(exponent) as f32 * LN_2 - log
}

/// A uniform point on the unit circle: an angle in the right half, mirrored by the low bit.
#[inline(always)]
fn turn(word: u32) -> Iq {
    let angle = word as i32 as f32 * (FRAC_PI_2 / 2_147_483_648.0);
    let x = -angle * angle;
    let sin = angle * series(x, [1.0, 1.0 / 6.0, 1.0 / 120.0, 1.0 / 5040.0, 1.0 / 362_880.0]);
    let cos = series(x, [1.0, 0.5, 1.0 / 24.0, 1.0 / 720.0, 1.0 / 40_320.0, 1.0 / 3_628_800.0]);
    Iq::new(f32::from_bits(cos.to_bits() ^ word << 31), sin)
}

#[inline(always)]
fn series<const N: usize>(x: f32, terms: [f32; N]) -> f32 {
    terms[..N - 1].iter().rev().fold(terms[N - 1], |sum, term| sum * x + term)
}

#[cfg(test)]
mod tests {
    use rand::RngCore;
    use rand_xoshiro::Xoshiro128PlusPlus;

    use super::*;
    use crate::threshold::normal_tail;

    #[test]
    fn each_stream_is_xoshiro() {
        let mut noise = Noise::new(1);
        let seed = noise.state.map(|words| words[5].to_le_bytes());
        let mut reference = Xoshiro128PlusPlus::from_seed(seed.as_flattened().try_into().unwrap());
        let mut words = [0; 10 * WIDTH];
        let (first, rest) = words.split_at_mut(3 * WIDTH);
        noise.fill(first);
        noise.fill_plainly(rest);
        assert!(words.chunks(WIDTH).all(|eight| eight[5] == reference.next_u32()));
    }

    #[test]
    fn the_polynomials_are_accurate() {
        for word in (0..=u32::MAX).step_by(65_537).chain([1, 2, u32::MAX - 1]) {
            let exact = -((f64::from(word >> 1) + 0.5) / 2f64.powi(31)).ln();
            assert!(exponential(word) >= 0.0);
            assert!((f64::from(exponential(word)) - exact).abs() < 4e-6, "{word}");
            assert!((turn(word).norm() - 1.0).abs() < 5e-6, "{word}");
        }
    }

    #[test]
    fn noise_is_white_and_gaussian() {
        let mut samples = vec![Iq::ZERO; 1_000_000];
        Noise::new(2).add(&mut samples, 2.0);
        let n = samples.len() as f64;
        for z in [-3.5, -1.0, 0.0, 0.5, 2.0, 3.5] {
            let expected = normal_tail(z);
            for direction in [Iq::ONE, Iq::I, Iq::cis(2.0)] {
                let above = samples.iter().filter(|&&y| f64::from((y * direction).re) > z).count();
                let deviation = (expected * (1.0 - expected) / n).sqrt();
                assert!((above as f64 / n - expected).abs() < 4.0 * deviation, "at {z}");
            }
        }
        for lag in [1, WIDTH, CHUNK] {
            let sum: Iq = samples.iter().zip(&samples[lag..]).map(|(a, b)| a * b.conj()).sum();
            assert!(f64::from(sum.norm()) < 7.0 * n.sqrt(), "lag {lag}");
        }
    }
}
