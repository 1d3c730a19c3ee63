//! Reads a run of samples, several at a time.
//!
//! At the core's own rate, the clock's drift moves the interpolator's phase only every few hundred
//! samples. In between it is a fixed filter, whose outputs the compiler can work out side by side.

use std::ops::Range;

use super::{FRACTION_BITS, Grid, ONE, PHASES, Span, TAPS};
use crate::lane::simd::{self, add_scaled, parts, parts_mut};
use crate::phy::Iq;
use crate::receiver::numeric::{C64, narrow, widen};

const AT_ONCE: usize = 16;

type Block = [Iq; AT_ONCE];

impl Grid {
    /// The same as [`Self::read`] with a stride of 1.
    pub(in crate::receiver) fn read_run(&self, span: Span, first: f64, count: usize) -> Vec<Iq> {
        let mut run = vec![Iq::ZERO; count.next_multiple_of(AT_ONCE)];
        self.interpolate(span, first, &mut run);
        self.turn_back(&mut run, self.dc, self.phasor(self.position(first)));
        run.truncate(count);
        run
    }

    /// The mean of the whole `period`s in `times`. Entry n holds the times that are n past a
    /// multiple of `period`.
    pub(in crate::receiver) fn fold(
        &self,
        span: Span,
        times: Range<i64>,
        period: usize,
    ) -> Vec<C64> {
        let periods = (times.end - times.start) as usize / period;
        let mut run = vec![Iq::ZERO; period.next_multiple_of(AT_ONCE)];
        let (mut sums, mut dc) = (run.clone(), Iq::ZERO);
        // The carrier turns alike within every period, so that is taken out once, from their sum.
        for first in (times.start..).step_by(period).take(periods) {
            self.interpolate(span, first as f64, &mut run);
            let weight = narrow(self.phasor(self.position(first as f64)) / periods as f64);
            let pairs = sums.iter_mut().zip(&run);
            simd::widest(
                #[inline(always)]
                move || pairs.for_each(|(sum, sample)| *sum += sample * weight),
            );
            dc += self.dc * weight;
        }
        self.turn_back(&mut sums, dc, C64::ONE);
        let mut folded = Vec::from_iter(sums[..period].iter().copied().map(widen));
        folded.rotate_right(times.start.rem_euclid(period as i64) as usize);
        folded
    }

    /// Fills `run`, a whole number of blocks, from time `first` on. The carrier offset stays in.
    fn interpolate(&self, span: Span, first: f64, run: &mut [Iq]) {
        let (mut place, step) = (span.place(self.position(first)), (self.step() * ONE) as i64);
        simd::widest(
            #[inline(always)]
            move || {
                for block in run.as_chunks_mut::<AT_ONCE>().0 {
                    match span.filter(place, step) {
                        Some(sums) => parts_mut(block).copy_from_slice(sums.as_flattened()),
                        None => *block = span.one_by_one(place, step),
                    }
                    place += AT_ONCE as i64 * step;
                }
            },
        );
    }

    /// Takes `dc` and then the carrier offset out of `run`. `phasor` is that of its first sample.
    fn turn_back(&self, run: &mut [Iq], dc: Iq, mut phasor: C64) {
        let (turn, mut leap) = (self.turn(self.step()), C64::ONE);
        let turns: Block = std::array::from_fn(|_| {
            let next = leap * turn;
            narrow(std::mem::replace(&mut leap, next))
        });
        simd::widest(
            #[inline(always)]
            move || {
                for block in run.as_chunks_mut::<AT_ONCE>().0 {
                    let base = narrow(phasor);
                    for (sample, turn) in block.iter_mut().zip(&turns) {
                        *sample = (*sample - dc) * (base * turn);
                    }
                    phasor *= leap;
                }
            },
        );
    }
}

impl Span<'_> {
    /// None unless the whole block has one phase and lies clear of the span's edges.
    /// The sums are taken in the order of `dot`, so they have the same bits.
    #[inline(always)]
    fn filter(&self, place: i64, step: i64) -> Option<[[f32; AT_ONCE]; 2]> {
        let (interpolator, shift) = (self.interpolator, FRACTION_BITS - PHASES.ilog2());
        let drifted = place + (AT_ONCE as i64 - 1) * (step - ONE as i64);
        let first =
            ((place >> FRACTION_BITS) as usize).wrapping_sub(TAPS - 1 - interpolator.look_ahead);
        let samples = self.samples.get(first..).and_then(<[Iq]>::first_chunk::<{ AT_ONCE + TAPS }>);
        let is_fixed = interpolator.blocks == 1 && drifted >> shift == place >> shift;
        let parts = parts(samples.filter(|_| is_fixed)?);

        let weights = &interpolator.rows[(place >> shift) as usize % PHASES].0;
        let ([mut even, mut odd], [mut later_even, mut later_odd]) =
            ([[0.0; AT_ONCE]; 2], [[0.0; AT_ONCE]; 2]);
        for tap in (0..TAPS).step_by(2) {
            let (parts, [a, b]) = (&parts[2 * tap..], [weights[tap][0], weights[tap + 1][0]]);
            (even, odd) = (add_scaled(even, parts, a), add_scaled(odd, &parts[2..], b));
            later_even = add_scaled(later_even, &parts[AT_ONCE..], a);
            later_odd = add_scaled(later_odd, &parts[AT_ONCE + 2..], b);
        }
        Some([add_scaled(even, &odd, 1.0), add_scaled(later_even, &later_odd, 1.0)])
    }

    // Out of line, so that the filter keeps its sums in registers.
    #[inline(never)]
    fn one_by_one(&self, place: i64, step: i64) -> Block {
        std::array::from_fn(|index| self.at(place + index as i64 * step))
    }
}

#[cfg(test)]
mod tests {
    use super::super::Interpolator;
    use super::*;

    #[test]
    fn a_run_and_a_fold_equal_their_samples_read_one_by_one() {
        let samples = Vec::from_iter((0..3000).map(|n| Iq::cis((n * n % 1009) as f32)));
        for (rate_hz, clock_ppm) in
            [(998.4e6, 0.0), (998.4e6, 37.0), (998.4e6, -80.0), (1e9, 3.0), (5e9, 0.0)]
        {
            let interpolator = Interpolator::new(rate_hz);
            let span = Span { samples: &samples, start: 500, interpolator: &interpolator };
            let dc = Iq::new(0.1, -0.2);
            let grid = Grid { origin: 520.3, rate_hz, clock_ppm, cfo_hz: 2e5, radians: 1.0, dc };
            let run = grid.read_run(span, -50.0, 3101);
            assert_eq!(run.len(), 3101);
            for (sample, alone) in run.iter().zip(grid.read(span, -50.0, 1, 3101)) {
                assert!((sample - alone).norm() < 1e-6, "{rate_hz} at {clock_ppm} ppm");
            }
            for (time, mean) in (0..).zip(grid.fold(span, 100..400, 100)) {
                let sum: Iq = grid.read(span, f64::from(100 + time), 100, 3).sum();
                assert!((narrow(mean) - sum / 3.0).norm() < 1e-5, "{rate_hz} at {time}");
            }
        }
    }
}
