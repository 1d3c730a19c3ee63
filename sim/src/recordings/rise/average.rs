//! The pulse's average, from the recording's own samples.
//!
//! An interpolator would put a precursor of its own on the pulse. So the samples are only sorted, by
//! their time after the last pulse's peak. Those in one bin see each nearby pulse at about the same
//! point of its shape, and least squares parts those points by the pulses' polarities.

use firstpath_model::phy::Iq;
use firstpath_model::{Complex, StsLayout};

type C64 = Complex<f64>;

const BINS_PER_SAMPLE: f64 = 4.0;
/// The average runs from this many samples before the peak to this many after it.
const EARLY_SAMPLES: usize = 96;
const LATE_SAMPLES: usize = 64;
/// Noise has this many times its mean power once in 10^7 points.
pub(super) const OVER_NOISE: f64 = 16.0;
const MOST_SWEEPS: usize = 40;

/// One of the recording's samples.
pub(super) struct Observation {
    /// After the peak of the segment's first pulse, in the sender's samples.
    pub time: f64,
    pub value: Iq,
    /// What the pulse has been multiplied by.
    pub carrier: Iq,
}

/// One point of the average.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    /// After the peak, in the sender's samples.
    pub time: f64,
    /// Its rms. In real samples, that is of the pulse times the carrier.
    pub size: f64,
    /// Noise does not reach this size.
    pub floor: f64,
}

#[derive(Clone)]
struct Row {
    value: Iq,
    carrier: Iq,
    /// After the peak of `pulse`.
    time: f32,
    pulse: u32,
}

pub(super) struct Average {
    spacing: usize,
    is_real: bool,
    /// Of every segment so far.
    polarities: Vec<i8>,
    bins: Vec<Vec<Row>>,
    /// The time at the middle of bin 0. It is the first sample's, so that samples that keep step
    /// with the chips are not split between two bins.
    origin: Option<f64>,
}

impl Average {
    pub fn new(layout: &StsLayout, is_real: bool) -> Self {
        let spacing = layout.prf().spacing_samples();
        let bins = vec![Vec::new(); spacing * BINS_PER_SAMPLE as usize];
        Self { spacing, is_real, polarities: Vec::new(), bins, origin: None }
    }

    pub fn samples(&self) -> usize {
        self.bins.iter().map(Vec::len).sum()
    }

    pub fn add_segment(&mut self, polarities: &[i8], samples: impl Iterator<Item = Observation>) {
        // Near the ends, some of the pulses that a sample would see are missing.
        let whole = LATE_SAMPLES / self.spacing..polarities.len() - EARLY_SAMPLES / self.spacing;
        for Observation { time, value, carrier } in samples {
            let bin =
                ((time - *self.origin.get_or_insert(time)) * BINS_PER_SAMPLE).round() as usize;
            let (pulse, bin) = (bin / self.bins.len(), bin % self.bins.len());
            if whole.contains(&pulse) {
                let time = (time - (pulse * self.spacing) as f64) as f32;
                let pulse = (self.polarities.len() + pulse) as u32;
                self.bins[bin].push(Row { value, carrier, time, pulse });
            }
        }
        self.polarities.extend(polarities);
    }

    /// The points in order of time, and whether a real carrier has much the same phase throughout a
    /// bin, so that its zero crossing can hide a point.
    pub fn fit(&self) -> (Vec<Point>, bool) {
        let fullest = self.bins.iter().map(Vec::len).max().unwrap_or(0);
        let least = (fullest / 3).max(12 * (EARLY_SAMPLES + LATE_SAMPLES) / self.spacing);
        let bins = || self.bins.iter().filter(|rows| rows.len() >= least);
        let mut points = Vec::from_iter(bins().flat_map(|rows| self.fit_bin(rows)));
        points.sort_by(|a, b| a.time.total_cmp(&b.time));
        let is_fixed = |rows: &Vec<Row>| {
            rows.iter().map(|row| row.carrier.powi(2)).sum::<Iq>().norm() > 0.5 * rows.len() as f32
        };
        (points, self.is_real && bins().any(is_fixed))
    }

    fn fit_bin(&self, rows: &[Row]) -> Vec<Point> {
        let count = rows.len() as f64;
        let time = rows.iter().map(|row| f64::from(row.time)).sum::<f64>() / count;
        let (basis, levels) = self.basis(rows, time);
        let mut rest = Vec::from_iter(rows.iter().map(|row| {
            let Iq { re, im } =
                if self.is_real { row.value } else { row.value * row.carrier.conj() };
            C64::new(re.into(), im.into())
        }));

        // How many pulses back. The strongest come first, which takes fewer sweeps.
        let [early, late] = [EARLY_SAMPLES, LATE_SAMPLES].map(|it| (it / self.spacing) as i32);
        let mut taps = Vec::from_iter((-early..=late).map(|back| (back, [C64::ZERO; 4])));
        taps.sort_by_key(|tap| tap.0.abs());
        let spare = count - (taps.len() * basis.len()) as f64;
        let (mut noise, mut signs) = (0.0, vec![0.0; rows.len()]);
        // The polarities are nearly orthogonal, so fitting one pulse at a time soon settles.
        for _ in 0..MOST_SWEEPS {
            let mut moved = 0.0;
            for (back, sums) in &mut taps {
                for (sign, row) in signs.iter_mut().zip(rows) {
                    *sign = self.polarities[(row.pulse as i32 - *back) as usize].into();
                }
                for (shape, sum) in basis.iter().zip(sums) {
                    let weights = || shape.iter().zip(&signs).map(|(shape, sign)| shape * sign);
                    let more: C64 = rest.iter().zip(weights()).map(|(it, by)| it * by).sum();
                    rest.iter_mut().zip(weights()).for_each(|(it, by)| *it -= more * by);
                    (*sum, moved) = (*sum + more, moved + more.norm_sqr());
                }
            }
            noise = rest.iter().map(C64::norm_sqr).sum::<f64>() / spare;
            if moved <= noise {
                break;
            }
        }
        // A real point has the noise of up to two parts, and a complex one's `noise` has both.
        let floor = (OVER_NOISE * noise * if self.is_real { 2.0 } else { 1.0 } / spare).sqrt();
        let point = |(back, sums): &(i32, [C64; 4])| Point {
            time: time + f64::from(back * self.spacing as i32),
            size: (sums[..levels].iter().map(C64::norm_sqr).sum::<f64>() / count).sqrt(),
            floor,
        };
        taps.iter().map(point).collect()
    }

    /// Orthonormal shapes over `rows` that one pulse can have, and how many of them, from the first,
    /// give its level. The others give its slope across the bin, which would otherwise be noise.
    fn basis(&self, rows: &[Row], time: f64) -> (Vec<Vec<f64>>, usize) {
        let parts: &[fn(&Row) -> f32] = match self.is_real {
            true => &[|row| row.carrier.re, |row| row.carrier.im],
            false => &[|_| 1.0],
        };
        let dot = |a: &[f64], b: &[f64]| -> f64 { a.iter().zip(b).map(|(a, b)| a * b).sum() };
        let (mut basis, mut levels) = (Vec::<Vec<f64>>::new(), 0);
        for power in [0, 1] {
            levels = basis.len();
            for part in parts {
                let at =
                    |row: &Row| f64::from(part(row)) * (f64::from(row.time) - time).powi(power);
                let mut shape = Vec::from_iter(rows.iter().map(at));
                for earlier in &basis {
                    let shared = dot(&shape, earlier);
                    shape.iter_mut().zip(earlier).for_each(|(it, earlier)| *it -= shared * earlier);
                }
                // Samples that keep step with the chips and the carrier have only one shape.
                let energy = dot(&shape, &shape);
                if energy > 1e-6 * rows.len() as f64 {
                    basis.push(shape.iter().map(|it| it / energy.sqrt()).collect());
                }
            }
        }
        (basis, levels)
    }
}
