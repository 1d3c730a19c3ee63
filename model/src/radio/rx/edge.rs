//! The edge lane: the sign of one uninterpolated sample on the rise of each pulse, against the STS.

use super::front::{self, Lock};
use super::level::OCTAVE;
use super::pipe::wrap;
use super::units::ClockOffset;
use super::{EDGE_DELAY_CLOCKS, GAP_BEATS};
use crate::radio::{RadioParams, TICKS_PER_CLOCK, TICKS_PER_SAMPLE};
use crate::{Complex, CoreParams, Prf, SAMPLES_PER_BEAT, StsLayout};

/// From the core's start to the beat that holds the lane's sample 0.
const WAIT_CLOCKS: usize = 2;
/// Before the peak, for each octave of the path over the interference, from -4 on.
const LEAD_TICKS: [i32; 8] = [58, 73, 86, 98, 107, 114, 120, 124];
/// The down-converter's filter makes the pulse begin sooner.
const FILTERED_TICKS: i32 = 8;
/// The lane never reads nearer than this to the start of the declared rise.
const ONSET_TICKS: i32 = 16;

/// The `aim` block: the earliest time after tap 0 at which a path is strong enough. `strength` is
/// its level over the interference.
pub fn aim_ticks(radio: &RadioParams, prf: Prf, clock_offset: ClockOffset, position_ticks: i32, strength: i32) -> i32 {
    let octaves = strength.div_euclid(OCTAVE).clamp(-4, 3);
    let lead = LEAD_TICKS[(octaves + 4) as usize] + FILTERED_TICKS * i32::from(radio.has_real_adc());
    // A slow sender's pulses slide away while the lane is at work, and a weak path takes longer.
    let slowness = (!clock_offset.to_bits()).max(0) >> 6;
    let slide = slowness << (u32::from(prf == Prf::Bprf) + u32::from(octaves < 1)) >> 2;
    wrap(position_ticks - lead.min(radio.rise_ticks() as i32 - ONSET_TICKS) + slide, 15)
}

/// The `shared_threshold` block. The host's threshold shares rho among the core's lanes, and this
/// one with any edge lane too.
pub fn shared_threshold(core: &CoreParams, threshold: u32) -> u32 {
    let log_odds = libm::log(f64::from(core.lanes + 1) / f64::from(core.lanes));
    let margin = (log_odds * f64::from(1 << core.clamp_bits)).ceil() as u32;
    threshold.saturating_add(if core.has_edge_lane() { margin } else { 0 })
}

/// The `edge` block, for one packet.
pub struct EdgeLane {
    /// When it would read a pulse on RMARKER, after the origin.
    pub read_ticks: i32,
    tap: usize,
    weight: Complex<i32>,
    /// For each beat since the start, whether its sample was negative along the weight.
    negatives: Vec<bool>,
}

impl EdgeLane {
    /// For a core that starts on clock `start`.
    pub fn new(radio: &RadioParams, lock: Lock, start: u64, aim_ticks: i32, weight: Complex<i32>) -> Self {
        let behind_clocks = front::rotated_clocks(radio) + EDGE_DELAY_CLOCKS - WAIT_CLOCKS;
        let first_clock = start.wrapping_sub(behind_clocks as u64 + u64::from(GAP_BEATS));
        let grid_ticks = lock.origin_ticks.wrapping_sub(first_clock.wrapping_mul(TICKS_PER_CLOCK));
        let (grid_ticks, sample_ticks) = (grid_ticks as i32 & 0x3fff, TICKS_PER_SAMPLE as i32);
        let tap = (grid_ticks + aim_ticks + sample_ticks - 1).div_euclid(sample_ticks) & 0x1ff;
        let read_ticks = tap * sample_ticks - grid_ticks;
        Self { read_ticks, tap: tap as usize, weight, negatives: Vec::new() }
    }

    /// Takes a beat of the rotator's, delayed, on each clock from the start.
    pub fn clock(&mut self, beat: &[i8; 2 * SAMPLES_PER_BEAT]) {
        let [re, im] = beat.as_chunks().0[self.tap % SAMPLES_PER_BEAT].map(i32::from);
        self.negatives.push(re * self.weight.re + im * self.weight.im < 0);
    }

    /// The pulses at the first test that passes, if one does. This is the energy rule with
    /// a x = +-1/4, in units of 1/32.
    pub fn accept_pulses(&self, core: &CoreParams, layout: &StsLayout, polarities: &[i8], threshold: u32) -> Option<u32> {
        let mut score = 0_i64;
        (1..).zip(polarities).find_map(|(pulses, &polarity)| {
            let sample = layout.pulse_offset_samples(pulses as usize - 1) + self.tap;
            let agrees = self.negatives[WAIT_CLOCKS + sample / SAMPLES_PER_BEAT] == (polarity < 0);
            score += if agrees { 8 - 1 } else { -8 - 1 };
            let is_tested = pulses % CoreParams::TEST_INTERVAL_PULSES == 0;
            (is_tested && score << core.clamp_bits >= 32 * i64::from(threshold)).then_some(pulses)
        })
    }
}
