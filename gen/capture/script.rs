//! Which packets a synthetic recording has, and when: FiRa's rounds, missing packets and replays.

use firstpath_model::fira::{Ladder, Slot};
use firstpath_model::phy::{PacketType, Payload};
use firstpath_model::receiver::{Config, Schedule};
use firstpath_model::sts::{self, Key};
use firstpath_model::{Invalid, SAMPLE_RATE_HZ};
use firstpath_sim::recordings::{Scene, Sent};

use super::MadePacket;
use super::make::MAX_PACKETS;

/// More than a scene needs after a packet for its echoes, at the core's rate.
const ECHO_SAMPLES: usize = 4200;
const CONTROLLER: u16 = 0;
const CONTROLEE: u16 = 1;
/// A round of deferred double-sided ranging, slot by slot. A frame with no STS has its sender.
const ROUND: [Option<u16>; 6] =
    [Some(CONTROLLER), None, None, None, Some(CONTROLLER), Some(CONTROLEE)];
/// A vendor's payload IE with FiRa's OUI and no message.
const EMPTY_MESSAGE: [u8; 5] = [0x03, 0x90, 0xff, 0x18, 0x5a];

/// What a recording has besides a plain run of packets. Packets count from 0, omitted ones included.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Script {
    /// This many rounds of a FiRa session, one in each block, in place of a number of packets.
    pub rounds: Option<u32>,
    /// Packets that are sent, but not heard.
    pub omit: Vec<u32>,
    /// Each packet whose STS is replaced, with the packet whose STS it gets.
    pub replay: Vec<(u32, u32)>,
    /// Record all of the time between a FiRa session's packets, in place of declaring gaps.
    pub continuous: bool,
}

/// One packet of a script.
struct Cue {
    /// How many were sent before it.
    index: u32,
    sts: (Key, u128),
    slot: Option<Slot>,
    /// If it has no STS, its frame without the FCS.
    frame: Option<Vec<u8>>,
}

/// What a script adds to its scene.
#[derive(Default)]
pub(super) struct Cast {
    /// The first sample after each gap, and how many have been left out by then.
    pub gaps: Vec<(u64, u64)>,
    slots: Vec<Option<Slot>>,
}

impl Cast {
    /// For a first path that peaks `delay_samples` into the response.
    pub fn packets(&self, scene: &Scene, delay_samples: f64) -> Vec<MadePacket> {
        let packet = |index: u32| {
            let rmarker = scene.rmarker(index, delay_samples);
            let before = &self.gaps[..self.gaps.partition_point(|gap| (gap.0 as f64) < rmarker)];
            let (sp, payload) = (scene.schedule.get(index as usize))
                .map_or((scene.config.format.sp, &scene.payload), |sent| (sent.sp, &sent.payload));
            MadePacket {
                rmarker,
                time_s: (rmarker + before.last().map_or(0, |gap| gap.1) as f64) / scene.rate_hz,
                slot: self.slots.get(index as usize).copied().flatten(),
                psdu: sp.has_payload().then(|| payload.psdu.clone()),
            }
        };
        (0..scene.packets).map(packet).collect()
    }
}

impl Script {
    /// Lays the packets out in `scene`. With `own_frames`, those with no STS carry its payload too.
    pub(super) fn stage(&self, scene: &mut Scene, own_frames: bool) -> Result<Cast, Invalid> {
        let (config, mut cast) = (&scene.config, Cast::default());
        if *self == Self::default() && config.schedule == Schedule::Counter {
            return Ok(cast);
        }
        let (ratio, mut lost, mut free) = (scene.rate_hz / SAMPLE_RATE_HZ, 0, 0.0);
        for Cue { index, sts: (key, v), slot, frame } in self.cues(config, scene.packets)? {
            let mut format = config.format;
            format.sp = if frame.is_some() { PacketType::Sp0 } else { format.sp };
            let frame =
                frame.filter(|_| !own_frames).map(|it| Payload::new(format.fcs.append(&it)));
            let payload = frame.unwrap_or_else(|| scene.payload.clone());
            let samples = format.packet_samples(&config.preamble, &config.layout, &payload)?;
            let length = (samples + samples / 4096 + ECHO_SAMPLES) as f64;

            let mut start = scene.start_samples + f64::from(index) * (length + scene.pause_samples);
            if let (Schedule::Fira(session), Some(slot)) = (&config.schedule, slot) {
                let start_us = |slot| session.start_us(session.number(slot));
                let sent_s = (start_us(slot) - start_us(session.first)) * 1e-6;
                let elapsed = sent_s * SAMPLE_RATE_HZ / (1.0 + scene.clock_ppm * 1e-6);
                start = scene.start_samples + elapsed - lost as f64 / ratio;
                if start < free {
                    let cause = format!("packet {index} would start before the one before it ends");
                    return Err(Invalid::new(
                        "slot_us",
                        cause,
                        "give the profile a longer `slot_us`",
                    ));
                }
                let quiet = free + scene.pause_samples;
                let spare = ((start - scene.start_samples - quiet) * ratio) as u64;
                if spare > 0 && !self.continuous {
                    (lost, start) = (lost + spare, start - spare as f64 / ratio);
                    cast.gaps.push((((quiet * ratio) as u64).max(1), lost));
                }
            }
            free = start + length;
            let mut sent = Sent::new(start, key, v);
            (sent.sp, sent.payload) = (format.sp, payload);
            scene.schedule.push(sent);
            cast.slots.push(slot);
        }
        scene.packets = scene.schedule.len() as u32;
        Ok(cast)
    }

    /// The packets that are heard, of `packets` or of the rounds.
    fn cues(&self, config: &Config, packets: u32) -> Result<Vec<Cue>, Invalid> {
        let plain = |index, sts| Cue { index, sts, slot: None, frame: None };
        let mut cues: Vec<_> = match (&config.schedule, config.ladder()?) {
            (_, Some(ladder)) => self.rounds(&ladder, packets)?,
            _ if self.rounds.is_some() || self.continuous => {
                let cause = "`--rounds` and `--continuous` are for a FiRa session";
                return Err(Invalid::new(
                    "rounds",
                    cause,
                    "give a `--profile` with a `[fira]` table",
                ));
            }
            (Schedule::List(entries), _) => {
                Invalid::check_range("--packets", packets as usize, 0..=entries.len())?;
                (0..packets).zip(entries).map(|(index, &sts)| plain(index, sts)).collect()
            }
            _ => {
                let v = |index| sts::advance(config.v, index * config.layout.blocks());
                (0..packets).map(|index| plain(index, (config.key, v(index)))).collect()
            }
        };
        let sent = cues.len() as u32;
        let check = |flag, index: u32| {
            let cause = format!("`{flag}` names packet {index}, and {sent} are sent");
            let remedy = "count packets from 0, or send more";
            (index < sent)
                .then_some(index as usize)
                .ok_or_else(|| Invalid::new(flag, cause, remedy))
        };
        for &(to, from) in &self.replay {
            let (to, from) = (check("--replay", to)?, check("--replay", from)?);
            if from >= to || cues[from].frame.is_some() {
                let cause = format!("packet {to} cannot replay packet {from}");
                return Err(Invalid::new(
                    "--replay",
                    cause,
                    "name an earlier packet that has an STS",
                ));
            }
            (cues[to].sts, cues[to].frame) = (cues[from].sts, None);
        }
        self.omit.iter().try_for_each(|&index| check("--omit", index).map(drop))?;
        cues.retain(|cue| !self.omit.contains(&cue.index));
        Ok(cues)
    }

    /// From the session's `first` on, in the same round of each block.
    fn rounds(&self, ladder: &Ladder, packets: u32) -> Result<Vec<Cue>, Invalid> {
        let (session, first) = (ladder.session(), ladder.session().first);
        let most = MAX_PACKETS / ROUND.len() as u32;
        Invalid::check_range("--rounds", self.rounds.unwrap_or(0), 0..=most)?;
        let blocks = (first.block..).take(self.rounds.unwrap_or(packets) as usize);
        // A recording may start in a slot that this round leaves empty.
        let in_block = |block| {
            let slots = (0..ROUND.len() as u32)
                .chain(Some(first.slot).filter(|&it| it as usize >= ROUND.len()));
            slots.map(move |slot| Slot { block, slot, ..first })
        };
        let is_sent = |slot: &Slot| {
            let exists = session.check(Slot { block: 0, ..*slot }).is_ok();
            *slot == first || *slot > first && (slot.slot as usize) < ROUND.len() && exists
        };
        let slots = blocks.flat_map(in_block).filter(is_sent);
        let slots = slots.take(self.rounds.map_or(packets as usize, |_| usize::MAX));
        let cue = |(slot, index): (Slot, u32)| {
            let sender = ROUND.get(slot.slot as usize).copied().flatten();
            let seal =
                |sender| ladder.seal(slot, sender, CONTROLLER + CONTROLEE - sender, &EMPTY_MESSAGE);
            Ok(Cue {
                index,
                sts: ladder.sts(slot),
                slot: Some(slot),
                frame: sender.map(seal).transpose()?,
            })
        };
        slots.zip(0..).map(cue).collect()
    }
}
