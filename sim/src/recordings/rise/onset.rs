//! Where an averaged pulse starts. Every doubt is settled towards an earlier start.

use std::f64::consts::PI;

use super::average::{OVER_NOISE, Point};

/// With less, the ringing of an ordinary filter would go unseen.
pub(super) const LEAST_DEPTH_DB: f64 = 40.0;
/// The fit is not trusted further under the peak than this.
const MOST_DEPTH_DB: f64 = 70.0;

/// Any trace is a copy of the pulse, so it peaks within this many samples of first showing.
const LOBE_SAMPLES: f64 = 3.0;
/// A first lobe under this many floors may be just one of many, the rest of which are hidden.
const FAINT: f64 = 4.0;
/// From this many floors, its slope is known well enough to follow back.
const STRONG: f64 = 16.0;
const SLOPE_SAMPLES: f64 = 1.25;
/// The most of a lobe's rise that is taken to be under the floor.
const MOST_HIDDEN_SAMPLES: f64 = 4.0;
/// A pulse is taken to grow no faster than this power of the time since it started. That covers an
/// analogue filter of the sixth order.
const STEEPEST_POWER: f64 = 5.0;

/// Times are after the peak, in samples.
pub(super) struct Onset {
    pub start: f64,
    /// The first point that is over the noise.
    pub visible: f64,
    pub depth_db: f64,
}

pub(super) enum Doubt {
    Noisy { depth_db: f64 },
    Fades { visible: f64 },
}

impl Onset {
    /// `fixed_carrier` is for real samples whose carrier can hide a point: the time from one sample
    /// to the next, and the carrier's turn in that time, from 0 to pi.
    pub fn find(points: &[Point], fixed_carrier: Option<(f64, f64)>) -> Result<Self, Doubt> {
        let peak = points.iter().map(|point| point.size).fold(0.0, f64::max);
        let least = peak * 10f64.powf(-MOST_DEPTH_DB / 20.0);
        let points =
            Vec::from_iter(points.iter().map(|it| Point { floor: it.floor.max(least), ..*it }));
        // Of two samples in a row, one has at least this share of the envelope.
        let (spacing, share) = fixed_carrier
            .map_or((0.0, 1.0), |(spacing, turn)| (spacing, (turn.min(PI - turn) / 2.0).sin()));
        let floor = points.iter().map(|point| point.floor).fold(0.0, f64::max) / share;
        let depth_db = 20.0 * (peak / floor).log10();
        let first = points.iter().position(|point| point.size > point.floor);
        let Some(first) = first.filter(|_| depth_db >= LEAST_DEPTH_DB) else {
            return Err(Doubt::Noisy { depth_db });
        };

        let visible = points[first].time;
        let lobe = points[first..].iter().take_while(|point| point.time <= visible + LOBE_SAMPLES);
        let floors = lobe.map(|point| point.size).fold(0.0, f64::max) / points[first].floor;
        if first == 0 || floors < FAINT {
            return Err(Doubt::Fades { visible });
        }
        // With a pulse of at most `size` at a point, a chord through a later one meets 0 too early.
        let root = |index: usize, size: f64| {
            let (time, low) = (points[index].time, size.powf(STEEPEST_POWER.recip()));
            let near = points[index + 1..].iter().enumerate();
            let near = near.take_while(|(nth, point)| {
                *nth <= usize::from(spacing > 0.0) || point.time <= time + SLOPE_SAMPLES
            });
            let roots = near.filter_map(|(_, point)| {
                let high = (point.size - point.floor).max(0.0).powf(STEEPEST_POWER.recip());
                let time = time - spacing;
                (high > low).then(|| time - (point.time - time) * low / (high - low))
            });
            roots.fold(f64::MIN, f64::max)
        };
        let quiet = points[first - 1].time - spacing;
        let followed = root(first - 1, floor).max(root(first, points[first].size / share + floor));
        let start = if floors < STRONG { f64::MIN } else { followed };
        let start = start.clamp(quiet - MOST_HIDDEN_SAMPLES, quiet);
        match [8.0, 24.0, 64.0].into_iter().any(|span| shows_together(&points, start, span)) {
            true => Err(Doubt::Fades { visible }),
            false => Ok(Self { start, visible, depth_db }),
        }
    }
}

/// Whether the points in the `span` before `end` hold more than noise, though none does alone.
fn shows_together(points: &[Point], end: f64, span: f64) -> bool {
    let within = points.iter().filter(|point| (end - span..end).contains(&point.time));
    let powers = Vec::from_iter(within.map(|it| OVER_NOISE * (it.size / it.floor).powi(2)));
    let (count, sum) = (powers.len() as f64, powers.iter().sum::<f64>());
    // Noise of 400 MHz has 0.8 degrees of freedom a sample, however finely it is sampled.
    let variance = 2.0 / (9.0 * count.min(0.8 * span));
    // Wilson and Hilferty's form of the chi-squared tail, at 5 standard deviations.
    (sum / count).cbrt() > 1.0 - variance + 5.0 * variance.sqrt()
}
