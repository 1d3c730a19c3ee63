//! The receiver in gates, bit for bit: a converter's samples in, a secure timestamp out.
//!
//! Each hidden module but `units` is the model of the block that has its name.
//!
//! ```
//! use firstpath_model::phy::{self, Code, Preamble, Sfd};
//! use firstpath_model::radio::rx::{Cause, Event, RxModel, Settings};
//! use firstpath_model::{CoreParams, Sample, receiver::Config, sts};
//!
//! let preamble = Preamble::new(Code::new(9)?, 64, Sfd::standard(2)?)?;
//! let mut config = Config::new(preamble, phy::carrier_hz(9)?, sts::Key::new(1), 0);
//! config.core = CoreParams::for_radio();
//! let polarities = sts::polarities(&config.key, config.v, config.layout.pulses());
//! let mut samples = vec![Sample::ZERO; 180_000];
//! for (time, polarity) in phy::sp3_pulses(&config.preamble, &config.layout, &polarities) {
//!     samples[1000 + time].re = 4000 * polarity as i16;
//! }
//!
//! let mut receiver = RxModel::new(config.core, Settings::of(&config)?);
//! receiver.listen();
//! let event = samples.as_chunks().0.iter().find_map(|beat| receiver.clock(Some(beat)));
//! let Some(Event::Packet(report)) = event else { panic!("no packet") };
//! assert_eq!(report.cause, Cause::Secure);
//! let sent_ticks = 64 * (1000 + config.preamble.rmarker_samples() as u64);
//! assert!(report.rmarker_ticks.abs_diff(sent_ticks) <= 2);
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

macro_rules! blocks {
    ($($block:ident)*) => {$(
        #[doc(hidden)]
        pub mod $block;
    )*};
}

blocks!(acquisition carrier code drift front gain input rake resampler search sfd tracker);
blocks!(edge estimate fold intake lanes level picker stamp units);
mod attempt;
mod pipe;
mod report;
mod settings;
#[cfg(test)]
mod tests;

pub use crate::released::in_rx::*;
pub use report::{Candidate, Cause, Event, RxReport};
pub use settings::Settings;

use super::TIME_BITS;
use crate::lane::simd;
use crate::{CoreParams, GAP_SAMPLES, SAMPLES_PER_BEAT, Sample, sts};
use attempt::{Attempt, Late};
use code::Code;
use estimate::Estimate;
use fold::Fold;
use front::Front;
use intake::Intake;
use pipe::Pipe;

/// 8 samples, earliest first, each I then Q.
#[doc(hidden)]
pub type Beat = [i32; 2 * SAMPLES_PER_BEAT];

const GAP_BEATS: u32 = (GAP_SAMPLES / SAMPLES_PER_BEAT) as u32;
/// The beat of the estimate that holds the path that was locked on to.
const LOCK_BEAT: u32 = 22;
/// The fold works this far behind the tracker, which has by then read the symbol.
const FOLD_DELAY_CLOCKS: usize = 256;
/// The core works this far behind it, which is time for the lanes' settings to be worked out.
const CORE_DELAY_CLOCKS: usize = 2816;
/// The edge lane works this far behind the rotator.
const EDGE_DELAY_CLOCKS: usize = 2857;
/// From the beat that holds tap 0 of the STS to the start of the estimate.
const FOUND_CLOCKS: u32 = 40;

/// One block's output, for finding where the gates and the model part.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Probe<'a> {
    pub block: &'static str,
    pub values: &'a [i32],
}

/// The model of `NAME_rx`. Its time starts at 0, with the first beat that it is given.
pub struct RxModel {
    core: CoreParams,
    settings: Settings,
    code: Code,
    now: u64,
    listening: Listening,
    stopping: bool,
    illegal: bool,
    /// The front end has followed a SYNC, and has yet to find its STS.
    following: bool,
    intake: Intake,
    front: Front,
    to_fold: Pipe<Beat, FOLD_DELAY_CLOCKS>,
    to_core: Pipe<([i8; 16], bool), CORE_DELAY_CLOCKS>,
    to_edge: Pipe<[i8; 16], EDGE_DELAY_CLOCKS>,
    fold: Fold,
    /// A packet whose STS is still in the delay, and the clock on which it comes out.
    planned: Option<(u64, Attempt)>,
    running: Option<Attempt>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Listening {
    No,
    Always,
    Once { until: u64 },
}

impl RxModel {
    /// Not listening. `core` must be valid.
    pub fn new(core: CoreParams, mut settings: Settings) -> Self {
        let radio = core.radio.unwrap_or_default();
        settings.rise_ticks = settings.rise_ticks.max(radio.rise_ticks());
        let code = Code::new(settings.code);
        Self {
            core,
            settings,
            now: 0,
            listening: Listening::No,
            stopping: false,
            illegal: false,
            following: false,
            intake: Intake::new(&radio, settings.channel),
            front: Front::new(&radio, &settings, settings.span_beats()),
            to_fold: Pipe::default(),
            to_core: Pipe::default(),
            to_edge: Pipe::default(),
            fold: Fold::new(code.length()),
            planned: None,
            running: None,
            code,
        }
    }

    /// Receives every packet, each with the next V.
    pub fn listen(&mut self) {
        self.open(Listening::Always);
    }

    /// Receives one packet, or gives up after `timeout_clocks` unless that is 0. Either uses up one V.
    pub fn listen_once(&mut self, timeout_clocks: u32) {
        let clocks = if timeout_clocks == 0 { u64::MAX } else { timeout_clocks.into() };
        self.open(Listening::Once { until: self.now.saturating_add(clocks) });
    }

    fn open(&mut self, listening: Listening) {
        self.illegal = !self.settings.can_listen(&self.core.radio.unwrap_or_default());
        self.listening = if self.illegal { Listening::No } else { listening };
    }

    /// Stops listening. A packet that has reached the core is aborted, and any other is dropped.
    /// An open window, or a packet that has been heard, uses up its V all the same.
    pub fn stop(&mut self) {
        let heard = self.following || self.planned.is_some();
        if self.listening != Listening::No && (self.listening != Listening::Always || heard) {
            self.use_v();
        }
        (self.listening, self.stopping) = (Listening::No, true);
    }

    /// Writes the key and V, which stops the receiver.
    pub fn load(&mut self, key: sts::Key, v: u128) {
        self.stop();
        (self.settings.key, self.settings.v) = (key, v);
    }

    /// V of the next packet.
    pub fn v(&self) -> u128 {
        self.settings.v
    }

    /// One clock. A beat is the converter's 16-bit words, or None if it was lost. A radio of real
    /// samples counts it as lost, and needs [`Self::clock_words`].
    pub fn clock(&mut self, beat: Option<&[Sample; SAMPLES_PER_BEAT]>) -> Option<Event> {
        let beat = beat.filter(|_| !self.core.radio.unwrap_or_default().has_real_adc());
        self.clock_words(beat.map(|samples| simd::parts(samples)))
    }

    /// The same for any converter, with the words of one clock, earliest first: I then Q of 8
    /// samples, or real samples. Any other number of words than the port has is a lost beat.
    pub fn clock_words(&mut self, words: Option<&[i16]>) -> Option<Event> {
        self.clock_probed(words, &mut |_| ())
    }

    /// The same, and shows `probe` each block's output, upstream first.
    #[doc(hidden)]
    pub fn clock_probed(
        &mut self,
        words: Option<&[i16]>,
        probe: &mut impl FnMut(Probe),
    ) -> Option<Event> {
        let beat = self.intake.clock(words);
        probe(Probe { block: "intake", values: beat.as_ref().map_or(&[], |beat| beat) });
        let stop = std::mem::take(&mut self.stopping);
        let (tracking, coasting) = (self.front.is_tracking(), self.front.is_coasting());
        let timing_out = matches!(self.listening, Listening::Once { until } if self.now >= until)
            && !(coasting || self.planned.is_some() || self.running.is_some());
        let commands = (self.listening != Listening::No && !timing_out, stop);
        let (samples, strobes) = self.front.clock(self.now, beat, commands, probe);
        self.fold.clock(&self.to_fold.shift(samples), strobes.fold);
        let narrow = |beat: Beat| beat.map(|part| part as i8);
        let (samples, spoiled) = self.to_core.shift((narrow(samples), strobes.spoiled));
        let uninterpolated = self.to_edge.shift(narrow(self.front.uninterpolated));
        if strobes.found && self.listening != Listening::No {
            self.plan(probe);
        }
        self.following = tracking || (self.following && coasting && !strobes.found);
        let report =
            self.sequence(stop, timing_out, &Late { samples, spoiled, uninterpolated }, probe);
        self.now += 1;
        let missing_sfd = strobes.missing_sfd.then_some(Event::MissingSfd);
        report.map(|report| Event::Packet(Box::new(report))).or(missing_sfd)
    }

    fn plan(&mut self, probe: &mut impl FnMut(Probe)) {
        self.fold.sums.iter().for_each(|values| probe(Probe { block: "fold", values }));
        let estimate = Estimate::new(&self.fold, &self.code);
        estimate.taps.iter().for_each(|values| probe(Probe { block: "estimate", values }));
        let values = &[estimate.peak_level, estimate.tap_noise_level, estimate.noise_level];
        probe(Probe { block: "level", values });
        if estimate.is_packet() {
            let start = self.now + CORE_DELAY_CLOCKS as u64 - u64::from(FOUND_CLOCKS);
            let packet = Attempt::plan(
                &self.core,
                &self.settings,
                (self.front.lock, start),
                &estimate,
                probe,
            );
            self.planned = Some((start, packet));
        }
    }

    /// Starts and ends packets and windows.
    fn sequence(
        &mut self,
        stop: bool,
        timing_out: bool,
        late: &Late,
        probe: &mut impl FnMut(Probe),
    ) -> Option<RxReport> {
        if stop {
            self.planned = None;
            return self.running.take().map(|packet| packet.end(Cause::Aborted));
        }
        if let Some((_, mut packet)) = self.planned.take_if(|planned| planned.0 == self.now) {
            packet.start(self.use_v());
            self.running = Some(packet);
        }
        if let Some(packet) = &mut self.running {
            let cause = packet.clock(&self.core, &self.settings, late, probe)?;
            return self.running.take().map(|packet| packet.end(cause));
        }
        if timing_out {
            return Some(RxReport::empty(Cause::Timeout, self.use_v() as u32));
        }
        let illegal = std::mem::take(&mut self.illegal);
        illegal.then(|| RxReport::empty(Cause::IllegalSetting, self.settings.v as u32))
    }

    /// Moves the counter past one packet, which closes a window.
    fn use_v(&mut self) -> u128 {
        if self.listening != Listening::Always {
            self.listening = Listening::No;
        }
        let next = sts::advance(self.settings.v, self.settings.layout.blocks());
        std::mem::replace(&mut self.settings.v, next)
    }
}

/// The `divider` part: `bits` bits of a fraction, which are all ones if it is 1 or more.
#[doc(hidden)]
pub fn divide(numerator: i32, denominator: i32, bits: u32) -> i32 {
    match numerator < denominator {
        true => ((i64::from(numerator) << bits) / i64::from(denominator)) as i32,
        false => (1 << bits) - 1,
    }
}

fn wrap_ticks(ticks: u64, later_ticks: i32) -> u64 {
    ticks.wrapping_add_signed(later_ticks.into()) & ((1 << TIME_BITS) - 1)
}
