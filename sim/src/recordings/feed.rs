//! Takes a recording to the receiver: centred on the channel, and with each break declared.

use std::ops::Range;

use firstpath_model::phy::Iq;
use firstpath_model::receiver::{self, Config};

use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;

/// Small enough to stay in the cache from the read to the search.
pub(super) const BLOCK_SAMPLES: u64 = 1 << 14;

#[derive(Clone)]
pub(super) struct Feed {
    pub swap_iq: bool,
    /// How far above the channel the recorder was tuned, in each segment.
    pub offsets_hz: Vec<f64>,
}

impl Feed {
    /// With a note if a segment's frequency had to be ignored.
    pub fn new(reader: &Reader, config: &Config, swap_iq: bool) -> Result<(Self, Option<String>)> {
        let (centre_mhz, mut note) = (config.carrier_hz / 1e6, None);
        let mut offsets_hz = Vec::new();
        for segment in reader.segments() {
            // Some tools write 0 for a recording at baseband.
            let tuned_hz = segment.frequency_hz.filter(|&hz| hz != 0.0);
            let offset_hz = tuned_hz.map_or(0.0, |hz| hz - config.carrier_hz);
            let within = offset_hz.abs() < reader.sample_rate_hz() / 2.0;
            offsets_hz.push(if within { offset_hz } else { 0.0 });
            let Some(hz) = tuned_hz.filter(|_| !within) else { continue };
            let cause = format!(
                "a recorder tuned to {} MHz cannot hear the profile's channel, at {centre_mhz} MHz",
                hz / 1e6
            );
            if reader.given_frequency_hz().is_some() {
                let remedy = "give `--frequency` in hertz, such as 7.9972e9, and check `channel`";
                return Err(Error::new(cause, remedy));
            }
            note.get_or_insert(format!(
                "`core:frequency` was ignored, as {cause}. The samples were taken as centred on \
                 the channel. Check `channel`."
            ));
        }
        Ok((Self { swap_iq, offsets_hz }, note))
    }

    pub fn retunes(&self) -> bool {
        self.offsets_hz.iter().any(|&hz| hz != 0.0)
    }

    /// The same for a recorder that was on the channel's centre after all.
    pub fn centred(&self) -> Self {
        Self { swap_iq: self.swap_iq, offsets_hz: vec![0.0; self.offsets_hz.len()] }
    }

    /// Gives `sink` the samples in `places` a block at a time. With the first block after a break
    /// comes the number of samples lost.
    pub fn read(
        &self,
        reader: &Reader,
        places: Range<u64>,
        mut sink: impl FnMut(&[Iq], Option<u64>) -> Result<()>,
    ) -> Result<()> {
        let (mut place, end) = (places.start, places.end.min(reader.samples()));
        let mut buffers = Buffers::default();
        while place < end {
            let (segment, stop) = reader.segment_at(place);
            let stop = stop.min(end).min(place + BLOCK_SAMPLES);
            let is_break = place == segment.start && place > places.start;
            let block = self.block(reader, place..stop, &mut buffers)?;
            sink(block, is_break.then_some(segment.lost_samples))?;
            place = stop;
        }
        Ok(())
    }

    /// The samples at `places`, which are in the recording. Each segment's are centred on the channel.
    pub fn block<'a>(
        &self,
        reader: &Reader,
        places: Range<u64>,
        Buffers { bytes, samples }: &'a mut Buffers,
    ) -> Result<&'a [Iq]> {
        reader.read_at(places.start, (places.end - places.start) as usize, bytes, samples)?;
        if self.swap_iq {
            samples.iter_mut().for_each(|sample| *sample = Iq::new(sample.im, sample.re));
        }
        let (mut place, mut rest) = (places.start, &mut samples[..]);
        while !rest.is_empty() {
            let index = reader.segment_index(place);
            let (segment, stop) = reader.segment_at(place);
            let (part, later) = rest.split_at_mut((stop.min(places.end) - place) as usize);
            let cycles = self.offsets_hz[index] / reader.sample_rate_hz();
            if cycles != 0.0 {
                receiver::retune(part, place - segment.start, cycles);
            }
            (place, rest) = (stop, later);
        }
        Ok(samples)
    }
}

/// What one thread reads into.
#[derive(Default)]
pub(super) struct Buffers {
    bytes: Vec<u8>,
    samples: Vec<Iq>,
}

/// The sum of the sizes of some of a block's samples.
pub(super) fn level(block: &[Iq]) -> f32 {
    // A stride that shares no factor with the pulses' spacing.
    block.iter().step_by(31).map(Iq::l1_norm).sum()
}
