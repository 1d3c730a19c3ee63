//! How early an attacker could have made a timestamp.

use super::bound::{HONEST_OFFSET, MARGIN_TICKS};
use super::down_converter::DownConverter;
use super::widths::*;
use crate::prelude::*;

/// Time is counted in units of 32 beats, as a lane accepts only after a multiple of 32 pulses.
/// The shortest segment has 2 to this power units, and a gap to the other.
const SEGMENT_UNITS_BITS: u32 = SHORTEST_SEGMENT_BITS - TEST_INTERVAL_BITS;
const GAP_UNITS_BITS: u32 = GAP_BITS - TEST_INTERVAL_BITS;
const UNITS_BITS: u32 = PULSES_BITS - TEST_INTERVAL_BITS;
/// A unit is 2^14 ticks, and an offset counts 2^-26.
const GAIN_FRACTION_BITS: u32 = 12;
/// Enough for an offset within any limit.
const SLOWNESS_BITS: u32 = CLOCK_LIMIT_BITS + 1;

/// The pulse's rise, plus how far past its peak the lane reads, plus what a slow clock gains on the
/// fastest honest one from RMARKER to the last pulse that counted.
#[derive(Block, Default)]
#[block(latency = 7)]
pub struct Headroom {
    pub bprf: Flag<In>,
    pub length_code: Num<In>,
    pub extra_segments: Num<In>,
    /// The host has declared that an honest sender can be this fast. It was rounded down.
    pub clock_limit: Num<In>,
    pub rise_ticks: Num<In>,
    /// The one that the lane follows, which is within the limit.
    pub clock_offset: Num<In>,
    /// After tap 0: the latest of the front end's samples that the lane reads, and the stamped peak.
    pub read_ticks: Num<In>,
    pub position_ticks: Num<In>,
    /// Only a sequential core's are used. Any other's lanes count every pulse.
    pub accept_pulses: Num<In>,
    pub headroom_ticks: Num<OutReg>,

    /// The STS up to that pulse, without its gaps, and the same less one.
    pulse_units: Num<Reg>,
    last_unit: Num<Reg>,
    /// The one before each segment so far.
    gaps: Num<Reg>,
    elapsed_units: Num<Reg>,
    fastest: Num<Reg>,
    slower_by: Num<Reg>,
    slowness: Num<Reg>,
    product: Num<Reg>,
    gained_ticks: Num<Reg>,
    reach_ticks: Num<Reg>,
    counted_rise_ticks: Num<Reg>,
    declared_ticks: Num<Reg>,
    steady_ticks: Num<Reg>,
    sequential: Flag<Const>,
    /// The link's, from the configuration.
    built_rise_ticks: Num<Const>,
    /// The down-converter's look-ahead, and the margin for rounding.
    fixed_ticks: Num<Const>,
}

impl Headroom {
    pub fn new(core: &CoreParams) -> Self {
        Self {
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            clock_limit: unsigned(CLOCK_LIMIT_BITS),
            rise_ticks: unsigned(RISE_BITS),
            clock_offset: signed(OFFSET_BITS),
            read_ticks: signed(READ_BITS),
            position_ticks: unsigned(POSITION_BITS),
            accept_pulses: unsigned(PULSES_BITS),
            headroom_ticks: unsigned(HEADROOM_BITS),
            pulse_units: unsigned(UNITS_BITS),
            last_unit: unsigned(UNITS_BITS),
            gaps: unsigned(EXTRA_SEGMENTS_BITS + 1),
            elapsed_units: unsigned(UNITS_BITS).kept(),
            fastest: unsigned(CLOCK_LIMIT_BITS + 1),
            slower_by: signed(SLOWNESS_BITS + 1),
            slowness: unsigned(SLOWNESS_BITS),
            product: unsigned(UNITS_BITS + SLOWNESS_BITS),
            gained_ticks: unsigned(UNITS_BITS + SLOWNESS_BITS - GAIN_FRACTION_BITS),
            reach_ticks: signed(READ_BITS + 1),
            counted_rise_ticks: unsigned(RISE_BITS),
            declared_ticks: unsigned(RISE_BITS + 1),
            steady_ticks: signed(READ_BITS + 2),
            sequential: option(core.sequential),
            built_rise_ticks: constant(core.radio.unwrap_or_default().rise_ticks()),
            fixed_ticks: constant(i64::from(DownConverter::look_ahead_ticks(core)) + MARGIN_TICKS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Headroom {
    fn update(&mut self) {
        if self.sequential.val() {
            self.pulse_units.next = wrap(
                (self.accept_pulses.val() >> TEST_INTERVAL_BITS) << unsigned_cast(self.bprf.val()),
            );
        } else {
            self.pulse_units.next = wrap(
                (self.extra_segments.val() + 1) << self.length_code.val() << SEGMENT_UNITS_BITS,
            );
        }
        self.last_unit.next = wrap(self.pulse_units.val() - 1);
        self.gaps.next =
            ((self.last_unit.val() >> SEGMENT_UNITS_BITS >> self.length_code.val()) & 3) + 1;
        self.elapsed_units.next =
            wrap(self.pulse_units.val() + (self.gaps.val() << GAP_UNITS_BITS));

        self.fastest.next = self.clock_limit.val() + 1;
        if self.clock_limit.val() < HONEST_OFFSET {
            self.fastest.next = HONEST_OFFSET;
        }
        self.slower_by.next = wrap(self.fastest.val() - self.clock_offset.val());
        self.slowness.next = wrap(self.slower_by.val());
        if self.slower_by.val() < 0 {
            self.slowness.next = 0;
        }
        self.product.next = self.elapsed_units.val() * self.slowness.val();
        self.gained_ticks.next = self.product.val() >> GAIN_FRACTION_BITS;

        self.reach_ticks.next = self.read_ticks.val() - self.position_ticks.val();
        self.counted_rise_ticks.next = self.rise_ticks.val();
        if self.rise_ticks.val() < self.built_rise_ticks.val() {
            self.counted_rise_ticks.next = self.built_rise_ticks.val();
        }
        self.declared_ticks.next = self.counted_rise_ticks.val() + self.fixed_ticks.val();
        self.steady_ticks.next = self.reach_ticks.val() + self.declared_ticks.val();
        self.headroom_ticks.next = wrap(self.steady_ticks.val() + self.gained_ticks.val());
    }
}
