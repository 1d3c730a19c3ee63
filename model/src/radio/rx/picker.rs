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
const RANGE: i32 = 12 * OCTAVE;
/// A peak may be a later point's ringing if it is this far under it, and a step more each point.
const RINGING_DEPTH: i32 = 35 * OCTAVE / 8;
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
        let levels = std::array::from_fn(|at| point_level(estimate, point - 3 + at));
        let [_, _, before, level, after] = levels;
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

/// A path that peaks near `point`, from the levels at the 3 points before it, itself and the next.
/// Its lane reads the earliest of those taps that is over `enough`, as that leaves the least
/// headroom, or else the nearest.
fn path(point: usize, levels: [i32; 5], enough: Option<i32>) -> Path {
    let [.., before, level, after] = levels;
    let is_enough = |at: usize| enough.is_some_and(|enough| levels[at] > enough);
    let at = match point.is_multiple_of(2) {
        true if is_enough(1) => 1,
        true => 3,
        false if is_enough(0) => 0,
        false if is_enough(2) || before >= after => 2,
        false => 4,
    };
    let (tap, tap_level) = ((point - 3 + at) / 2, levels[at]);
    // The top of a parabola through the three levels.
    let fraction = divide(level - before, 2 * level - before - after, 5);
    Path { position_ticks: 32 * point as i32 - 16 + fraction, level, tap, tap_level }
}
