//! Reads a run of samples, several at a time.
//!
//! At the core's own rate, the clock's drift moves the interpolator's phase only every few hundred
//! samples. In between it is a fixed filter, whose outputs the compiler can work out side by side.

use std::f64::consts::TAU;

use super::{FRACTION_BITS, Grid, ONE, PHASES, Span, TAPS};
use crate::lane::simd;
use crate::phy::Iq;
use crate::receiver::numeric::{C64, narrow};

const AT_ONCE: usize = 16;

type Block = [Iq; AT_ONCE];

impl Grid {
    /// The same as [`Self::read`] with a stride of 1.
    pub(in crate::receiver) fn read_run(&self, span: Span, first: f64, count: usize) -> Vec<Iq> {
        let (start, radians) = (self.position(first), -TAU * self.cfo_hz / self.rate_hz);
        let mut phasor = C64::cis(radians * (start - self.origin) - self.radians);
        let (turn, mut leap) = (C64::cis(radians * self.step()), C64::ONE);
        let turns: [C64; AT_ONCE] = std::array::from_fn(|_| {
            let next = leap * turn;
            std::mem::replace(&mut leap, next)
        });
        let (mut place, step, dc) = (span.place(start), (self.step() * ONE) as i64, self.dc);
        let mut run = vec![Iq::ZERO; count.next_multiple_of(AT_ONCE)];
        let (blocks, turns) =
            (run.as_chunks_mut().0, [turns.map(|it| it.re), turns.map(|it| it.im)]);
        simd::widest(
            #[inline(always)]
            move || {
                for block in blocks {
                    let samples = match span.filter(place, step) {
                        Some(samples) => samples,
                        None => span.one_by_one(place, step),
                    };
                    *block = turned(samples, dc, phasor, &turns);
                    (place, phasor) = (place + AT_ONCE as i64 * step, phasor * leap);
                }
            },
        );
        run.truncate(count);
        run
    }
}

/// `samples` less `dc`, each times `phasor` and its own turn. The turns have I and Q in rows apart.
#[inline(always)]
fn turned(mut samples: Block, dc: Iq, phasor: C64, [re, im]: &[[f64; AT_ONCE]; 2]) -> Block {
    for (index, sample) in samples.iter_mut().enumerate() {
        *sample = (*sample - dc) * narrow(phasor * C64::new(re[index], im[index]));
    }
    samples
}

impl Span<'_> {
    /// None unless the whole block has one phase and lies clear of the span's edges.
    /// The sums are taken in the order of `dot`, so they have the same bits.
    #[inline(always)]
    fn filter(&self, place: i64, step: i64) -> Option<Block> {
        let (interpolator, shift) = (self.interpolator, FRACTION_BITS - PHASES.ilog2());
        let drifted = place + (AT_ONCE as i64 - 1) * (step - ONE as i64);
        let first =
            ((place >> FRACTION_BITS) as usize).wrapping_sub(TAPS - 1 - interpolator.look_ahead);
        let samples = self.samples.get(first..).and_then(<[Iq]>::first_chunk::<{ AT_ONCE + TAPS }>);
        let is_fixed = interpolator.blocks == 1 && drifted >> shift == place >> shift;
        let samples = samples.filter(|_| is_fixed)?;
        // SAFETY: `Complex` is `repr(C)`, so each is two parts with no padding.
        let parts: &[f32; 2 * (AT_ONCE + TAPS)] = unsafe { &*samples.as_ptr().cast() };

        let weights = &interpolator.rows[(place >> shift) as usize % PHASES];
        let (mut even, mut odd) = ([0.0; 2 * AT_ONCE], [0.0; 2 * AT_ONCE]);
        for tap in (0..TAPS).step_by(2) {
            for part in 0..2 * AT_ONCE {
                even[part] += parts[2 * tap + part] * weights[tap][0];
                odd[part] += parts[2 * tap + 2 + part] * weights[tap + 1][0];
            }
        }
        even.iter_mut().zip(odd).for_each(|(even, odd)| *even += odd);
        Some(std::array::from_fn(|index| Iq::new(even[2 * index], even[2 * index + 1])))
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
    fn a_run_equals_its_samples_read_one_by_one() {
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
        }
    }
}
