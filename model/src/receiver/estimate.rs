//! The carrier offset, the clock drift and the channel, from a whole preamble.

use std::ops::Range;

use super::Config;
use super::channel::{Channel, Rake, correlate};
use super::numeric::{C64, argmax, spectrum_at, strongest_tone, summit, widen};
use super::resample::{Grid, Span};
use crate::SAMPLE_RATE_HZ;

/// The first path's SFD starts up to this much before the strongest path's.
const EARLY_SAMPLES: i64 = 256;

/// Refines `grid`, whose time 0 is RMARKER on the strongest path, and measures the channel on it.
pub(super) fn estimate(span: Span, grid: Grid, rake: &Rake, config: &Config) -> (Grid, Channel) {
    let period = config.preamble.code().symbol_samples();
    let recorded = (-grid.time(span.start as f64) as i64 - EARLY_SAMPLES) / period as i64;
    let symbols = (recorded - config.preamble.sfd().symbols().len() as i64).max(1) as usize;
    let mut sync = Sync { span, config, grid, symbols: symbols.min(config.estimate_symbols()) };

    sync.tune(rake);
    sync.follow_carrier();
    let rough = sync.channel();
    let slip_ppm = sync.slip_ppm(&rough);
    sync.grid.clock_ppm -= slip_ppm.unwrap_or(0.0);
    let rough = if slip_ppm.is_some() { sync.channel() } else { rough };
    let rake = Rake::new(&rough, f64::INFINITY);
    sync.tune(&rake);
    if slip_ppm.is_none() {
        sync.follow_carrier();
    }
    sync.trim(&rake);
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
        let folded = self.grid.fold(self.span, self.times(0..self.symbols), self.period());
        Channel::new(&folded, self.config.preamble.code(), self.symbols)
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
        let symbol = |index| rake.symbol(self.span, &self.grid, code, index);
        indices.zip(signs).map(|(index, &sign)| symbol(index) * f64::from(sign)).collect()
    }

    fn tune(&mut self, rake: &Rake) {
        let (cycles, _) =
            strongest_tone(&self.steady_symbols(rake), self.config.cfo_doubt_cycles());
        self.grid.cfo_hz += cycles * SAMPLE_RATE_HZ / self.period() as f64;
    }

    /// One crystal makes a radio's carrier and its chips, and the carrier shows its error far
    /// more finely.
    fn follow_carrier(&mut self) {
        self.grid.clock_ppm = self.grid.cfo_hz / self.config.carrier_hz * 1e6;
    }

    /// Drops the start if SYNC is plainly shorter than the profile says.
    fn trim(&mut self, rake: &Rake) {
        let steady = self.steady_symbols(rake);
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
    fn slip_ppm(&self, channel: &Channel) -> Option<f64> {
        const BLOCKS: usize = 7;
        const TAPS: usize = 64;
        let block_symbols = (self.symbols / BLOCKS).min(8192 / self.period());
        if block_symbols == 0 {
            return None;
        }
        let responses = (0..BLOCKS).rev().map(|block| {
            let times = self.times(block * block_symbols..(block + 1) * block_symbols);
            let folded = self.grid.fold(self.span, times, self.period());
            let mut taps = correlate(&folded, self.config.preamble.code());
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
