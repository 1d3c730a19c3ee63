//! A packet's preamble as the recorder would have seen it alone.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use crate::SAMPLE_RATE_HZ;
use crate::lane::simd;
use crate::phy::Iq;
use crate::receiver::Config;
use crate::receiver::channel::{Channel, Rake};
use crate::receiver::numeric::{C64, narrow};
use crate::receiver::resample::{Grid, Interpolator, Span};

/// How far ahead of the strongest path the channel starts.
const EARLY_SAMPLES: i64 = 256;
/// The most samples that are rebuilt, at the core's rate.
const MOST_SAMPLES: usize = 1 << 17;

static INTERPOLATOR: LazyLock<Interpolator> = LazyLock::new(|| Interpolator::new(SAMPLE_RATE_HZ));

/// The end of SYNC and the SFD, and the place in the recording where that starts. Time 0 of `grid`
/// is RMARKER.
pub(super) fn rebuild(
    span: Span,
    grid: &Grid,
    channel: &Channel,
    config: &Config,
) -> (Vec<Iq>, u64) {
    let code = config.preamble.code();
    let period = code.symbol_samples();
    let recorded = (-grid.time(span.start as f64) as i64 - EARLY_SAMPLES).max(0) as usize / period;
    let sent = config.estimate_symbols() + config.preamble.sfd().symbols().len();
    let symbols = recorded.min(sent).min(MOST_SAMPLES / period).max(2);

    // A tone that falls on a line of SYNC lifts every tap alike, so only clear paths are kept.
    let mut symbol = vec![C64::ZERO; 2 * period];
    for delay in 0..period {
        let tap = channel.tap(delay as i64 - EARLY_SAMPLES);
        if tap.norm_sqr() > 8.0 * channel.tap_noise {
            code.pulses().for_each(|(time, sign)| symbol[time + delay] += tap * f64::from(sign));
        }
    }
    // Each symbol's gain is measured, which covers the SFD's pattern and a SYNC that is short.
    let rake = Rake::new(channel, 100.0);
    let mut sent = vec![Iq::ZERO; (symbols + 1) * period];
    let gains = rake.symbols(span, grid, code, -(symbols as i64)..0);
    let symbol = Vec::from_iter(symbol.into_iter().map(narrow));
    simd::widest(
        #[inline(always)]
        || {
            for (index, gain) in gains.into_iter().map(narrow).enumerate() {
                let samples = sent[index * period..].iter_mut();
                samples.zip(&symbol).for_each(|(sample, value)| *sample += gain * value);
            }
        },
    );

    // The first symbol lacks the echoes of the one before it.
    let time = |index: usize| (index as i64 - (symbols * period) as i64 - EARLY_SAMPLES) as f64;
    let [start, end] = [period, symbols * period].map(|index| grid.position(time(index)) as u64);
    let first = grid.time(start as f64);
    let back = Grid {
        origin: first - time(0),
        rate_hz: (grid.time(start as f64 + 1e6) - first) / 1e6 * SAMPLE_RATE_HZ,
        clock_ppm: 0.0,
        cfo_hz: -grid.cfo_hz * SAMPLE_RATE_HZ / grid.rate_hz,
        radians: -TAU * grid.cfo_hz / grid.rate_hz * (start as f64 - grid.origin),
        dc: Iq::ZERO,
    };
    let sent = Span { samples: &sent, start: 0, interpolator: &INTERPOLATOR };
    (back.read_run(sent, 0.0, (end - start) as usize), start)
}
