//! The channel's response from folded SYNC symbols, and the rake that reads single symbols with it.

use std::ops::{Range, RangeInclusive};
use std::sync::LazyLock;

use super::numeric::{C64, energy, quantile};
use super::resample::{Comb, Grid, Span};
use crate::lane::simd::{self, Aligned, add_scaled, parts, parts_mut};
use crate::phy::Code;

/// The response over one symbol. It wraps round: tap -1 is also the last.
#[derive(Clone)]
pub(crate) struct Channel {
    taps: Vec<C64>,
    /// The noise power in one tap.
    pub tap_noise: f64,
    /// The noise power in one sample of the signal.
    pub sample_noise: f64,
    /// The same in one of the recording's own samples, which resampling has not narrowed.
    pub raw_noise: f64,
    /// The noise power in the taps at each phase of the pulse grid. An STS or a payload is noise to the
    /// code, but it falls on only a few of these phases.
    grid_noise: Vec<f64>,
    symbols: usize,
}

impl Channel {
    /// `folded` is the mean of that many `symbols`. A code's periodic autocorrelation has no
    /// sidelobes, so correlation is already the least-squares estimate.
    pub fn new(folded: &[C64], code: &Code, symbols: usize) -> Self {
        Self::strided(folded, code, symbols, 1)
    }

    /// The same from one sample in every `stride`, which divides the code's spacing. The taps are
    /// then that far apart.
    pub fn strided(folded: &[C64], code: &Code, symbols: usize, stride: usize) -> Self {
        let mut taps = correlate_strided(folded, code, stride);
        // What is left of a DC offset lifts every tap alike.
        let median = |part: fn(&C64) -> f64| quantile(taps.iter().map(part), 0.5);
        let offset = C64::new(median(|tap| tap.re), median(|tap| tap.im));
        taps.iter_mut().for_each(|tap| *tap -= offset);
        // Paths may fill half of the symbol, so the noise is read from the quietest third.
        let powers = || taps.iter().map(C64::norm_sqr);
        let tap_noise = quantile(powers(), 1.0 / 3.0) / 1.5f64.ln();
        // Interference over one path is real, not complex. Near this quantile both read alike.
        let phases = (code.spacing_samples().min(16) / stride).max(1);
        let at_phase = |phase| quantile(powers().skip(phase).step_by(phases), 0.65) / 0.9;
        let grid_noise = (0..phases).map(at_phase).collect();
        let sample_noise = tap_noise * (symbols * code.pulses().count()) as f64;
        Self { taps, tap_noise, sample_noise, raw_noise: sample_noise, grid_noise, symbols }
    }

    /// Cancelling a tap that is only noise would add that noise to the lane.
    pub fn is_worth_cancelling(&self, tap: C64) -> bool {
        tap.norm_sqr() > 4.0 * self.tap_noise
    }

    /// Whether the tap at `delay` has `margin` times the power of the noise and interference there.
    fn stands_out(&self, delay: i64, margin: f64) -> bool {
        let phase = delay.rem_euclid(self.grid_noise.len() as i64) as usize;
        self.tap(delay).norm_sqr() > margin * self.grid_noise[phase]
    }

    /// Whether there is a path that chance does not explain.
    pub fn has_a_path(&self) -> bool {
        self.has_a_path_by(24.0)
    }

    /// Whether a path has `margin` times the power of the noise and interference.
    pub fn has_a_path_by(&self, margin: f64) -> bool {
        Rake::DELAYS.into_iter().any(|delay| self.stands_out(delay, margin))
    }

    pub fn len(&self) -> usize {
        self.taps.len()
    }

    pub fn tap(&self, delay: i64) -> C64 {
        self.taps[delay.rem_euclid(self.taps.len() as i64) as usize]
    }
}

pub(super) fn correlate(folded: &[C64], code: &Code) -> Vec<C64> {
    correlate_strided(folded, code, 1)
}

fn correlate_strided(folded: &[C64], code: &Code, stride: usize) -> Vec<C64> {
    /// Few enough for their sums to stay in registers over all the pulses.
    const AT_ONCE: usize = 16;
    let mut twice = Aligned::zeros(2 * folded.len() + AT_ONCE);
    twice.chunks_exact_mut(folded.len()).take(2).for_each(|half| half.copy_from_slice(folded));
    let twice = &twice[..];
    let scale = 1.0 / code.pulses().count() as f64;
    let pulses =
        Vec::from_iter(code.pulses().map(|(time, s)| (time / stride, f64::from(s) * scale)));
    let mut taps = vec![C64::ZERO; folded.len().next_multiple_of(AT_ONCE)];
    simd::up_to_avx512(
        #[inline(always)]
        || {
            for (block, taps) in taps.as_chunks_mut::<AT_ONCE>().0.iter_mut().enumerate() {
                let mut sums = [[0.0; AT_ONCE / 2]; 4];
                for &(first, weight) in &pulses {
                    let samples = parts(&twice[block * AT_ONCE + first..][..AT_ONCE]);
                    let add =
                        |row: usize| add_scaled(sums[row], &samples[row * AT_ONCE / 2..], weight);
                    sums = [add(0), add(1), add(2), add(3)];
                }
                parts_mut(taps).copy_from_slice(sums.as_flattened());
            }
        },
    );
    taps.truncate(folded.len());
    taps
}

/// Whether `folded` is better explained by a rival of `code`. Codes of one length correlate enough
/// to set off each other's search.
pub(super) fn another_code_fits(folded: &[C64], code: &Code) -> bool {
    static CODES: LazyLock<Vec<Code>> = LazyLock::new(|| Code::all().collect());
    // The energy is the same for every code, and the right one gathers it into the fewest taps.
    let focus = |code: &Code| -> f64 {
        correlate(folded, code).iter().map(|tap| tap.norm_sqr().powi(2)).sum()
    };
    let own = focus(code);
    let mut rivals = CODES.iter().filter(|rival| rival.symbol_samples() == folded.len());
    rivals.any(|rival| rival != code && focus(rival) > 1.25 * own)
}

/// The strongest taps, combined to give one number for each symbol: +1 in SYNC.
pub(super) struct Rake(Vec<(i64, C64)>);

impl Rake {
    /// The latest tap that a rake reads.
    pub const REACH: i64 = 160;
    const DELAYS: RangeInclusive<i64> = -64..=Self::REACH;

    /// Takes taps, strongest first, until a symbol has `wanted_snr`. Stopping early keeps out an
    /// echo that has wrapped round, whose SFD comes a symbol late.
    pub fn new(channel: &Channel, wanted_snr: f64) -> Self {
        let mut taps: Vec<_> = Self::DELAYS.map(|delay| (delay, channel.tap(delay))).collect();
        taps.sort_by(|a, b| b.1.norm_sqr().total_cmp(&a.1.norm_sqr()));
        let enough = wanted_snr * channel.tap_noise * channel.symbols as f64;
        let mut gains = vec![taps[0].1];
        for &(delay, gain) in &taps[1..12] {
            if energy(&gains) >= enough || !channel.stands_out(delay, 6.0) {
                break;
            }
            gains.push(gain);
        }
        let total = energy(&gains).max(f64::MIN_POSITIVE);
        Self(taps.iter().zip(gains).map(|(tap, gain)| (tap.0, gain.conj() / total)).collect())
    }

    /// The symbols that start `indices` symbols after time 0.
    pub fn symbols(&self, span: Span, grid: &Grid, code: &Code, indices: Range<i64>) -> Vec<C64> {
        let (comb, pulses) = (Comb::new(grid, code), code.pulses().count() as f64);
        let symbol = |index: i64| {
            let start = index * code.symbol_samples() as i64;
            let finger =
                |&(delay, weight): &(i64, C64)| comb.sum(span, (start + delay) as f64) * weight;
            self.0.iter().map(finger).sum::<C64>() / pulses
        };
        indices.map(symbol).collect()
    }
}
