//! Says what may be wrong with a recording or a profile. A hint is given only once it has been tried
//! on the samples and has worked. Nothing here leads to a timestamp.

mod advice;
mod clues;
mod counter;
mod preamble;
mod real;
mod session;

pub(super) use clues::Clues;

use std::ops::Range;

use firstpath_model::SAMPLE_RATE_HZ;
use firstpath_model::phy::Preamble;
use firstpath_model::receiver::{Config, Event, Refusal, Schedule};

use super::feed::Feed;
use super::{Scan, Summary};
use crate::formats::input::Result;
use crate::formats::sigmf::Reader;

/// How much is looked at again when there is no packet: this around the loudest place, and this at
/// the start.
const STRETCH_SAMPLES: u64 = 1 << 21;
/// How many refused packets are tried with other values of V.
const PROBED_PACKETS: usize = 5;

const NOTHING_FITS: &str = "No other preamble code fits, no other tuning does, and I and Q do not \
    seem swapped. Check the sample rate, the sample type and its byte order, and `code` together with \
    the recorder's tuning.";

const NOTHING_REAL_FITS: &str = "No other preamble code fits, and no STS matches on channel 5 or 9, or \
    at another usual rate. Check `channel`, the sample rate, the sample type and its byte order, and \
    that the samples are real and not I and Q in turn. After an analogue mixer, give `--frequency`.";

#[derive(Default)]
pub(super) struct Findings {
    pub notes: Vec<String>,
    /// Whether one of them says why an STS did not match.
    pub explained: bool,
}

pub(super) fn diagnose(
    Scan { packets, frames, .. }: &Scan,
    clues: &Clues,
    reader: &mut Reader,
    config: &Config,
    feed: &Feed,
) -> Result<Findings> {
    let mut doctor = Doctor { packets, reader, config, feed };
    let is_other = |name: &&str| name.parse().as_ref() != Ok(config.preamble.sfd());
    let other_sfd = clues.other_sfd.filter(is_other);
    let missing_sfd = clues.first_missing_sfd.map(|position| {
        format!(
            "SYNC without the profile's SFD was seen {} time(s), first before sample \
             {position:.0}. {}",
            clues.missing_sfds,
            advice::sfd(other_sfd, config)
        )
    });
    let none_understood = !packets.iter().any(Summary::is_understood);
    if none_understood && other_sfd.is_some() {
        return Ok(Findings { notes: Vec::from_iter(missing_sfd), explained: true });
    }
    let mut cause = doctor.swap()?;
    if cause.is_none() && none_understood {
        cause = doctor.sfd()?;
    }
    let counter = match config.ladder()? {
        Some(ladder) => doctor.session(&ladder, frames)?,
        None if config.schedule == Schedule::Counter => doctor.counter()?,
        None => doctor.list()?,
    };
    if cause.is_none() && counter.is_none() && none_understood {
        cause = doctor.preamble(clues)?;
        if cause.is_some() {
            return Ok(Findings { notes: Vec::from_iter(cause), explained: true });
        }
    }

    let explained = cause.is_some() || counter.is_some();
    let odd = packets.iter().find(|packet| packet.clock_ppm != packet.carrier_ppm).map(|odd| {
        format!(
            "A sender's carrier is off by {:+.1} ppm, but its chips by {:+.1} ppm. Check \
             `channel`, the sample rate and the recorder's tuning, which `--frequency` gives.",
            odd.carrier_ppm, odd.clock_ppm
        )
    });
    let mut notes: Vec<_> = [missing_sfd, cause.or(odd), counter].into_iter().flatten().collect();
    if packets.is_empty() && notes.is_empty() {
        let note = match (clues.loudest_level == 0.0, doctor.reader.is_real()) {
            (true, false) => "The recording seems to hold only zeros.",
            (true, true) => "The recording seems to hold only zeros, or a converter's offsets.",
            (false, false) => NOTHING_FITS,
            (false, true) => NOTHING_REAL_FITS,
        };
        notes.push(note.into());
    }
    Ok(Findings { notes, explained })
}

/// Plays parts of the recording again, with one thing changed.
struct Doctor<'a> {
    packets: &'a [Summary],
    reader: &'a mut Reader,
    config: &'a Config,
    feed: &'a Feed,
}

impl Doctor<'_> {
    fn replay(&mut self, places: Range<u64>, feed: &Feed, config: Config) -> Result<Vec<Summary>> {
        // A change may put rho out of reach.
        let Ok(mut receiver) = feed.receiver(config, self.reader.sample_rate_hz()) else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        feed.play(self.reader, places, &mut receiver, |stretch| {
            found.extend(stretch.events.iter().filter_map(|event| match event {
                Event::Packet(packet) => Some(Summary::from(&**packet)),
                _ => None,
            }));
        })?;
        Ok(found)
    }

    /// What `packet` gives alone, with the configuration as `change` leaves it.
    fn again(
        &mut self,
        packet: &Summary,
        feed: &Feed,
        change: impl FnOnce(&mut Config),
    ) -> Result<Option<Summary>> {
        let mut config = self.config.clone();
        (config.v, config.look_back, config.resync_packets) = (packet.v, 0, 0);
        match &mut config.schedule {
            Schedule::Fira(session) => session.first = packet.slot.unwrap_or(session.first),
            Schedule::List(entries) => *entries = vec![(packet.key, packet.v)],
            _ => {}
        }
        change(&mut config);
        let Some(rmarker) = packet.strongest_path else { return Ok(None) };
        // With room for an SFD that was taken to end too soon.
        let Config { preamble, layout, .. } = self.config;
        let sts = layout.segments() as usize * layout.segment_stride_samples();
        let body = self.config.longest_packet_samples() - preamble.rmarker_samples();
        let after = body + 36 * preamble.code().symbol_samples();
        let ratio = self.reader.sample_rate_hz() / SAMPLE_RATE_HZ;
        let start = rmarker - (preamble.rmarker_samples() + 1024) as f64 * ratio;
        // An earlier packet would take this one's V.
        let ends = self.packets.iter().filter_map(|it| {
            let sts = if it.rmarker == Err(Refusal::NoSts) { 0 } else { sts };
            Some(it.strongest_path? + sts as f64 * ratio).filter(|&end| end < rmarker)
        });
        let start = ends.fold(start, f64::max) as u64;
        let found = self.replay(start..(rmarker + after as f64 * ratio) as u64, feed, config)?;
        // Another SFD moves RMARKER, but by less than its own length.
        let within = (36 * preamble.code().symbol_samples()) as f64 * ratio;
        let same = |at: f64| (start as f64 + at - rmarker).abs() < within;
        Ok(found.first().filter(|it| it.strongest_path.is_some_and(same)).copied())
    }

    /// [`STRETCH_SAMPLES`] of what the receiver is given.
    fn stretch_samples(&self) -> u64 {
        STRETCH_SAMPLES * self.feed.stride()
    }

    /// How far above the channel the recorder is taken to be at `place`.
    fn offset_hz(&self, place: u64) -> f64 {
        self.feed.offsets_hz[self.reader.segments().partition_point(|it| it.start <= place) - 1]
    }

    fn swap(&mut self) -> Result<Option<String>> {
        let suspect = self.packets.iter().find(|packet| packet.iq_seem_swapped);
        let unmatched = self.packets.first().filter(|first| !first.is_understood());
        let Some(packet) = suspect.or(unmatched).filter(|_| !self.reader.is_real()) else {
            return Ok(None);
        };
        let mended = self.again(packet, &self.feed.swapped(), |_| ())?.is_some_and(|swapped| {
            let agree = swapped.clock_ppm == swapped.carrier_ppm;
            agree && (suspect.is_some() || swapped.is_understood())
        });
        // A path on the edge of detection may match on a second try, swapped or not.
        let by_luck = suspect.is_none()
            && mended
            && self.again(packet, self.feed, |_| ())?.is_some_and(|it| it.is_understood());
        // A swap only changes the sign of the carrier's offset, and so can the recorder's tuning.
        let tuning = suspect.map(|it| {
            let more_hz = (it.clock_ppm - it.carrier_ppm) * 1e-6 * self.config.carrier_hz;
            self.offset_hz(it.strongest_path.unwrap_or(0.0) as u64) + more_hz
        });
        Ok((mended && !by_luck).then(|| advice::swap(self.feed.swap_iq, tuning, self.config)))
    }

    /// The start of one SFD can pass for all of another, and the wait for a long one can outlast the
    /// packet.
    fn sfd(&mut self) -> Result<Option<String>> {
        let Some(packet) = self.packets.first() else { return Ok(None) };
        let old = &self.config.preamble;
        for name in ["0", "1", "2", "3", "4", "decawave8"] {
            let new = Preamble::new(old.code().clone(), old.sync_symbols(), name.parse()?)?;
            if new == *old {
                continue;
            }
            let found = if packet.strongest_path.is_some() {
                self.again(packet, self.feed, |config| config.preamble = new)?
            } else {
                let mut config = self.config.clone();
                config.preamble = new;
                self.replay(0..self.stretch_samples(), self.feed, config)?.first().copied()
            };
            if found.is_some_and(|found| found.is_understood()) {
                return Ok(Some(advice::sfd(Some(name), self.config)));
            }
        }
        Ok(None)
    }
}
