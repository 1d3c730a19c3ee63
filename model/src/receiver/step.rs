//! What the receiver does each time that its horizon moves.

use super::body::Body;
use super::channel::Channel;
use super::estimate::estimate;
use super::plan::Plan;
use super::resample::Grid;
use super::schedule::Try;
use super::search::Detection;
use super::track::Lock;
use super::{Event, FloatReceiver, Refusal, State};
use crate::Invalid;
use crate::phy::Iq;

impl FloatReceiver {
    pub(super) fn samples_needed(&self) -> u64 {
        let search = match &self.state {
            State::Searching(window_end) => *window_end,
            State::Tracking(lock) => lock.samples_needed(&self.config, &self.history.interpolator),
            State::Waiting => u64::MAX,
        };
        search.min(self.samples_needed_by_body())
    }

    fn samples_needed_by_body(&self) -> u64 {
        let needed = |body: &Body| body.samples_needed(&self.config, &self.history.interpolator);
        self.body.as_deref().map_or(u64::MAX, needed)
    }

    /// Does the one thing that the horizon has just been moved for.
    pub(super) fn step(&mut self, events: &mut Vec<Event>) -> Result<(), Invalid> {
        let body_is_due = self.samples_needed_by_body() <= self.horizon;
        match &mut self.body {
            Some(body) if body_is_due => {
                body.step(self.history.until(self.horizon), &self.config)?;
                if body.is_done() {
                    self.end_body(Refusal::CutOff, events);
                }
            }
            _ => self.step_search(events)?,
        }
        let window = self.search.window_samples() as u64;
        // After a packet or a false one, a new window, as the same one could lead straight back.
        if matches!(self.state, State::Waiting)
            && !self.body.as_deref().is_some_and(Body::holds_up_search)
        {
            self.state = State::Searching(self.horizon + window);
        }
        // An SFD is found within a window of its end.
        let overdue = self.gaps.overdue(self.horizon as f64 - window as f64);
        self.report(overdue, events);
        Ok(())
    }

    fn step_search(&mut self, events: &mut Vec<Event>) -> Result<(), Invalid> {
        self.state = match std::mem::replace(&mut self.state, State::Waiting) {
            State::Searching(_) => match self.lock_on() {
                Some(lock) => State::Tracking(Box::new(lock)),
                None => State::Searching(self.windows.after(self.horizon).end),
            },
            State::Tracking(mut lock) => {
                if lock.step(self.history.until(self.horizon), &self.config) {
                    return self.plan(&lock, events);
                }
                self.review(lock, events)
            }
            State::Waiting => State::Waiting,
        };
        Ok(())
    }

    /// Looks for SYNC in the window that ends at the horizon.
    fn look(&mut self) -> Option<Detection> {
        let window = self.search.window_samples() as u64;
        // A packet keeps the tones of its preamble, so that its STS has no say in them.
        if self.body.is_none() {
            self.tones.follow(&mut self.history, self.horizon, window);
        }
        self.search.look(self.history.last(window, self.horizon))
    }

    pub(super) fn lock_on(&mut self) -> Option<Lock> {
        let found = self.look()?;
        Lock::new(self.history.until(self.horizon), found, &self.config)
    }

    /// Once a window, asks whether to keep `lock`, start again from a better one, or give up.
    fn review(&mut self, mut lock: Box<Lock>, events: &mut Vec<Event>) -> State {
        if !lock.is_due(&self.config) {
            return State::Tracking(lock);
        }
        lock.review(&self.config);
        let better = self.look().filter(|found| lock.yields_to(found, self.search.step_hz()));
        let (span, config) = (self.history.until(self.horizon), &self.config);
        if let Some(fresh) = better.and_then(|found| Lock::new(span, found, config)) {
            *lock = fresh;
        } else if lock.is_lost(config) {
            let position = self.horizon as f64;
            let missing = |_| Event::MissingSfd { position, found: lock.other_sfd(config) };
            events.extend(lock.confirmed_cfo_hz().map(missing));
            return State::Searching(self.horizon);
        }
        State::Tracking(lock)
    }

    /// The offsets and the channel of the preamble that has just ended, if there is a path. That
    /// ends any packet that is still under way.
    fn measure(&mut self, lock: &Lock, events: &mut Vec<Event>) -> Option<(Grid, Channel)> {
        let (span, config) = (self.history.until(self.horizon), &self.config);
        let (mut grid, mut channel) = estimate(span, lock.grid(config), lock.rake(), config);
        if self.body.as_ref().is_some_and(|body| !body.yields_to(&grid, &channel, config)) {
            return None;
        }
        self.end_body(Refusal::Header, events);

        let Self { history, tones, config, horizon, .. } = self;
        // Tones and channel each disturb the other's estimate, so they take turns.
        for _ in 0..2 {
            let changed =
                channel.has_a_path() && tones.learn(history, *horizon, (&grid, &channel), config);
            // The DC offset is among the tones.
            grid.dc = Iq::ZERO;
            let noise = channel.tap_noise;
            if changed {
                (grid, channel) = estimate(history.until(*horizon), grid, lock.rake(), config);
            }
            if channel.tap_noise > 0.7 * noise {
                break;
            }
        }
        channel.has_a_path().then_some((grid, channel))
    }

    /// Fixes all that the STS is checked with, the values of V included.
    fn plan(&mut self, lock: &Lock, events: &mut Vec<Event>) -> Result<(), Invalid> {
        let Some((grid, channel)) = self.measure(lock, events) else { return Ok(()) };
        let spoilt = self.gaps.spoil(grid.origin);
        let earlier = self.gaps.overdue(f64::INFINITY);
        self.report(earlier, events);

        let Self { schedule, config, tunings, .. } = self;
        let mut plan = |tries: Vec<Try>| {
            Plan::new(grid, &channel, config, Try::shares(&tries), tunings)
                .map(|plan| (plan, tries))
        };
        let (plan, tries) = plan(schedule.tries(grid.origin, config)).or_else(|_| {
            schedule.narrow();
            plan(schedule.tries(grid.origin, config))
        })?;
        assert!(plan.sts_position() >= self.horizon as f64, "the STS has been seen");
        let tries = if spoilt { Vec::new() } else { tries };
        self.clear_from = self.horizon + self.search.window_samples() as u64;
        self.body = Some(Box::new(Body::new(plan, tries, grid, channel, config)));
        Ok(())
    }
}
