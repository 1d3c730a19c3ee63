//! The carrier offset, the clock drift and the channel, from a whole preamble.

use std::f64::consts::TAU;
use std::ops::Range;

use super::Config;
use super::channel::{Channel, Rake, correlate};
use super::numeric::{C64, argmax, spectrum_at, strongest_tone, summit, widen};
use super::resample::{Grid, Span};
use crate::SAMPLE_RATE_HZ;

/// The first path's SFD starts up to this much before the strongest path's.
const EARLY_SAMPLES: i64 = 256;
/// The stretches of SYNC whose responses are compared, to see whether they slide.
const BLOCKS: usize = 7;

/// Refines `grid`, whose time 0 is RMARKER on the strongest path, and measures the channel on it.
pub(super) fn estimate(span: Span, grid: Grid, rake: &Rake, config: &Config) -> (Grid, Channel) {
    let period = config.preamble.code().symbol_samples();
    let recorded = (-grid.time(span.start as f64) as i64 - EARLY_SAMPLES) / period as i64;
    let symbols = (recorded - config.preamble.sfd().symbols().len() as i64).max(1) as usize;
    let mut sync = Sync { span, config, grid, symbols: symbols.min(config.estimate_symbols()) };

    sync.tune(rake);
    sync.follow_carrier();
    let (rough, blocks) = sync.channel_and_blocks();
    let slip_ppm = sync.slip_ppm(&rough, &blocks);
    sync.grid.clock_ppm -= slip_ppm.unwrap_or(0.0);
    let rough = if slip_ppm.is_some() { sync.channel() } else { rough };
    let rake = Rake::new(&rough, f64::INFINITY);
    let steady = sync.tune(&rake);
    if slip_ppm.is_none() {
        sync.follow_carrier();
    }
    sync.trim(&steady);
    let mut channel = sync.channel();
    channel.raw_noise += sync.out_of_band_power();
    (sync.grid, channel)
}

/// The last `symbols` of SYNC.
struct Sync<'a> {
    span: Span<'a>,
    config: &'a Config,
    grid: Grid,
    symbols: usize,
}

impl Sync<'_> {
    fn period(&self) -> usize {
        self.config.preamble.code().symbol_samples()
    }

    /// The times of `symbols`, which count back from the end of SYNC.
    fn times(&self, symbols: Range<usize>) -> Range<i64> {
        let sfd = self.config.preamble.sfd().symbols().len();
        let time = |symbol| -(((sfd + symbol) * self.period()) as i64) - EARLY_SAMPLES;
        time(symbols.end)..time(symbols.start)
    }

    fn channel(&self) -> Channel {
        Channel::new(&self.fold(0..self.symbols), self.config.preamble.code(), self.symbols)
    }

    fn fold(&self, symbols: Range<usize>) -> Vec<C64> {
        self.grid.fold(self.span, self.times(symbols), self.period())
    }

    fn block_symbols(&self) -> usize {
        (self.symbols / BLOCKS).min(8192 / self.period())
    }

    /// The channel, and the folds of the last blocks, earliest first. Each sample is read once.
    fn channel_and_blocks(&self) -> (Channel, Vec<Vec<C64>>) {
        let length = self.block_symbols();
        let fold = |block| self.fold(block * length..(block + 1) * length);
        let blocks = Vec::from_iter((0..BLOCKS).rev().map(fold));
        let share = length as f64 / self.symbols as f64;
        let mut folded = self.fold(BLOCKS * length..self.symbols);
        for (index, mean) in folded.iter_mut().enumerate() {
            let sum: C64 = blocks.iter().map(|block| block[index]).sum();
            *mean = *mean * (1.0 - BLOCKS as f64 * share) + sum * share;
        }
        (Channel::new(&folded, self.config.preamble.code(), self.symbols), blocks)
    }

    /// The power in a raw sample that resampling takes out: most of a fast recorder's noise.
    fn out_of_band_power(&self) -> f64 {
        const SAMPLES: u64 = 256;
        let Self { span, grid, .. } = *self;
        let first = grid.position(self.times(0..1).start as f64) as u64;
        let removed = (first..first + SAMPLES).flat_map(|index| {
            let kept = grid.read(span, grid.time(index as f64), 1, 1);
            kept.map(move |kept| (widen(grid.raw(span, index)) - widen(kept)).norm_sqr())
        });
        removed.sum::<f64>() / SAMPLES as f64
    }

    /// Each symbol up to RMARKER, with the SFD's pattern taken off.
    fn steady_symbols(&self, rake: &Rake) -> Vec<C64> {
        let (code, sfd) = (self.config.preamble.code(), self.config.preamble.sfd().symbols());
        let signs = std::iter::repeat_n(&1, self.symbols).chain(sfd);
        let indices = -((self.symbols + sfd.len()) as i64)..0;
        let symbols = rake.symbols(self.span, &self.grid, code, indices);
        symbols.iter().zip(signs).map(|(symbol, &sign)| symbol * f64::from(sign)).collect()
    }

    /// Corrects the carrier offset, and returns the steady symbols with that correction.
    fn tune(&mut self, rake: &Rake) -> Vec<C64> {
        let steady = self.steady_symbols(rake);
        let (cycles, _) = strongest_tone(&steady, self.config.cfo_doubt_cycles());
        self.grid.cfo_hz += cycles * SAMPLE_RATE_HZ / self.period() as f64;
        let turn = |index: i32| C64::cis(-TAU * cycles * f64::from(index));
        (0..).zip(steady).map(|(index, symbol)| symbol * turn(index)).collect()
    }

    /// One crystal makes a radio's carrier and its chips, and the carrier shows its error far
    /// more finely.
    fn follow_carrier(&mut self) {
        self.grid.clock_ppm = self.grid.cfo_hz / self.config.carrier_hz * 1e6;
    }

    /// Drops the start if SYNC is plainly shorter than the profile says.
    fn trim(&mut self, steady: &[C64]) {
        let mut sum = C64::ZERO;
        let worth: Vec<_> = (steady[..self.symbols].iter().rev().zip(1..))
            .map(|(symbol, count)| {
                sum += symbol;
                sum.norm_sqr() / f64::from(count)
            })
            .collect();
        let best = argmax(worth.iter().copied());
        if best >= 4 && worth[best] > 1.2 * worth[self.symbols - 1] {
            self.symbols = best;
        }
    }

    /// How fast the response slides later along the grid, if it clearly does. It does when I and Q
    /// are swapped, when the channel number is wrong, or when the recorder is tuned off centre.
    fn slip_ppm(&self, channel: &Channel, blocks: &[Vec<C64>]) -> Option<f64> {
        const TAPS: usize = 64;
        let block_symbols = self.block_symbols();
        if block_symbols == 0 {
            return None;
        }
        let responses = blocks.iter().map(|folded| {
            let mut taps = correlate(folded, self.config.preamble.code());
            taps.rotate_right(TAPS * 3 / 8);
            taps.truncate(TAPS);
            taps
        });
        let responses: Vec<_> = responses.collect();
        let bins: Vec<(f64, Vec<C64>)> = (-20..=20)
            .map(|bin| f64::from(bin) / TAPS as f64)
            .map(|cycles| {
                (cycles, responses.iter().map(|taps| spectrum_at(taps, cycles)).collect())
            })
            .collect();
        // The energy of the blocks' sum, when each is moved back by `slip` more than the last.
        let aligned = |slip: f64| -> f64 {
            bins.iter().map(|(cycles, blocks)| spectrum_at(blocks, -cycles * slip).norm_sqr()).sum()
        };
        let block_samples = (block_symbols * self.period()) as f64;
        let (slip, energy) = summit(aligned, 2e-6 * self.config.search_ppm() * block_samples, 0.1);

        let noise =
            channel.tap_noise * (self.symbols * BLOCKS * TAPS) as f64 / block_symbols as f64;
        // With too few samples for the pulse, its peak wobbles as the sampling phase drifts.
        let wobble = if self.grid.rate_hz < 750e6 { 0.1 } else { 0.01 };
        let gained = energy - aligned(0.0);
        (gained > 30.0 * noise && gained > wobble * energy).then(|| slip / block_samples * 1e6)
    }
}
