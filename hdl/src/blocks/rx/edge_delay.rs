//! The uninterpolated samples' wait for the edge lane.
//!
//! This takes 24 block RAMs and hardly any logic. To interpolate after one shared delay would take
//! 32 more DSP slices, as the front end needs its own resampler, and an xc7a35t has only 90.

use super::beat_delay::BeatDelay;
use super::bound::EDGE_DELAY_CLOCKS;
use super::widths::*;
use crate::prelude::*;

/// Delays the rotator's beats. They need no marks, as the core's stream has one for every loss.
#[derive(Block, Default)]
#[block(latency = EDGE_DELAY_CLOCKS)]
pub struct EdgeDelay {
    pub rotated: Bus<In>,
    pub late_samples: Bus<Out>,
    long: BeatDelay,
    short: BeatDelay,
    rest: BeatDelay,
}

impl EdgeDelay {
    pub fn new() -> Self {
        Self {
            rotated: stream(),
            late_samples: stream(),
            long: BeatDelay::new(BeatDelay::LONG_CLOCKS),
            short: BeatDelay::new(BeatDelay::SHORT_CLOCKS),
            rest: BeatDelay::new(
                EDGE_DELAY_CLOCKS - BeatDelay::LONG_CLOCKS - BeatDelay::SHORT_CLOCKS,
            ),
        }
    }
}

#[logic]
impl Logic for EdgeDelay {
    fn update(&mut self) {
        join!(self => self.long: samples = rotated);
        self.long.mark.next = false;
        join!(self.long => self.short: samples = late_samples, mark = late_mark);
        join!(self.short => self.rest: samples = late_samples, mark = late_mark);
        join!(self.rest => self: late_samples);
    }
}
