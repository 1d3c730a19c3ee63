//! Why no preamble was found in real samples: the channel, the rate or the code.

use std::ops::Range;

use firstpath_model::SAMPLE_RATE_HZ;
use firstpath_model::phy::{self, Preamble};
use firstpath_model::receiver;

use super::preamble::sts_matches;
use super::{Doctor, advice};
use crate::formats::input::Result;

/// The channels that radios commonly have.
const USUAL_CHANNELS: [u32; 2] = [5, 9];

impl Doctor<'_> {
    /// One change with which an STS in `places` matches.
    pub(super) fn real_misfit(&mut self, places: Range<u64>) -> Result<Option<String>> {
        let (given, given_hz) = (self.config, self.reader.sample_rate_hz());
        let mut changes = Vec::new();
        for channel in USUAL_CHANNELS {
            let mut config = given.clone();
            config.carrier_hz = phy::carrier_hz(channel)?;
            changes.push((config, given_hz, advice::channel(channel)));
        }
        for rate_hz in (2..=5).map(|times| f64::from(times) * SAMPLE_RATE_HZ) {
            changes.push((given.clone(), rate_hz, advice::rate(rate_hz)));
        }
        changes.retain(|(config, rate_hz, _)| (config, *rate_hz) != (given, given_hz));
        for (config, rate_hz, advice) in changes {
            // With some of them the channel lies on its image.
            let Ok(feed) = self.feed.mixed_down(self.reader, &config, rate_hz) else { continue };
            if self.hears(places.start, &feed, (config, rate_hz), sts_matches)? {
                return Ok(Some(advice));
            }
        }

        let samples = self.samples(places.clone())?;
        let found = receiver::best_code(given, given_hz / self.feed.stride() as f64, &samples)?;
        let Some(code) = found.filter(|code| code != given.preamble.code()) else {
            return Ok(None);
        };
        let (mut config, old, advice) = (given.clone(), &given.preamble, advice::code(&code));
        config.preamble = Preamble::new(code, old.sync_symbols(), old.sfd().clone())?;
        let matches = self.hears(places.start, self.feed, (config, given_hz), sts_matches)?;
        Ok(Some(if matches { advice } else { advice::POOR_REAL_FIT.into() }))
    }
}
