//! Where on the earliest path's rise the edge lane reads.
//!
//! An earlier sample saves 30 cm of headroom for each nanosecond, but is weaker, so the lane needs
//! more pulses, and a slow clock gains 2 cm in each 100 of BPRF. The leads below balance the two for
//! the transmitter's pulse. No choice here bears on security: a lane that reads too early fails.
//!
//! The lane follows no clock offset, so a slow sender's pulses slide away from it. It aims later by
//! as much as they do in 512 pulses, or in 1,024 for a weak path.

use super::level::OCTAVE_BITS;
use super::widths::*;
use crate::parts::Rom;
use crate::prelude::*;

/// Before the peak, for each octave of the path over the interference, from the weakest on.
const LEAD_TICKS: [u32; 8] = [58, 73, 86, 98, 107, 114, 120, 124];
const WEAKEST_OCTAVE: i64 = -4;
const STRONGEST_OCTAVE: i64 = WEAKEST_OCTAVE + LEAD_TICKS.len() as i64 - 1;
/// The path is weak under this row.
const STRONG_ROW: i64 = 5;
/// In 512 beats, an offset of 2^-26 comes to 1 tick over 2 to this power.
const SLIDE_BITS: u32 = 8;
const ROW_BITS: u32 = LEAD_TICKS.len().ilog2();
/// The down-converter's filter makes the pulse begin sooner.
const FILTERED_TICKS: u32 = 8;
/// The lane never reads nearer than this to the start of the declared rise.
const ONSET_TICKS: u32 = 16;

/// The earliest time at which the path is strong enough for the edge lane.
#[derive(Block, Default)]
#[block(latency = 4)]
pub struct Aim {
    pub position_ticks: Num<In>,
    pub level: Num<In>,
    pub interference_level: Num<In>,
    pub clock_offset: Num<In>,
    pub bprf: Flag<In>,
    /// After tap 0.
    pub aim_ticks: Num<OutReg>,
    octaves: Num<Reg>,
    row: Num<Reg>,
    lead_ticks: Num<Reg>,
    slowness: Num<Reg>,
    doublings: Num<Wire>,
    slide_ticks: Num<Reg>,
    leads: Rom,
}

impl Aim {
    pub fn new(core: &CoreParams) -> Self {
        let radio = core.radio.unwrap_or_default();
        let title = Title::new("edge_lead").purpose("Ticks before the peak, for each strength.");
        let leads = Rom::new(title, ROW_BITS, |row| {
            let lead = LEAD_TICKS[row as usize] + FILTERED_TICKS * u32::from(radio.has_real_adc());
            lead.min(radio.rise_ticks() - ONSET_TICKS).into()
        });
        Self {
            position_ticks: unsigned(POSITION_BITS),
            level: unsigned(LEVEL_BITS),
            interference_level: unsigned(NOISE_LEVEL_BITS),
            clock_offset: signed(OFFSET_BITS),
            bprf: flag(),
            slowness: unsigned(OFFSET_BITS - SLIDE_BITS + 1),
            doublings: unsigned(2),
            slide_ticks: unsigned(OFFSET_BITS - SLIDE_BITS + 1),
            aim_ticks: signed(POSITION_BITS + 1),
            octaves: signed(NOISE_LEVEL_BITS + 1 - OCTAVE_BITS),
            row: unsigned(ROW_BITS),
            lead_ticks: leads.data.like(),
            leads,
        }
    }
}

#[logic]
impl Logic for Aim {
    fn update(&mut self) {
        self.octaves.next = (self.level.val() - self.interference_level.val()) >> OCTAVE_BITS;
        if self.octaves.val() < WEAKEST_OCTAVE {
            self.row.next = 0;
        } else if self.octaves.val() > STRONGEST_OCTAVE {
            self.row.next = STRONGEST_OCTAVE - WEAKEST_OCTAVE;
        } else {
            self.row.next = wrap(self.octaves.val() - WEAKEST_OCTAVE);
        }
        join!(self => self.leads: address = row);
        join!(self.leads => self: lead_ticks = data);

        self.slowness.next = 0;
        if self.clock_offset.val() < 0 {
            self.slowness.next = wrap(!self.clock_offset.val() >> (SLIDE_BITS - 2));
        }
        self.doublings.next =
            unsigned_cast(self.bprf.val()) + unsigned_cast(self.row.val() < STRONG_ROW);
        self.slide_ticks.next = wrap((self.slowness.val() << self.doublings.val()) >> 2);
        /// Only an offset far past any limit can make this wrap.
        self.aim_ticks.next =
            wrap(self.position_ticks.val() - self.lead_ticks.val() + self.slide_ticks.val());
    }
}
