//! Why no preamble was found: the rate, the code, the tuning, or I and Q.

use std::ops::Range;

use firstpath_model::SAMPLE_RATE_HZ;
use firstpath_model::phy::{Iq, Preamble};
use firstpath_model::receiver::{self, Config, Event, Misfit};

use super::{Clues, Doctor, Feed, Summary, advice};
use crate::formats::input::Result;

/// Tried besides half and twice the given rate.
const USUAL_RATES_HZ: [f64; 4] = [499.2e6, 998.4e6, 1e9, 1996.8e6];

impl Doctor<'_> {
    /// Looks for another rate, code or tuning, or for packets once I and Q are swapped.
    pub(super) fn preamble(&mut self, clues: &Clues) -> Result<Option<String>> {
        let (config, rate_hz) = (self.config, self.reader.sample_rate_hz());
        let stretch = self.stretch_samples();
        let stretches: Vec<_> = match self.packets.iter().find_map(|packet| packet.strongest_path) {
            Some(rmarker) => {
                let preamble = config.preamble.rmarker_samples() as f64 * rate_hz / SAMPLE_RATE_HZ;
                let start = (rmarker - preamble) as u64;
                Vec::from_iter(Some(start..(rmarker as u64).min(start + stretch)))
            }
            // SYNC comes before the loudest place, which is often in the STS or the payload.
            None => {
                let later = clues.loudest_position.saturating_sub(stretch * 3 / 4);
                let starts = [Some(0), (later > 0).then_some(later)].into_iter().flatten();
                starts.map(|start| start..start + stretch).collect()
            }
        };
        for places in stretches {
            if self.packets.is_empty() && clues.missing_sfds == 0 && !self.reader.is_real() {
                let found = self.replay(places.clone(), &self.feed.swapped(), config.clone())?;
                if found.iter().any(|packet| packet.clock_ppm == packet.carrier_ppm) {
                    return Ok(Some(advice::swap(self.feed.swap_iq, None, config)));
                }
            }
            let cause = if self.reader.is_real() {
                self.real_misfit(places)?
            } else if let Some(rate) = self.rate(places.start)? {
                Some(rate)
            } else {
                self.misfit(places)?
            };
            if cause.is_some() {
                return Ok(cause);
            }
        }
        Ok(None)
    }

    /// Another rate, at which an STS matches.
    fn rate(&mut self, start: u64) -> Result<Option<String>> {
        let given_hz = self.reader.sample_rate_hz();
        let mut rates = [&USUAL_RATES_HZ[..], &[given_hz / 2.0, given_hz * 2.0]].concat();
        rates.retain(|&rate_hz| rate_hz != given_hz);
        for rate_hz in rates {
            let mut feed = self.feed.clone();
            feed.offsets_hz.iter_mut().for_each(|hz| *hz *= given_hz / rate_hz);
            if self.hears(start, &feed, (self.config.clone(), rate_hz), sts_matches)? {
                return Ok(Some(advice::rate(rate_hz)));
            }
        }
        Ok(None)
    }

    /// Another code or tuning. At a wrong rate SYNC can resemble either, so it is tried out.
    fn misfit(&mut self, places: Range<u64>) -> Result<Option<String>> {
        let (mut config, mut feed) = (self.config.clone(), self.feed.clone());
        let (rate_hz, samples) = (self.reader.sample_rate_hz(), self.samples(places.clone())?);
        let advice = match receiver::misfit(&config, rate_hz, &samples)? {
            Some(Misfit::Code(code)) => {
                let (old, advice) = (&self.config.preamble, advice::code(&code));
                config.preamble = Preamble::new(code, old.sync_symbols(), old.sfd().clone())?;
                advice
            }
            Some(Misfit::Tuning(more_hz)) => {
                feed.offsets_hz.iter_mut().for_each(|hz| *hz += more_hz);
                advice::tuning(self.offset_hz(places.start) + more_hz, &config)
            }
            _ => return Ok(None),
        };
        let has_sfd = |event: &Event| match event {
            Event::Packet(packet) => packet.strongest_path.is_some(),
            Event::MissingSfd { found, .. } => found.is_some(),
            _ => false,
        };
        if self.hears(places.start, &feed, (config.clone(), rate_hz), sts_matches)? {
            return Ok(Some(advice));
        }
        // The key may be wrong too. An SFD is some evidence, unless the profile finds one as well.
        let likely = self.packets.iter().all(|packet| packet.strongest_path.is_none())
            && self.hears(places.start, &feed, (config, rate_hz), has_sfd)?;
        Ok(Some(match likely {
            true => format!("{advice} {}", advice::UNPROVEN),
            false => advice::POOR_FIT.into(),
        }))
    }

    /// What the receiver is given for `places`.
    pub(super) fn samples(&self, places: Range<u64>) -> Result<Vec<Iq>> {
        let mut samples = Vec::new();
        self.feed.read(self.reader, places, |block, _| {
            samples.extend(block);
            Ok(())
        })?;
        Ok(samples)
    }

    /// Whether the stretch from `start`, and a packet that begins in it, give a `wanted` event.
    pub(super) fn hears(
        &mut self,
        start: u64,
        feed: &Feed,
        (config, rate_hz): (Config, f64),
        wanted: impl Fn(&Event) -> bool,
    ) -> Result<bool> {
        let preamble = config.preamble.rmarker_samples() as f64 * rate_hz / SAMPLE_RATE_HZ;
        // V is that of the recording's first packet, so that one is included if it is near.
        let first = if start < self.stretch_samples() { 0 } else { start };
        let places = first..start + self.stretch_samples() * 3 / 2 + preamble as u64;
        let Ok(mut receiver) = feed.receiver(config, rate_hz) else { return Ok(false) };
        let mut heard = false;
        feed.play(self.reader, places, &mut receiver, |it| heard |= it.events.iter().any(&wanted))?;
        Ok(heard || receiver.finish().is_some_and(|last| wanted(&Event::Packet(last.into()))))
    }
}

pub(super) fn sts_matches(event: &Event) -> bool {
    matches!(event, Event::Packet(packet) if Summary::from(&**packet).is_understood())
}
