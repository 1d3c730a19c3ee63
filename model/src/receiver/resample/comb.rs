//! Despreads a symbol: the sum of its pulses, each read on its own and times its polarity.
//!
//! The interpolator's products are added up over all the pulses, and over its taps only at the end.

use super::{FRACTION_BITS, Grid, ONE, PHASES, Span, TAPS};
use crate::lane::simd::{self, parts};
use crate::phy::{Code, Iq};
use crate::receiver::numeric::{C64, narrow, widen};

/// A code's pulses on a grid.
pub(in crate::receiver) struct Comb<'a> {
    grid: &'a Grid,
    /// Each pulse's place after the symbol's start, and its polarity times the carrier's turn there.
    teeth: Vec<(i64, Iq)>,
    /// What the DC offset adds to the sum.
    dc: C64,
}

impl<'a> Comb<'a> {
    pub fn new(grid: &'a Grid, code: &Code) -> Self {
        let step = grid.step() * code.spacing_samples() as f64;
        let (turn, mut phasor) = (grid.turn(step), C64::ONE);
        let mut teeth = Vec::with_capacity(code.elements().len());
        for (index, &element) in (0..).zip(code.elements()) {
            if element != 0 {
                // Rounded down, so that no sample is read later than its time.
                teeth.push((index * (step * ONE) as i64, narrow(phasor * f64::from(element))));
            }
            phasor *= turn;
        }
        let dc = widen(grid.dc) * teeth.iter().map(|tooth| widen(tooth.1)).sum::<C64>();
        Self { grid, teeth, dc }
    }

    /// The sum for the symbol that starts at time `first`, with the carrier offset removed.
    pub fn sum(&self, span: Span, first: f64) -> C64 {
        let start = self.grid.position(first);
        let place = span.place(start);
        let sum = self.clear_of_edges(span, place).unwrap_or_else(|| {
            self.teeth.iter().map(|&(offset, weight)| widen(span.at(place + offset) * weight)).sum()
        });
        (sum - self.dc) * self.grid.phasor(start)
    }

    /// None if a tap would fall outside `span`.
    fn clear_of_edges(&self, span: Span, place: i64) -> Option<C64> {
        let interpolator = span.interpolator;
        let (rows, blocks) = (&interpolator.rows[..], interpolator.blocks);
        let behind = blocks * TAPS - 1 - interpolator.look_ahead;
        simd::up_to_avx512(
            #[inline(always)]
            move || {
                // The products with each weight's real part, and with its imaginary part.
                let (mut re, mut im) = ([0.0f32; TAPS], [0.0f32; TAPS]);
                for block in 0..blocks {
                    for &(offset, weight) in &self.teeth {
                        let place = place + offset;
                        let phase = (place >> (FRACTION_BITS - PHASES.ilog2())) as usize % PHASES;
                        let first = ((place >> FRACTION_BITS) as usize).wrapping_sub(behind);
                        let samples = span.samples.get(first.wrapping_add(block * TAPS)..)?;
                        let samples = parts(samples.first_chunk::<TAPS>()?);
                        let row = rows[phase * blocks + block].0.as_flattened();
                        for part in 0..TAPS {
                            let product =
                                samples[part] * row[part] + samples[TAPS + part] * row[TAPS + part];
                            re[part] += product * weight.re;
                            im[part] += product * weight.im;
                        }
                    }
                }
                Some([re, im])
            },
        )
        .map(|sums| {
            let [re, im] = sums.map(|parts| {
                parts.as_chunks().0.iter().map(|&[i, q]| widen(Iq::new(i, q))).sum::<C64>()
            });
            re + im * C64::I
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::Interpolator;
    use super::*;

    #[test]
    fn a_sum_equals_that_of_its_pulses_read_one_by_one() {
        let samples = Vec::from_iter((0..9000).map(|n| Iq::cis((n * n % 1009) as f32)));
        for (rate_hz, code) in [(998.4e6, 25), (499.2e6, 9), (1e9, 3), (5e9, 25)] {
            let (interpolator, code) = (Interpolator::new(rate_hz), Code::new(code).unwrap());
            let span = Span { samples: &samples, start: 500, interpolator: &interpolator };
            let (dc, clock_ppm) = (Iq::new(0.1, -0.2), 37.0);
            let grid = Grid { origin: 520.3, rate_hz, clock_ppm, cfo_hz: 2e5, radians: 1.0, dc };
            let (comb, elements) = (Comb::new(&grid, &code), code.elements());
            for first in [-300.0, 0.0, 411.0, grid.time(9300.0)] {
                let pulses = grid.read(span, first, code.spacing_samples(), elements.len());
                let alone: C64 =
                    pulses.zip(elements).map(|(it, &e)| widen(it) * f64::from(e)).sum();
                assert!((comb.sum(span, first) - alone).norm() < 1e-4, "{rate_hz} from {first}");
            }
        }
    }
}
