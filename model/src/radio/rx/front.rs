//! The blocks that run on every clock: from the converter to a stream in step with the sender.

use super::acquisition::{Acquisition, Signals, State, Strobes};
use super::carrier::{Oscillator, ROTATOR_CLOCKS, rotate};
use super::code::Code;
use super::drift::{Drift, Timing};
use super::gain::Gain;
use super::input::Input;
use super::intake;
use super::pipe::Pipe;
use super::rake::Rake;
use super::resampler::{LOOK_AHEAD_SAMPLES, OLDEST_BEATS, Resampler};
use super::search::Search;
use super::tracker::{self, Reading, Tracker};
use super::units::{ClockOffset, Turns, gained_ticks, ticks};
use super::{Beat, GAP_BEATS, Probe, Settings, wrap_ticks};
use crate::radio::{RadioParams, TICKS_PER_CLOCK, TICKS_PER_SAMPLE};

const INPUT_CLOCKS: usize = 2;

/// What was fixed for a packet when its SFD ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lock {
    /// When the estimate's tap 0 was, for RMARKER.
    pub origin_ticks: u64,
    /// The sender's.
    pub clock_offset: ClockOffset,
    /// On each clock.
    pub carrier_offset: Turns,
    /// Halvings from the most gain.
    pub gain_step: u32,
}

/// The `front` block.
pub struct Front {
    /// The last packet's.
    pub lock: Lock,
    /// The rotator's beat on the last clock: the converter's own samples, less the carrier.
    pub uninterpolated: Beat,
    radio: RadioParams,
    code: Code,
    input: Input,
    gain: Gain,
    search: Search,
    oscillator: Oscillator,
    rotated: Pipe<Beat, ROTATOR_CLOCKS>,
    drift: Drift,
    resampler: Resampler,
    rake: Rake,
    tracker: Tracker,
    /// A symbol that is being read, and the clocks until it has been.
    pending: Option<(u32, Reading)>,
    acquisition: Acquisition,
}

impl Front {
    /// As the hardware is when it has seen only lost beats. It goes on for `span_beats` after each
    /// SFD and the gap that follows.
    pub fn new(radio: &RadioParams, settings: &Settings, span_beats: u32) -> Self {
        let (code, adc_bits) = (Code::new(settings.code), intake::front_bits(radio));
        Self {
            lock: Lock::default(),
            uninterpolated: Beat::default(),
            radio: *radio,
            input: Input::new(adc_bits, radio.has_real_adc()),
            gain: Gain::new(adc_bits),
            search: Search::new(&code),
            oscillator: Oscillator::default(),
            rotated: Pipe::default(),
            drift: Drift::new(settings.channel),
            resampler: Resampler::default(),
            rake: Rake::default(),
            tracker: Tracker::new(&code, settings),
            pending: None,
            acquisition: Acquisition::new(&code, settings, span_beats),
            code,
        }
    }

    /// An SFD has ended, and its packet has not.
    pub fn is_coasting(&self) -> bool {
        self.acquisition.state == State::Coast
    }

    /// It is reading the symbols of a SYNC.
    pub fn is_tracking(&self) -> bool {
        self.acquisition.state == State::Track
    }

    /// The outputs on clock `now`, given its inputs. None is a lost beat.
    pub fn clock(
        &mut self,
        now: u64,
        beat: Option<Beat>,
        (listen, stop): (bool, bool),
        probe: &mut impl FnMut(Probe),
    ) -> (Beat, Strobes) {
        let Acquisition { state, strobes, element, best, .. } = self.acquisition;
        let locked = self.acquisition.is_locked();
        let reading = self.reading();
        let nudge = reading.unwrap_or_default().nudge;

        let heard = self.input.clock(beat);
        let centred = heard.unwrap_or_default();
        let peak = self.search.clock(&centred, strobes.clear);
        let gain_step = self.gain.clock(&centred, state == State::Select);
        let carrier_offset = self.oscillator.frequency();
        let phasor = self.oscillator.clock(locked, nudge, gain_step);
        let rotated = self.rotated.shift(rotate(intake::front_bits(&self.radio), &centred, phasor));
        self.uninterpolated = rotated;
        let timing = self.drift.clock(locked, best.chip, carrier_offset);
        let samples = self.resampler.clock(&rotated, timing.position);

        let mut show = |block, values: &[i32]| probe(Probe { block, values });
        show("input", &centred);
        show("search", &[peak.level, peak.chip]);
        if let Some(Reading { nudge, keep, miss, incoherent, sfd }) = reading {
            let [keep, miss, incoherent, sfd] = [keep, miss, incoherent, sfd].map(i32::from);
            let (phase, frequency) = (nudge.phase.to_bits(), nudge.frequency.to_bits());
show("tracker", &[phase, frequency, keep, miss, incoherent, sfd]);
        }
        let Strobes { clear, fold, found, spoiled, .. } = strobes;
        let [clear, fold, found, spoiled] = [clear, fold.is_some(), found, spoiled].map(i32::from);
        show("acquisition", &[state as i32, element as i32, clear, fold, found, spoiled]);
        show("gain", &[gain_step as i32]);
        show("oscillator", &phasor);
        show("rotator", &rotated);
        show("drift", &[timing.clock_offset.to_bits(), timing.position.to_bits()]);
        show("resampler", &samples);

        if state == State::Track {
            self.rake.add(&samples, self.code.elements[element]);
            if element + 1 == self.code.length() {
                let taps = self.rake.take();
                show("rake", &taps);
                self.pending = Some((tracker::LATENCY_CLOCKS, self.tracker.symbol(&taps)));
            }
        } else {
            self.rake.take();
            self.tracker.restart();
            self.pending = None;
        }
        if self.acquisition.is_at_sts() {
            let (origin_ticks, clock_offset) = (origin_ticks(&self.radio, now, timing), timing.clock_offset);
            self.lock = Lock { origin_ticks, clock_offset, carrier_offset, gain_step };
        }
        self.acquisition.clock(Signals { listen, stop, lost: heard.is_none(), peak, timing, reading });
        (samples, strobes)
    }

    fn reading(&mut self) -> Option<Reading> {
        self.pending.as_mut()?.0 -= 1;
        self.pending.take_if(|pending| pending.0 == 0).map(|pending| pending.1)
    }
}

/// From the converter's port to the rotator's output.
pub(super) fn rotated_clocks(radio: &RadioParams) -> usize {
    intake::latency_clocks(radio) as usize + INPUT_CLOCKS + ROTATOR_CLOCKS
}

/// The `origin` block: the time of the sample that the resampler is reading first on clock `now`,
/// taken back over the gap at the sender's rate.
pub fn origin_ticks(radio: &RadioParams, now: u64, timing: Timing) -> u64 {
    let behind_clocks = rotated_clocks(radio) + OLDEST_BEATS + GAP_BEATS as usize;
    let fine_ticks = ticks(timing.position) + gained_ticks(timing.clock_offset.into(), GAP_BEATS) as i32
        - LOOK_AHEAD_SAMPLES * TICKS_PER_SAMPLE as i32;
    wrap_ticks(now.wrapping_sub(behind_clocks as u64).wrapping_mul(TICKS_PER_CLOCK), fine_ticks)
}
