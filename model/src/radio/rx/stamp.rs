//! The timestamp and its headroom, from the lanes that accepted.

use super::resampler::LOOK_AHEAD_SAMPLES;
use super::units::{ClockOffset, WideOffset, gained_ticks};
use super::{Candidate, GAP_BEATS, Settings, intake};
use crate::SAMPLES_PER_BEAT;
use crate::radio::RadioParams;
use crate::radio::TICKS_PER_SAMPLE;

/// 40 ppm, rounded up. An honest sender can be this fast, however low the limit.
const HONEST_OFFSET: WideOffset = WideOffset::from_bits(2685);
/// Covers the rounding of the origin, and the drift over the 256 taps at any legal clock limit.
const MARGIN_TICKS: i64 = 5;

/// The lane that accepted with the earliest path. Of two on one path, it is the first.
pub fn earliest(lanes: &[Option<Candidate>]) -> Option<usize> {
    let accepted = lanes.iter().enumerate().filter_map(|(lane, candidate)| {
        let candidate = candidate.as_ref()?;
        candidate.result?.accept.then_some((candidate.position_ticks, lane))
    });
    accepted.min().map(|(_, lane)| lane)
}

/// What a lane that accepted has read.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    /// The latest of the front end's samples that can affect a pulse on RMARKER, after tap 0.
    pub read_ticks: i32,
    /// The one that the lane follows.
    pub clock_offset: ClockOffset,
    /// Up to the test that passed.
    pub accept_pulses: u32,
}

impl Evidence {
    /// Of one of the core's lanes, which read the resampler's stream.
    pub fn of_lane(tap: u32, clock_offset: ClockOffset, accept_pulses: u32) -> Self {
        let read_ticks = (tap as i32 + LOOK_AHEAD_SAMPLES) * TICKS_PER_SAMPLE as i32;
        Self { read_ticks, clock_offset, accept_pulses }
    }
}

/// For a timestamp at `position_ticks`: the rise, the lane's reach, and what a slow clock gains.
pub fn headroom_ticks(
    radio: &RadioParams,
    settings: &Settings,
    position_ticks: i32,
    Evidence { read_ticks, clock_offset, accept_pulses }: Evidence,
) -> u32 {
    let layout = &settings.layout;
    let reach = i64::from(read_ticks - position_ticks) + i64::from(intake::look_ahead_ticks(radio));
    let last_pulse = layout.pulse_offset_samples(accept_pulses as usize - 1);
    let elapsed_beats = (last_pulse + layout.prf().spacing_samples()) / SAMPLES_PER_BEAT;
    let fastest = HONEST_OFFSET.max(WideOffset::from_bits(i64::from(settings.clock_limit) + 1));
    let slowness = (fastest - WideOffset::from(clock_offset)).max(WideOffset::ZERO);
    let gained = gained_ticks(slowness, GAP_BEATS + elapsed_beats as u32);
    (i64::from(settings.rise_ticks) + reach + gained + MARGIN_TICKS) as u16 as u32
}
