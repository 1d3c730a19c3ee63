//! All that is worked out from SYNC for one packet.

use super::aim::Aim;
use super::estimate::Estimate;
use super::fold::Fold;
use super::lanes::Lanes;
use super::picker::Picker;
use super::schedule::Schedule;
use super::survey::Survey;
use super::tap_store::TapStore;
use super::widths::*;
use crate::prelude::*;

/// Folds SYNC, and after the SFD estimates the channel, picks the paths and sets the lanes up.
/// But for the clock offset, samples reach it only through the fold, which is frozen from `found` until the core starts.
#[derive(Block, Default)]
pub struct Planner {
    pub stop: Flag<In>,
    pub bprf: Flag<In>,
    /// The front end's.
    pub code_write: Flag<In>,
    pub code_index: Num<In>,
    pub code_element: Num<In>,
    pub short_code: Flag<In>,
    pub symbol: Flag<In>,
    pub first_symbol: Flag<In>,
    pub found: Flag<In>,
    /// The packet's, from the pick on.
    pub clock_offset: Num<In>,
    /// A symbol's first beat comes 3 clocks after its pulse.
    pub samples: Bus<In>,
    pub planning: Flag<Out>,
    /// A pulse: the estimate shows a packet, and the last one's paths are about to be rewritten.
    pub pick: Flag<Out>,
    /// High with that pulse, and whenever the paths or the lanes' settings change.
    pub replanning: Flag<Out>,
    /// The STS reaches the core on the next clock.
    pub due: Flag<Out>,
    pub noise_level: Num<Out>,
    /// For each path.
    pub used: Bus<Out, bool>,
    pub position_ticks: Bus<Out>,
    pub level: Bus<Out>,
    /// For each lane, as the core takes them.
    pub tap: Bus<Out>,
    pub weight: Bus<Out>,
    pub shift: Bus<Out>,
    pub cancel_write: Bus<Out, bool>,
    pub cancel_index: Num<Out>,
    pub cancel: Bus<Out>,
    /// For the edge lane.
    pub aim_ticks: Num<Out>,
    pub host_index: Num<In>,
    /// That tap of the estimate, 3 clocks later, unless paths are being picked.
    pub host_tap: Bus<Out>,

    schedule: Schedule,
    fold: Fold,
    estimate: Estimate,
    survey: Survey,
    store: TapStore,
    picker: Picker,
    lanes: Lanes,
    aim: Aim,
}

impl Planner {
    pub fn new(core: &CoreParams) -> Self {
        let (lanes, paths) = (core.lanes, paths(core));
        Self {
            code_index: unsigned(ELEMENT_BITS),
            code_element: unsigned(ELEMENT_FLAGS),
            clock_offset: signed(OFFSET_BITS),
            samples: stream(),
            noise_level: unsigned(NOISE_LEVEL_BITS),
            used: flag().bus(paths),
            position_ticks: unsigned(POSITION_BITS).bus(paths),
            level: unsigned(LEVEL_BITS).bus(paths),
            tap: unsigned(TAP_BITS).bus(lanes),
            weight: signed(core.weight_bits).bus(PARTS * lanes),
            shift: unsigned(SHIFT_BITS).bus(lanes),
            cancel_write: flag().bus(PARTS * lanes),
            cancel_index: unsigned(CANCEL_INDEX_BITS),
            cancel: signed(core.cancel_bits()).bus(PARTS * lanes),
            aim_ticks: signed(POSITION_BITS + 1),
            host_index: unsigned(TAP_INDEX_BITS),
            host_tap: signed(ESTIMATE_BITS).bus(PARTS),
            schedule: Schedule::new(),
            fold: Fold::new(),
            estimate: Estimate::new(),
            survey: Survey::new(),
            store: TapStore::new(),
            picker: Picker::new(core),
            lanes: Lanes::new(core),
            aim: Aim::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Planner {
    fn update(&mut self) {
        join!(self => self.schedule: found, stop);
        join!(self.survey => self.schedule: is_packet);
        join!(self.schedule => self: planning, pick, due);
        self.replanning.next = self.pick.val() || self.lanes.running.val();

        join!(self => self.fold: start = symbol, first = first_symbol, short_code, samples);
        join!(self.schedule => self.fold: hold = planning);
        join!(self.estimate => self.fold: read_row);

        join!(self => self.estimate: code_write, code_index, code_element, short_code);
        join!(self.schedule => self.estimate: start = estimate);
        join!(self.fold => self.estimate: row, symbols);
        join!(self.estimate => self.survey: valid, index, tap, pulse_count);
        join!(self.survey => self: noise_level);

        join!(self.estimate => self.store: write = valid, write_index = index, write_tap = tap);
        join!(self.picker => self.store: picker_reads = running, picker_index = index);
        join!(self.lanes => self.store: lanes_read = running, lanes_index = index);
        join!(self => self.store: host_index);
        join!(self.store => self: host_tap = tap);

        join!(self.schedule => self.picker: start = pick);
        join!(self.survey => self.picker: peak_level, tap_noise_level, level = point_level);
        join!(self.picker => self.survey: point = value);
        join!(self.store => self.picker: tap);

        join!(self => self.lanes: bprf);
        join!(self.picker => self.lanes: start = done, used, peaks, levels);
        join!(self.survey => self.lanes: interference_level);
        join!(self.store => self.lanes: estimate = tap);
        join!(self.lanes => self: used = chosen, position_ticks, level, tap, weight, shift,
            cancel_write, cancel_index, cancel);
        join!(share(self.lanes, 0) => self.aim: position_ticks, level);
        join!(self => self.aim: clock_offset, bprf);
        join!(self.survey => self.aim: interference_level);
        join!(self.aim => self: aim_ticks);
    }
}
