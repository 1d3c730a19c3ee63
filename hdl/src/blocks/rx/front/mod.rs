//! The front end: from the converter's beats to a stream that is in step with the sender.

mod acquisition;
mod angle;
mod code;
mod correlator;
mod drift;
mod gain;
mod input;
mod origin;
mod oscillator;
mod rake;
mod reference;
mod resampler;
mod rotator;
mod search;
mod sfd;
mod slip;
#[cfg(test)]
mod tests;
mod tracker;

use super::bound::*;
use super::down_converter::DownConverter;
use super::widths::*;
use crate::prelude::*;
use crate::registers::rx_settings;
use acquisition::Acquisition;
pub use acquisition::{COAST, TRACK};
use code::CodeTable;
use drift::Drift;
use gain::Gain;
use input::DcRemoval;
use origin::Origin;
use oscillator::Oscillator;
use rake::Rake;
use resampler::Resampler;
use rotator::Rotator;
use search::Search;
use tracker::Tracker;

/// Finds SYNC, takes the sender's carrier and clock offsets out, and says where the SFD ends.
#[derive(Block, Default)]
pub struct Front {
    /// The count of clocks.
    pub now: Num<In>,
    /// 8 samples, earliest first, each I then Q.
    pub beat: Bus<In>,
    pub lost: Flag<In>,
    /// While this is low no lock is sought or kept, but a packet that is past its SFD runs on.
    pub listen: Flag<In>,
    /// Ends any lock or packet.
    pub stop: Flag<In>,
    pub settings: Settings<In>,
    /// For how many times 128 beats it goes on, after the SFD and the gap that follows.
    pub span_units: Num<In>,

    /// One beat every clock, with the carrier and the drift taken out.
    pub samples: Bus<Out>,
    /// The converter's own samples, with only the carrier taken out.
    pub rotated: Bus<Out>,
    /// Goes with samples, and fails the packet.
    pub spoiled: Flag<Out>,
    /// The code, one element a clock, whenever it changes.
    pub code_write: Flag<Out>,
    pub code_index: Num<Out>,
    pub code_element: Num<Out>,
    /// It has 91 elements, and not 127.
    pub short_code: Flag<Out>,
    /// A symbol of SYNC began on samples 256 clocks ago, and is to be folded.
    pub fold: Flag<Out>,
    /// It is a lock's first.
    pub fold_first: Flag<Out>,
    /// Tap 0 of an STS was on samples 40 clocks ago.
    pub found: Flag<Out>,
    /// When tap 0 was, for that packet's RMARKER.
    pub origin_ticks: Num<Out>,
    /// Its clock offset, in 2^-26. Fast is positive.
    pub clock_offset: Num<Out>,
    /// Its carrier offset, in 2^-24 turns a clock.
    pub carrier_offset: Num<Out>,
    /// Its halvings from the most gain.
    pub gain_step: Num<Out>,
    /// 0 search, 1 select, 2 track, 3 coast.
    pub state: Num<Out>,
    /// A lock ended with no SFD.
    pub missing_sfd: Flag<Out>,

    codes: CodeTable,
    dc: DcRemoval,
    search: Search,
    acquisition: Acquisition,
    gain: Gain,
    oscillator: Oscillator,
    rotator: Rotator,
    drift: Drift,
    resampler: Resampler,
    rake: Rake,
    tracker: Tracker,
    origin: Origin,
}

impl Front {
    /// From `beat` to `rotated`.
    pub const ROTATED_CLOCKS: u32 = DcRemoval::LATENCY_CLOCKS + Rotator::LATENCY_CLOCKS;
    /// From `rotated` to `samples`, for the oldest beat that the resampler can read.
    pub const OLDEST_CLOCKS: u32 = slip::OLDEST_BEATS + Resampler::LATENCY_CLOCKS;

    pub fn new(core: &CoreParams) -> Self {
        let (adc_bits, is_real) = (front_bits(core), core.radio.unwrap_or_default().has_real_adc());
        Self {
            now: unsigned(NOW_BITS),
            beat: signed(adc_bits).bus(BEAT_PARTS),
            settings: rx_settings(),
            samples: signed(STREAM_BITS).bus(BEAT_PARTS),
            span_units: unsigned(SPAN_BITS),
            rotated: stream(),
            code_index: unsigned(ELEMENT_BITS),
            code_element: unsigned(ELEMENT_FLAGS),
            origin_ticks: unsigned(TICKS_BITS),
            clock_offset: signed(OFFSET_BITS),
            carrier_offset: signed(OFFSET_BITS),
            gain_step: unsigned(GAIN_STEP_BITS),
            state: unsigned(STATE_BITS),
            codes: CodeTable::new(),
            dc: DcRemoval::new(adc_bits, is_real),
            search: Search::new(adc_bits),
            acquisition: Acquisition::new(),
            gain: Gain::new(adc_bits),
            oscillator: Oscillator::new(),
            rotator: Rotator::new(adc_bits),
            drift: Drift::new(),
            resampler: Resampler::new(),
            rake: Rake::new(),
            tracker: Tracker::new(),
            origin: Origin::new(DownConverter::latency_clocks(core)),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Front {
    fn update(&mut self) {
        join!(self.settings => self.codes);
        join!(self.codes => self: short_code, code_write, code_index, code_element);

        join!(self => self.dc: beat, lost);
        join!(self.dc => self.search: centred);
        join!(self.codes => self.search: code_zero = zero, code_negative = negative, short_code);
        join!(self.acquisition => self.search: clear);

        join!(self => self.acquisition: listen, stop, span_units);
        join!(self.settings => self.acquisition);
        join!(self.codes => self.acquisition: short_code);
        join!(self.dc => self.acquisition: lost = centred_lost);
        join!(self.search => self.acquisition: level, chip, locks, cuts_in);
        join!(self.drift => self.acquisition: is_far, is_out);
        join!(self.tracker => self.acquisition: read, keep, miss, incoherent, sfd);
        join!(self.acquisition => self: spoiled, fold, fold_first, found, missing_sfd);
        self.state.next = self.acquisition.state.val();

        join!(self.dc => self.gain: centred);
        join!(self.acquisition => self.gain: measuring = selecting);
        join!(self.gain => self.oscillator: gain_step = halvings);
        join!(self.acquisition => self.oscillator: locked);
        join!(self.tracker => self.oscillator: phase_nudge, frequency_nudge);
        join!(self.dc => self.rotator: centred);
        join!(self.oscillator => self.rotator: phasor);

        join!(self.settings => self.drift);
        join!(self.acquisition => self.drift: locked, frozen, chip = best_chip);
        join!(self.oscillator => self.drift: frequency);
        join!(self.rotator => self.resampler: rotated);
        join!(self.rotator => self: rotated);
        join!(self.drift => self.resampler: position);
        join!(self.resampler => self: samples);

        join!(self.resampler => self.rake: samples);
        join!(self.codes => self.rake: code_write, code_index, code_element);
        join!(self.acquisition => self.rake: tracking, element, last);
        join!(self.settings => self.tracker);
        join!(self.codes => self.tracker: short_code);
        join!(self.acquisition => self.tracker: tracking);
        join!(self.rake => self.tracker: taps, ending);

        join!(self => self.origin: now);
        join!(self.acquisition => self.origin: at_sts);
        join!(self.drift => self.origin: position, applied_offset = clock_offset);
        join!(self.oscillator => self.origin: frequency);
        join!(self.gain => self.origin: applied_step = halvings);
        join!(self.origin => self: origin_ticks, clock_offset, carrier_offset, gain_step);
    }
}
