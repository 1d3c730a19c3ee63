//! The floating-point receiver: from a stream of IQ samples to secure timestamps.
//!
//! The stages run in one pass: `search`, `track` with `sfd`, `estimate` with `tones`, `paths`,
//! `plan`. Each is shown the recording only up to a horizon that never moves back, and a packet's
//! plan is complete while that horizon is still in the gap before the STS. So no offset, tone, gain,
//! candidate or setting can depend on the STS, which is what the security bound assumes. `body` takes
//! what follows the SFD in its order, with `frame` for a header and a payload.
//!
//! ```
//! use firstpath_model::phy::{self, Arrival, Code, Iq, Preamble, Response, Sfd};
//! use firstpath_model::receiver::{Config, Event, FloatReceiver};
//! use firstpath_model::{Complex, SAMPLE_RATE_HZ, sts};
//!
//! let preamble = Preamble::new(Code::new(25)?, 64, Sfd::standard(2)?)?;
//! let config = Config::new(preamble, phy::carrier_hz(9)?, sts::Key::new(1), 0);
//!
//! let polarities = sts::polarities(&config.key, config.v, config.layout.pulses());
//! let pulses = phy::sp3_pulses(&config.preamble, &config.layout, &polarities);
//! let mut samples = vec![Iq::ZERO; 125_000];
//! Arrival::at(1000.0).add(pulses, &Response::from_paths([(0.0, Complex::ONE)]), &mut samples);
//!
//! let events = FloatReceiver::new(config, SAMPLE_RATE_HZ)?.push(&samples)?;
//! let [Event::Packet(packet)] = &events[..] else { panic!("one packet was sent") };
//! assert!((packet.rmarker().unwrap() - (1000.0 + 72.0 * 728.0 + 2.4)).abs() < 0.2);
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod body;
pub(crate) mod channel;
mod config;
mod estimate;
mod frame;
mod gap;
mod history;
mod numeric;
mod packet;
mod paths;
mod plan;
mod rate;
mod resample;
mod schedule;
mod scout;
mod search;
mod sfd;
mod step;
mod survey;
mod tones;
mod track;

pub use crate::released::in_receiver::*;
pub use config::Config;
pub use packet::{Candidate, Event, FloatPacket, Refusal};
#[doc(hidden)]
pub use rate::RateConverter;
pub use schedule::Schedule;
#[doc(hidden)]
pub use scout::{Scout, Sighting};
pub use survey::best_code;
#[doc(hidden)]
pub use survey::{Misfit, misfit};
pub use tones::{Tone, retune};

use crate::phy::Iq;
use crate::sts::Key;
use crate::{Invalid, SAMPLE_RATE_HZ};
use body::Body;
use gap::Gaps;
use history::History;
use plan::Tunings;
use schedule::Follower;
use scout::Windows;
use search::Search;
use tones::Tones;
use track::Lock;

/// Refuses a sample rate that the receiver cannot resample.
pub fn check_rate(rate_hz: f64) -> Result<(), Invalid> {
    // With room for a rate that is given as measured.
    if (479.7e6..=5.003e9).contains(&rate_hz) {
        return Ok(());
    }
    Err(Invalid::new(
        "rate",
        format!("the sample rate is {} MS/s, which is out of range", rate_hz / 1e6),
        "use a rate from 480e6 to 5e9, in samples a second",
    ))
}

enum State {
    /// The next window ends at this place in the recording.
    Searching(u64),
    Tracking(Box<Lock>),
    /// For the end of an STS.
    Waiting,
}

/// A streaming receiver. Its results do not depend on how the samples are split into pushes.
pub struct FloatReceiver {
    config: Config,
    rate_hz: f64,
    history: History,
    search: Search,
    windows: Windows,
    tones: Tones,
    tunings: Tunings,
    state: State,
    /// The packet whose SFD is past, and whose end is not.
    body: Option<Box<Body>>,
    schedule: Follower,
    gaps: Gaps,
    /// No stage has seen this sample or any later one.
    horizon: u64,
    /// Before this place, a window would reach back to the last packet's own SYNC.
    clear_from: u64,
}

impl FloatReceiver {
    /// For a recording of `rate_hz` samples a second, centred on the channel.
    pub fn new(config: Config, rate_hz: f64) -> Result<Self, Invalid> {
        config.validate().and(check_rate(rate_hz))?;
        let search = Search::for_config(&config, rate_hz);
        Ok(Self {
            history: History::new(
                rate_hz,
                config.history_samples() + Body::history_samples(&config),
            ),
            windows: Windows::new(&search, &config),
            tones: Tones::new(rate_hz),
            tunings: Tunings::new(&config)?,
            state: State::Searching(search.window_samples() as u64),
            body: None,
            schedule: Follower::new(&config, rate_hz)?,
            gaps: Gaps::new(&config, rate_hz),
            horizon: 0,
            clear_from: 0,
            search,
            rate_hz,
            config,
        })
    }

    /// Starts on another recording, as a new receiver with this key and V would, but sooner.
    pub fn restart(&mut self, key: Key, v: u128) {
        (self.config.key, self.config.v) = (key, v);
        self.schedule = Follower::new(&self.config, self.rate_hz).expect("it was made before");
        self.gaps = Gaps::new(&self.config, self.rate_hz);
        self.tones.forget();
        self.resume_at(0);
    }

    /// What resampling adds to the [`Headroom`](crate::threshold::Headroom): the interpolator's
    /// look-ahead, and the half sample by which a candidate's nearest tap may follow its peak.
    pub fn look_ahead_ns(&self) -> f64 {
        self.history.interpolator.look_ahead_ns() + 0.5e9 / SAMPLE_RATE_HZ
    }

    /// V of the next packet.
    pub fn next_v(&self) -> u128 {
        self.schedule.next_v(&self.config)
    }

    /// The steady tones that have been taken out so far, strongest first.
    pub fn tones(&self) -> &[Tone] {
        self.tones.seen()
    }

    /// Takes the recording's next samples, which must be finite, and returns what they complete.
    pub fn push(&mut self, samples: &[Iq]) -> Result<Vec<Event>, Invalid> {
        let mut events = Vec::new();
        for block in samples.chunks(1 << 16) {
            self.history.append(block, self.horizon);
            while self.samples_needed() <= self.history.end() {
                self.horizon = self.horizon.max(self.samples_needed());
                self.step(&mut events)?;
            }
        }
        Ok(events)
    }

    /// Declares a break before the next sample: `lost_samples` are missing, or the recorder was
    /// retuned. A packet that the break falls in is refused, here or by a later push. Until the next
    /// packet matches, V is also tried as many packets ahead as the break could hide, up to 64.
    pub fn interrupt(&mut self, lost_samples: u64) -> Vec<Event> {
        let (place, mut events) = (self.history.end(), Vec::new());
        self.horizon = place;
        self.end_body(Refusal::SamplesLost, &mut events);
        let cut = self.preamble_under_way(Refusal::SamplesLost);
        self.gaps.add(place, lost_samples, cut);
        let overdue = self.gaps.overdue(place as f64);
        self.report(overdue, &mut events);
        self.schedule.interrupt(lost_samples, &self.config);
        self.resume_at(place);
        events
    }

    /// Ends the recording, and gives each packet that is under way. What it lacks of one is reported
    /// as cut off.
    pub fn flush(&mut self) -> Vec<Event> {
        let (place, mut events) = (self.history.end(), Vec::new());
        self.horizon = place;
        self.end_body(Refusal::CutOff, &mut events);
        let overdue = self.gaps.overdue(f64::INFINITY);
        let cut = overdue.or_else(|| self.preamble_under_way(Refusal::CutOff));
        self.report(cut, &mut events);
        self.resume_at(place);
        events
    }

    /// The first packet of [`Self::flush`]. There is a second only if a header claims more than was
    /// sent, and the recording ends in the next preamble.
    pub fn finish(mut self) -> Option<FloatPacket> {
        self.flush().into_iter().find_map(|event| match event {
            Event::Packet(packet) => Some(*packet),
            _ => None,
        })
    }

    fn resume_at(&mut self, place: u64) {
        self.history.restart(place);
        self.tones.look_again();
        (self.horizon, self.clear_from, self.body) = (place, place, None);
        self.state = State::Searching(place + self.search.window_samples() as u64);
    }

    /// Reports the packet whose SFD is past, with all of it that lies before the horizon.
    fn end_body(&mut self, reason: Refusal, events: &mut Vec<Event>) {
        let Self { body, history, horizon, config, .. } = self;
        let packet = body.take().map(|body| body.end(history.until(*horizon), reason, config));
        self.report(packet, events);
    }

    /// The packet in whose preamble the horizon lies, refused for `reason`.
    fn preamble_under_way(&mut self, reason: Refusal) -> Option<FloatPacket> {
        let v = self.next_v();
        let tracked = match &self.state {
            State::Waiting => return None,
            State::Tracking(lock) => lock.confirmed_cfo_hz(),
            State::Searching(_) if self.horizon < self.clear_from => return None,
            State::Searching(_) => None,
        };
        let cfo_hz = tracked.or_else(|| self.lock_on()?.confirmed_cfo_hz())?;
        Some(FloatPacket { outcome: Err(reason), ..FloatPacket::cut_off(cfo_hz, v, &self.config) })
    }

    fn report(&mut self, packet: Option<FloatPacket>, events: &mut Vec<Event>) {
        events.extend(packet.map(|mut packet| {
            self.schedule.settle(&mut packet, &self.config);
            Event::Packet(Box::new(packet))
        }));
    }
}
