//! From a stream of IQ samples to secure timestamps.
//!
//! The stages run in one pass: `search`, `track` with `sfd`, `estimate`, `paths`, `plan`. Each is
//! shown the recording only up to a horizon that never moves back, and a packet's plan is complete
//! while that horizon is still in the gap before the STS. So no offset, gain, candidate or setting
//! can depend on the STS, which is what the security bound assumes.
//!
//! ```
//! use firstpath_model::phy::{self, Arrival, Code, Iq, Preamble, Response, Sfd};
//! use firstpath_model::receiver::{Config, Event, Receiver};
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
//! let events = Receiver::new(config, SAMPLE_RATE_HZ)?.push(&samples)?;
//! let [Event::Packet(packet)] = &events[..] else { panic!("one packet was sent") };
//! assert!((packet.rmarker().unwrap() - (1000.0 + 72.0 * 728.0 + 2.4)).abs() < 0.2);
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

pub(crate) mod channel;
mod config;
mod estimate;
mod history;
mod numeric;
mod packet;
mod paths;
mod plan;
mod resample;
mod search;
mod sfd;
mod survey;
mod track;

pub use config::Config;
pub use packet::{Candidate, Event, Packet, Refusal};
pub use survey::best_code;

use crate::phy::Iq;
use crate::{Invalid, SAMPLE_RATE_HZ, sts};
use estimate::estimate;
use history::History;
use plan::{Plan, Tunings};
use search::Search;
use track::Lock;

/// Refuses a sample rate that the receiver cannot resample.
pub fn check_rate(rate_hz: f64) -> Result<(), Invalid> {
    // With room for a rate that is given as measured.
    if (499.0e6..=2.001e9).contains(&rate_hz) {
        return Ok(());
    }
    Err(Invalid::new(
        "rate",
        format!("the sample rate is {} MS/s, which is out of range", rate_hz / 1e6),
        "use a rate from 499.2e6 to 2e9, in samples a second",
    ))
}

enum State {
    /// The next window ends at this place in the recording.
    Searching(u64),
    Tracking(Box<Lock>),
    AwaitingSts(Box<Plan>),
}

/// A streaming receiver. Its results do not depend on how the samples are split into pushes.
pub struct Receiver {
    config: Config,
    history: History,
    search: Search,
    tunings: Tunings,
    state: State,
    /// V of the next packet.
    v: u128,
    /// No stage has seen this sample or any later one.
    horizon: u64,
}

impl Receiver {
    pub fn new(config: Config, rate_hz: f64) -> Result<Self, Invalid> {
        config.validate().and(check_rate(rate_hz))?;
        let (code, window) = (config.preamble.code(), config.window_symbols());
        let search = Search::new(code, window, rate_hz, config.carrier_hz, config.search_ppm());
        Ok(Self {
            history: History::new(rate_hz, config.history_samples()),
            tunings: Tunings::new(&config)?,
            state: State::Searching(search.window_samples() as u64),
            v: config.v,
            horizon: 0,
            search,
            config,
        })
    }

    /// What resampling adds to the [`Headroom`](crate::threshold::Headroom): the interpolator's
    /// look-ahead, and the half sample by which a candidate's nearest tap may follow its peak.
    pub fn look_ahead_ns(&self) -> f64 {
        self.history.interpolator.look_ahead_ns() + 0.5e9 / SAMPLE_RATE_HZ
    }

    /// V of the next packet.
    pub fn next_v(&self) -> u128 {
        self.v
    }

    /// Takes the recording's next samples, which must be finite, and returns what they complete.
    pub fn push(&mut self, samples: &[Iq]) -> Result<Vec<Event>, Invalid> {
        let mut events = Vec::new();
        for block in samples.chunks(1 << 16) {
            self.history.append(block, self.horizon);
            while self.samples_needed() <= self.history.end() {
                self.horizon = self.horizon.max(self.samples_needed());
                events.extend(self.step()?);
            }
        }
        Ok(events)
    }

    /// Ends the recording. A packet that is under way is reported as cut off.
    pub fn finish(mut self) -> Option<Packet> {
        let tracked = match self.state {
            State::AwaitingSts(plan) => return Some(plan.cut_off(self.v)),
            State::Tracking(lock) => lock.confirmed_cfo_hz(),
            State::Searching(_) => None,
        };
        let span = self.history.until(self.history.end());
        let mut last_window = || Lock::new(span, self.search.look(span)?, &self.config);
        let cfo_hz = tracked.or_else(|| last_window()?.confirmed_cfo_hz())?;
        Some(Packet::cut_off(cfo_hz, self.v, &self.config))
    }

    fn samples_needed(&self) -> u64 {
        let interpolator = &self.history.interpolator;
        match &self.state {
            State::Searching(window_end) => *window_end,
            State::Tracking(lock) => lock.samples_needed(&self.config, interpolator),
            State::AwaitingSts(plan) => plan.samples_needed(&self.config, interpolator),
        }
    }

    /// Does the one thing that the horizon has just been moved for.
    fn step(&mut self) -> Result<Option<Event>, Invalid> {
        let (span, config) = (self.history.until(self.horizon), &self.config);
        let window = self.search.window_samples() as u64;
        let hop = window * config.hop_symbols() as u64 / config.window_symbols() as u64;
        match std::mem::replace(&mut self.state, State::Searching(self.horizon + hop)) {
            State::Searching(_) => {
                let lock = self.search.look(span).and_then(|found| Lock::new(span, found, config));
                if let Some(lock) = lock {
                    self.state = State::Tracking(Box::new(lock));
                }
            }
            State::Tracking(mut lock) => {
                if lock.step(span, config) {
                    let (grid, channel) = estimate(span, lock.grid(config), lock.rake(), config);
                    if !channel.has_a_path() {
                        // A new window, as the same one could lead straight back here.
                        self.state = State::Searching(self.horizon + window);
                        return Ok(None);
                    }
                    let tries = config.counter_offsets().len();
                    let plan = Plan::new(grid, &channel, config, tries, &mut self.tunings)?;
                    assert!(plan.sts_position() >= self.horizon as f64, "the STS has been seen");
                    self.state = State::AwaitingSts(Box::new(plan));
                    return Ok(None);
                }
                if lock.is_due(config) {
                    lock.review(config);
                    let found = self.search.look(span);
                    let better = found.filter(|found| lock.yields_to(found, self.search.step_hz()));
                    if let Some(fresh) = better.and_then(|found| Lock::new(span, found, config)) {
                        *lock = fresh;
                    } else if lock.is_lost(config) {
                        self.state = State::Searching(self.horizon);
                        let position = self.horizon as f64;
                        let missing =
                            || Event::MissingSfd { position, found: lock.other_sfd(config) };
                        return Ok(lock.confirmed_cfo_hz().map(|_| missing()));
                    }
                }
                self.state = State::Tracking(lock);
            }
            State::AwaitingSts(plan) => {
                let offsets = config.counter_offsets();
                let vs: Vec<_> = offsets.iter().map(|&ahead| sts::advance(self.v, ahead)).collect();
                let mut packet = plan.validate(span, &vs, config)?;
                packet.skipped_blocks = (packet.v as u32).wrapping_sub(self.v as u32);
                self.v = sts::advance(packet.v, config.layout.blocks());
                self.state = State::Searching(self.horizon + window);
                return Ok(Some(Event::Packet(Box::new(packet))));
            }
        }
        Ok(None)
    }
}
