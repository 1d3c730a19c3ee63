//! Which keys and values of V a packet is checked against, and what a match is then worth.

mod counter;
mod list;
mod slots;

use super::{Config, FloatPacket, Refusal};
use crate::fira::{Ladder, Session};
use crate::sts::Key;
use crate::{Invalid, SAMPLE_RATE_HZ};
use counter::Counter;
use slots::Slots;

/// A repeat is looked for among this many of the first packets that matched, which a sender that
/// reloads V goes back to, and as many of the latest.
const REMEMBERED: usize = 16;

/// How the key and V go from packet to packet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// [`Config::key`] throughout, and a count that runs on from [`Config::v`].
    #[default]
    Counter,
    /// Those of the slot that the packet's time falls in.
    Fira(Session),
    /// One entry for each packet that has an STS, in order.
    List(Vec<(Key, u128)>),
}

/// An STS to check a packet against.
#[derive(Clone, Copy)]
pub(super) struct Try {
    pub key: Key,
    pub v: u128,
    /// Why a match would not be secure. Only the tries with none share rho.
    pub refusal: Option<Refusal>,
    /// What a match moves the schedule to: a count or a slot's number. None for one that is past.
    place: Option<u128>,
}

impl Try {
    /// How many of `tries` share rho.
    pub fn shares(tries: &[Self]) -> usize {
        tries.iter().filter(|it| it.refusal.is_none()).count().max(1)
    }
}

enum Source {
    Counter(Counter),
    /// With each entry, and whether its STS is its own.
    List(Counter, Vec<((Key, u128), bool)>),
    Slots(Box<Slots>),
}

/// Follows a [`Schedule`] through a recording.
pub(super) struct Follower {
    source: Source,
    rate_hz: f64,
    /// In all the breaks so far.
    lost_samples: f64,
    /// Whether the next packet is also tried where gaps and drift may have taken the sender.
    wide: bool,
    /// What the packet under way is checked against.
    tries: Vec<Try>,
    /// Some that have matched, in order.
    spent: Vec<(Key, u128)>,
}

impl Follower {
    pub fn new(config: &Config, rate_hz: f64) -> Result<Self, Invalid> {
        let blocks = config.layout.blocks();
        let source = match &config.schedule {
            Schedule::Counter => Source::Counter(Counter::new(config.v, blocks)),
            Schedule::List(entries) => {
                let entries = entries.iter().copied().zip(list::unshared(entries, blocks));
                Source::List(Counter::new(0, 1), entries.collect())
            }
            Schedule::Fira(session) => {
                let ladder = Ladder::new(session, &config.preamble, &config.format)?;
                Source::Slots(Box::new(Slots::new(ladder)))
            }
        };
        Ok(Self { source, rate_hz, lost_samples: 0.0, wide: true, tries: vec![], spent: vec![] })
    }

    /// The most tries that share rho for a packet, but for those that gaps and drift add.
    pub fn most_shares(config: &Config) -> usize {
        let stride = if config.schedule == Schedule::Counter { config.layout.blocks() } else { 1 };
        counter::offsets(config, 0, stride).len() + config.look_back as usize
    }

    /// The key and V at a count or a slot's number. Past the end of a list they are its last.
    fn sts(&self, place: u128, config: &Config) -> (Key, u128) {
        match &self.source {
            Source::Counter(_) => (config.key, place),
            Source::List(_, entries) => entries[(place as usize).min(entries.len() - 1)].0,
            Source::Slots(slots) => slots.ladder.sts(slots.ladder.session().slot(place as u64)),
        }
    }

    fn next(&self) -> u128 {
        match &self.source {
            Source::Counter(counter) | Source::List(counter, _) => counter.next(),
            Source::Slots(slots) => slots.next().into(),
        }
    }

    pub fn next_v(&self, config: &Config) -> u128 {
        self.sts(self.next(), config).1
    }

    fn time_us(&self, position: f64) -> f64 {
        (position + self.lost_samples) / self.rate_hz * 1e6
    }

    /// Allows for a break, once every packet before it has been settled.
    pub fn interrupt(&mut self, lost_samples: u64, config: &Config) {
        self.lost_samples += lost_samples as f64;
        if let Source::Counter(counter) | Source::List(counter, _) = &mut self.source {
            let packet_samples = config.packet_samples() as f64 * self.rate_hz / SAMPLE_RATE_HZ;
            counter.hide((lost_samples as f64 / packet_samples) as u64 + 1);
        }
    }

    /// Gives up the tries that gaps and drift add, which the configuration was checked without.
    pub fn narrow(&mut self) {
        match &mut self.source {
            Source::Counter(counter) | Source::List(counter, _) => counter.forget_hidden(),
            Source::Slots(_) => self.wide = false,
        }
    }

    /// What to try on the packet whose RMARKER is near `position`, likeliest first. Never empty.
    pub fn tries(&mut self, position: f64, config: &Config) -> Vec<Try> {
        let repeat = |(key, v)| Try { key, v, refusal: Some(Refusal::RepeatedSts), place: None };
        let at = |(place, is_fresh): (u128, bool)| {
            let (key, v) = self.sts(place, config);
            let refusal =
                if is_fresh { config.standing_refusal() } else { Some(Refusal::RepeatedSts) };
            Try { key, v, refusal, place: Some(place) }
        };
        let mut tries: Vec<_> = match &self.source {
            Source::Counter(counter) => counter.tries(config).into_iter().map(at).collect(),
            Source::List(counter, entries) => (counter.tries(config).into_iter())
                .filter_map(|(place, is_fresh)| {
                    let (_, is_unshared) = entries.get(place as usize)?;
                    Some(at((place, is_fresh && *is_unshared)))
                })
                .collect(),
            Source::Slots(slots) => (slots.tries(self.time_us(position), self.wide, config).iter())
                .map(|&(slot, is_fresh)| match is_fresh {
                    true => at((slot.into(), true)),
                    false => repeat(self.sts(slot.into(), config)),
                })
                .collect(),
        };
        tries.extend(self.spent.iter().rev().copied().map(repeat));
        if tries.is_empty() {
            tries.push(repeat(self.sts(self.next(), config)));
        }
        let mut seen = std::collections::HashSet::new();
        tries.retain(|it| seen.insert((it.key.expose(), it.v)));
        self.tries.clone_from(&tries);
        tries
    }

    /// Moves on for `packet`, and records in it where it stands in the schedule.
    pub fn settle(&mut self, packet: &mut FloatPacket, config: &Config) {
        let is_matched = |it: &&Try| (it.key, it.v) == (packet.key, packet.v);
        let matched = packet.first_path().and(self.tries.iter().find(is_matched).copied());
        let place = matched.and_then(|it| it.place);
        let has_sts = packet.outcome != Err(Refusal::NoSts);
        let time_us = packet.strongest_path.map(|position| self.time_us(position));
        let mut own = place.unwrap_or(self.next());
        match (&mut self.source, place, time_us) {
            (Source::Counter(counter) | Source::List(counter, _), Some(place), _) => {
                let skipped = counter.follow(place, config);
                (packet.skipped_blocks, packet.looked_back) =
                    (skipped.unwrap_or(0), skipped.is_none());
            }
            (Source::Counter(counter) | Source::List(counter, _), ..) if has_sts => {
                counter.miss(config)
            }
            (Source::Slots(slots), _, Some(time_us)) => {
                match place {
                    Some(slot) => slots.follow(time_us, slot as u64, config),
                    None => own = slots.miss(time_us, has_sts).into(),
                }
                packet.slot = Some(slots.ladder.session().slot(own as u64));
            }
            _ => {}
        }
        if let Source::List(_, entries) = &self.source {
            packet.skipped_blocks = 0;
            packet.entry = Some(own as usize).filter(|&entry| has_sts && entry < entries.len());
            if packet.entry.is_none() && packet.outcome == Err(Refusal::NoPathValidated) {
                packet.outcome = Err(Refusal::NoKey);
            }
        }
        if matched.is_none() {
            (packet.key, packet.v) = self.sts(own, config);
        } else if place.is_some() {
            self.remember((packet.key, packet.v));
        }
        self.wide = true;
    }

    fn remember(&mut self, sts: (Key, u128)) {
        if self.spent.len() == 2 * REMEMBERED {
            self.spent.remove(REMEMBERED);
        }
        self.spent.push(sts);
    }
}
