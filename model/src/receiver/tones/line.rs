//! One spectral line: how it is measured, subtracted and mixed with.

use std::f64::consts::TAU;

use crate::phy::Iq;
use crate::receiver::numeric::{C64, narrow, widen};

/// Samples that share one phase in double precision.
pub(super) const CHUNK: usize = 64;

/// A complex sinusoid, over the recording's own samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::receiver) struct Line {
    /// Its frequency, in cycles a sample.
    pub cycles: f64,
    /// Its value at `origin`.
    pub amplitude: C64,
    pub origin: u64,
}

impl Line {
    /// The line of frequency `cycles` that fits best. `start` is the place of `samples[0]`.
    pub fn measure(samples: &[Iq], start: u64, cycles: f64) -> Self {
        let (mut sum, mut weights) = (C64::ZERO, 0.0);
        for (place, mean) in chunk_means(samples, cycles) {
            sum += mean * taper(place);
            weights += taper(place);
        }
        Self { cycles, amplitude: sum / weights, origin: start }
    }

    /// The same at the best frequency near `cycles`, which must be within about a bin of it.
    pub fn fit(samples: &[Iq], start: u64, mut cycles: f64) -> Self {
        let half_length = (samples.len() / CHUNK * CHUNK) as f64 / 2.0;
        for _ in 0..3 {
            // A frequency error tilts the phase, which shows in the first moment.
            let (mut sum, mut moment, mut weights, mut spread) = (C64::ZERO, C64::ZERO, 0.0, 0.0);
            for (place, mean) in chunk_means(samples, cycles) {
                sum += mean * taper(place);
                moment += mean * taper(place) * place;
                weights += taper(place);
                spread += taper(place) * place * place;
            }
            let radians = (moment / sum).im * weights / spread;
            cycles += radians.clamp(-3.0, 3.0) / TAU / half_length;
        }
        Self::measure(samples, start, cycles - cycles.round())
    }

    pub fn power(&self) -> f64 {
        self.amplitude.norm_sqr()
    }

    pub fn subtract_from(&self, samples: &mut [Iq], start: u64) {
        self.combine(samples, start, |sample, line| sample - line);
    }

    pub fn add_to(&self, samples: &mut [Iq], start: u64) {
        self.combine(samples, start, |sample, line| sample + line);
    }

    /// Replaces each sample with `join` of it and the line's value there.
    pub fn combine(&self, samples: &mut [Iq], start: u64, join: impl Fn(Iq, Iq) -> Iq) {
        let turns = (self.cycles * start.wrapping_sub(self.origin) as i64 as f64).fract();
        let mut phasor = self.amplitude * C64::cis(TAU * turns);
        let (table, step) = table(self.cycles);
        for chunk in samples.chunks_mut(CHUNK) {
            let base = narrow(phasor);
            chunk.iter_mut().zip(&table).for_each(|(it, turn)| *it = join(*it, base * turn));
            phasor *= step;
        }
    }
}

/// A window over -1 to 1, whose sidelobes fall by 18 dB an octave.
pub(super) fn taper(place: f64) -> f64 {
    (1.0 - place * place).powi(2)
}

/// A unit line over one chunk, and how far it turns from one chunk to the next.
fn table(cycles: f64) -> ([Iq; CHUNK], C64) {
    let (mut phasor, turn) = (C64::ONE, C64::cis(TAU * cycles));
    let table = std::array::from_fn(|_| {
        let value = narrow(phasor);
        phasor *= turn;
        value
    });
    (table, phasor)
}

/// Each whole chunk's place from -1 to 1, and its mean once `cycles` is moved to 0.
pub(super) fn chunk_means(samples: &[Iq], cycles: f64) -> impl Iterator<Item = (f64, C64)> {
    let (chunks, (table, step)) = (samples.as_chunks::<CHUNK>().0, table(-cycles));
    let mut phasor = C64::from(1.0 / CHUNK as f64);
    chunks.iter().enumerate().map(move |(index, chunk)| {
        // Eight sums at once, so that the compiler may use vectors.
        let mut sums = [Iq::ZERO; 8];
        for (samples, turns) in chunk.as_chunks::<8>().0.iter().zip(table.as_chunks::<8>().0) {
            sums = std::array::from_fn(|lane| sums[lane] + samples[lane] * turns[lane]);
        }
        let mean = widen(sums.iter().sum()) * phasor;
        phasor *= step;
        ((2 * index + 1) as f64 / chunks.len() as f64 - 1.0, mean)
    })
}
