//! Reads the stream between its samples. No output uses a sample more than 2 after its own time.

use super::Beat;
use super::pipe::Pipe;
use super::units::{Position, ticks};

/// How far an output looks ahead.
pub(super) const LOOK_AHEAD_SAMPLES: i32 = 2;
/// Position 0 is this many beats before the newest.
pub(super) const OLDEST_BEATS: usize = 30;
pub(super) const LATENCY_CLOCKS: usize = 9;

/// The `resampler` block.
#[derive(Default)]
pub struct Resampler {
    beats: [Beat; 32],
    newest: usize,
    /// The last beat's 3 latest samples, then this one's 8.
    window: [i32; 22],
    outputs: Pipe<Beat, LATENCY_CLOCKS>,
}

impl Resampler {
    /// Sample p of the output is the stream at `position` + p - 2.
    pub fn clock(&mut self, rotated: &Beat, position: Position) -> Beat {
        self.newest = (self.newest + 1) % 32;
        self.beats[self.newest] = *rotated;
        let first = 16 * (self.newest + 32 - OLDEST_BEATS) + 2 * position.to_num::<usize>();
        let stream = self.beats.as_flattened();
        self.window.copy_within(16.., 0);
        for (i, part) in self.window[6..].iter_mut().enumerate() {
            *part = stream[(first + i) % stream.len()];
        }

        // A straight line, bent by a parabola that is 7/64 high at its middle.
        let fraction = ticks(position.frac());
        let bend = (7 * fraction * (64 - fraction) + 512) >> 10;
        self.outputs.shift(std::array::from_fn(|i| {
            let [before, from, to, after] = [0, 2, 4, 6].map(|step| self.window[i + step]);
            let sum = 64 * from + fraction * (to - from) + bend * (from + to - before - after);
            ((sum + 32) >> 6).clamp(-128, 127)
        }))
    }
}
