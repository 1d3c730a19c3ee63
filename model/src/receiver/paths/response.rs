//! The channel's response between its taps.

use super::POINTS;
use crate::phy::windowed_sinc;
use crate::receiver::channel::Channel;
use crate::receiver::numeric::C64;

/// The response at [`POINTS`] to the sample. Like the channel, it wraps round.
pub(in crate::receiver) struct Response {
    pub channel: Channel,
    values: Vec<C64>,
}

impl Response {
    pub fn new(channel: &Channel) -> Self {
        const HALF_WIDTH: i64 = 8;
        let weights: [Vec<_>; POINTS] = std::array::from_fn(|part| {
            let lag = |n| n as f64 - part as f64 / POINTS as f64;
            (-HALF_WIDTH..=HALF_WIDTH).map(|n| windowed_sinc(lag(n), HALF_WIDTH as f64)).collect()
        });
        let delays = -HALF_WIDTH..channel.len() as i64 + HALF_WIDTH;
        let taps: Vec<_> = delays.map(|delay| channel.tap(delay)).collect();
        let values = taps.windows(weights[0].len()).flat_map(|taps| {
            weights.iter().map(|row| taps.iter().zip(row).map(|(tap, weight)| tap * weight).sum())
        });
        Self { channel: channel.clone(), values: values.collect() }
    }

    pub fn at(&self, point: i64) -> C64 {
        // Nearly every point is within a turn of 0, and a division is slow.
        let length = self.values.len() as i64;
        let near = self.values.get(if point < 0 { point + length } else { point } as usize);
        *near.unwrap_or_else(|| &self.values[point.rem_euclid(length) as usize])
    }

    /// The response at any `time`, in samples.
    pub fn between(&self, time: f64) -> C64 {
        let place = time * POINTS as f64;
        let (point, part) = (place.floor() as i64, place - place.floor());
        self.at(point) * (1.0 - part) + self.at(point + 1) * part
    }

    /// One tap a sample, from `point` on.
    pub fn taps_from(&self, point: i64) -> impl Iterator<Item = C64> {
        (point..).step_by(POINTS).map(|point| self.at(point))
    }
}
