//! Chooses each lane's path: the earliest that stand clear, and the strongest.
//!
//! It walks the estimate from late to early, at two points a tap.

use super::divide;
use super::estimate::Estimate;
use super::level::{OCTAVE, level, power};

/// The points at which a path may peak.
const POINTS: std::ops::RangeInclusive<usize> = 8..=508;
/// A path stands this far over the noise in a tap.
const NOISE_MARGIN: i32 = 7 * OCTAVE / 2;
/// Further than this under the strongest tap, a peak may come from rounding or clipping.
const RANGE: i32 = 13 * OCTAVE;
/// A peak may be a later point's ringing if it is this far under it, and a step more each point.
const RINGING_DEPTH: i32 = 6 * OCTAVE;
const RINGING_STEP: i32 = 16;
/// A peak is an earlier one's tail if it is this far under it for each point between them.
const TAIL_STEP: i32 = 24;

/// One lane's path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    /// Where it peaks, in ticks from tap 0.
    pub position_ticks: i32,
    /// The level there.
    pub level: i32,
    /// The tap that the lane reads.
    pub tap: usize,
    /// The level there.
    pub tap_level: i32,
}

/// The `picker` block's result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// Earliest first. With more than one lane, the last has the strongest path.
    pub lanes: Vec<Option<Path>>,
    /// The highest peak that stands clear.
    pub strongest: Option<Path>,
}

/// The level at a point. An odd one lies half way between two taps.
pub fn point_level(estimate: &Estimate, point: usize) -> i32 {
    let (taps, tap) = (&estimate.taps, point / 2);
    let between = |part: usize| {
        let pair = |reach: usize| taps[tap - reach][part] + taps[tap + 1 + reach][part];
        (20 * pair(0) - 5 * pair(1) + pair(2)) >> 5
    };
    level(power(if point.is_multiple_of(2) { taps[tap] } else { [between(0), between(1)] }))
}

/// Chooses for `lanes` lanes.
pub fn pick(estimate: &Estimate, lanes: usize) -> Choice {
    let floor = (estimate.tap_noise_level + NOISE_MARGIN).max(estimate.peak_level - RANGE);
    let mut earliest = vec![None; (lanes - 1).max(1)];
    let mut strongest: Option<Path> = None;
    // What an earlier peak must pass: to be no ringing, and to make the last one its tail.
    let (mut ringing, mut tail) = (0, None);
    for point in POINTS.rev() {
        let levels = [point - 2, point - 1, point, point + 1].map(|at| point_level(estimate, at));
        let [_, before, level, after] = levels;
        if level >= before && level > after && level >= floor && level >= ringing {
            if tail.is_none_or(|tail| level <= tail) {
                earliest.rotate_right(1);
            }
            earliest[0] = Some(path(point, levels, Some(estimate.interference_level())));
            tail = Some(level);
            if strongest.is_none_or(|path| level >= path.level) {
                strongest = Some(path(point, levels, None));
            }
        }
        ringing = ringing.max(level - RINGING_DEPTH) - RINGING_STEP;
        tail = tail.map(|tail| tail + TAIL_STEP);
    }
    earliest.extend((lanes > 1).then_some(strongest));
    Choice { lanes: earliest, strongest }
}

/// A path that peaks near `point`. Its lane reads the nearest tap, or the last one on its rise if
/// that is over `enough`, as reading earlier leaves less headroom.
fn path(point: usize, levels: [i32; 4], enough: Option<i32>) -> Path {
    let [earlier, before, level, after] = levels;
    let on_tap = point.is_multiple_of(2);
    let rising = ((point - 1) / 2, if on_tap { earlier } else { before });
    let next = (rising.0 + 1, if on_tap { level } else { after });
    let early = enough.is_some_and(|enough| rising.1 > enough) || (!on_tap && before >= after);
    let (tap, tap_level) = if early { rising } else { next };
    // The top of a parabola through the three levels.
    let fraction = divide(level - before, 2 * level - before - after, 5);
    Path { position_ticks: 32 * point as i32 - 16 + fraction, level, tap, tap_level }
}
