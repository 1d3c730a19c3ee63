//! Which slot of a FiRa session a packet is in, from its time.
//!
//! The recording's first packet sets the session's clock. After that only a packet whose STS matched
//! can move it, and no later than drift could have, so that a relay cannot drag it along.

use crate::fira::{Ladder, Session, StsMode};
use crate::receiver::Config;

/// The most slots, either way, that drift is taken to have moved a packet.
const MAX_DRIFT_SLOTS: u64 = 512;
/// How far from its slot's start a packet may be, in slots, where drift leaves a choice.
const JITTER_SLOTS: f64 = 0.125;
/// How many earlier slots are tried at least, to recognise a replay.
const REPLAY_SLOTS: u32 = 32;
/// The STS index comes round again after this many slots.
const FRESH_SLOTS: u64 = 1 << 32;

/// Times are those of RMARKER in the recording, with gaps counted. Slots go by their numbers.
pub(super) struct Slots {
    pub ladder: Ladder,
    clock: Option<Clock>,
    /// The latest slot that a packet matched.
    matched: Option<u64>,
    /// When a packet last had an STS that matched nothing.
    failed_us: Option<f64>,
}

#[derive(Clone, Copy)]
struct Clock {
    /// When slot 0 was.
    origin_us: f64,
    /// When that was last checked.
    set_us: f64,
}

impl Slots {
    pub fn new(ladder: Ladder) -> Self {
        Self { ladder, clock: None, matched: None, failed_us: None }
    }

    fn session(&self) -> &Session {
        self.ladder.session()
    }

    fn first(&self) -> u64 {
        self.session().number(self.session().first)
    }

    /// The slot after the latest that matched.
    pub fn next(&self) -> u64 {
        self.matched.map_or(self.first(), |matched| matched.saturating_add(1))
    }

    /// The clock, which a first packet at `now_us` would set.
    fn clock(&self, now_us: f64) -> Clock {
        let origin_us = now_us - self.session().start_us(self.first());
        self.clock.unwrap_or(Clock { origin_us, set_us: now_us })
    }

    /// The most that the session's clock can have drifted since it was set.
    fn drift_us(&self, now_us: f64, config: &Config) -> f64 {
        (now_us - self.clock(now_us).set_us).abs() * config.max_clock_ppm * 1e-6
    }

    fn nearest(&self, now_us: f64) -> u64 {
        self.session().nearest(now_us - self.clock(now_us).origin_us)
    }

    /// The slots that a packet may be in, the nearest first, and then those that it may repeat. Each
    /// comes with whether its STS is fresh.
    pub fn tries(&self, now_us: f64, drift: bool, config: &Config) -> Vec<(u64, bool)> {
        let (session, nearest) = (self.session(), self.nearest(now_us));
        let (origin_us, slot_us) = (self.clock(now_us).origin_us, f64::from(session.slot_us));
        let miss_us = |at_us: f64, slot: u64| (at_us - origin_us - session.start_us(slot)).abs();
        let reach_us = self.drift_us(now_us, config) + JITTER_SLOTS * slot_us;
        let in_reach = |slot: &u64| drift && miss_us(now_us, *slot) <= reach_us;
        let furthest = |step: fn(u64, u64) -> Option<u64>| {
            let slots = (1..=MAX_DRIFT_SLOTS).map_while(|by| step(nearest, by));
            slots.take_while(in_reach).last().unwrap_or(nearest)
        };
        // A static STS names its slot in the round, so `first` need not be known.
        let ahead = match (session.mode, self.matched) {
            (StsMode::Static { .. }, None) => session.slots_per_round - 1,
            _ => 0,
        };
        let ahead = ahead.clamp(config.packets_ahead(), Config::MAX_RESYNC);
        let earliest = furthest(u64::checked_sub);
        let latest = furthest(u64::checked_add).saturating_add(ahead.into());
        let mut possible: Vec<_> = (earliest..=latest).collect();
        possible.sort_by_key(|slot| slot.abs_diff(nearest));

        // A packet that failed uses up its slot, unless it was a stray that came further from it.
        let used_up = |slot| {
            self.failed_us.is_some_and(|failed_us| {
                now_us - failed_us < slot_us / 2.0
                    && miss_us(failed_us, slot) <= miss_us(now_us, slot)
                    && slot == self.nearest(failed_us)
            })
        };
        let is_fresh = |slot| Some(slot) > self.matched && slot < FRESH_SLOTS && !used_up(slot);
        // Before any match, an earlier slot is more likely to mean that `first` is wrong.
        let back = config.look_back.max(self.matched.map_or(0, |_| REPLAY_SLOTS));
        let past = (earliest.saturating_sub(back.into())..earliest).rev();
        let possible = possible.into_iter().map(|slot| (slot, is_fresh(slot)));
        possible.chain(past.map(|slot| (slot, false))).collect()
    }

    /// Notes a packet that matched none of the fresh tries, and returns its slot.
    pub fn miss(&mut self, now_us: f64, has_sts: bool) -> u64 {
        self.clock = Some(self.clock(now_us));
        if has_sts {
            self.failed_us = Some(now_us);
        }
        self.nearest(now_us)
    }

    /// Notes a packet that matched `slot`.
    pub fn follow(&mut self, now_us: f64, slot: u64, config: &Config) {
        let mut origin_us = now_us - self.session().start_us(slot);
        if self.matched.is_some() {
            origin_us = origin_us.min(self.clock(now_us).origin_us + self.drift_us(now_us, config));
        }
        (self.clock, self.matched) = (Some(Clock { origin_us, set_us: now_us }), Some(slot));
    }
}
