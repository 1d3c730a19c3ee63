//! Takes a recording to the receiver: centred on the channel, and with each break declared.

use std::ops::Range;
use std::sync::Arc;

use firstpath_model::Invalid;
use firstpath_model::phy::Iq;
use firstpath_model::radio::RadioParams;
use firstpath_model::receiver::{self, Config, Event, FloatReceiver};

use super::real::{self, Downconverter};
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;

/// Small enough to stay in the cache from the read to the search.
pub(super) const BLOCK_SAMPLES: u64 = 1 << 14;

#[derive(Clone)]
pub(super) struct Feed {
    pub swap_iq: bool,
    /// How far above the channel the recorder was tuned, in each segment. For real samples it is
    /// the frequency that an analogue mixer took to 0, which is the same in all.
    pub offsets_hz: Vec<f64>,
    /// Without one, real samples come as the file has them.
    downconverter: Option<Arc<Downconverter>>,
}

impl Feed {
    /// With a note if a segment's frequency had to be ignored.
    pub fn new(reader: &Reader, config: &Config, swap_iq: bool) -> Result<(Self, Option<String>)> {
        if reader.is_real() {
            return Self::of_real(reader, config, swap_iq);
        }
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
        Ok((Self { swap_iq, offsets_hz, downconverter: None }, note))
    }

    fn of_real(reader: &Reader, config: &Config, swap_iq: bool) -> Result<(Self, Option<String>)> {
        if swap_iq {
            let remedy = "leave `--swap-iq` out: a band that aliasing mirrors comes out right";
            let cause = "real samples have no I and Q to swap";
            return Err(Error::in_file(reader.data_path(), cause, remedy));
        }
        let (zero_hz, note) = real::mixer_hz(reader, config.carrier_hz);
        let offsets_hz = vec![zero_hz; reader.segments().len()];
        Ok((Self { swap_iq, offsets_hz, downconverter: None }, note))
    }

    /// The same for the floating-point receiver, with the recording taken to be at `rate_hz`. Real
    /// samples then come as I and Q.
    pub fn mixed_down(&self, reader: &Reader, config: &Config, rate_hz: f64) -> Result<Self> {
        let new = || Downconverter::new(reader, config, rate_hz, self.offsets_hz[0]).map(Arc::new);
        Ok(Self { downconverter: reader.is_real().then(new).transpose()?, ..self.clone() })
    }

    pub fn downconverter(&self) -> Option<&Downconverter> {
        self.downconverter.as_deref()
    }

    /// The recording's samples for each that is given.
    pub fn stride(&self) -> u64 {
        self.downconverter().map_or(1, |it| it.stride)
    }

    /// No sample that is given depends on one in the file that is later by more than this.
    pub fn look_ahead_ns(&self) -> f64 {
        self.downconverter().map_or(0.0, Downconverter::look_ahead_ns)
    }

    /// A receiver for these samples, whose headrooms hold for the recording's own.
    pub fn receiver(&self, mut config: Config, rate_hz: f64) -> Result<FloatReceiver, Invalid> {
        // The look-ahead must not turn a rise that is refused into one that is not.
        if config.rise_ns >= *RadioParams::RISE_NS.start() {
            config.rise_ns += self.look_ahead_ns();
        }
        FloatReceiver::new(config, rate_hz / self.stride() as f64)
    }

    /// Puts what that receiver found in the recording's own terms.
    pub fn restore(&self, mut event: Event) -> Event {
        let scale = |position: &mut f64| *position *= self.stride() as f64;
        match &mut event {
            Event::Packet(packet) => {
                packet.strongest_path.iter_mut().for_each(scale);
                packet.candidates.iter_mut().for_each(|it| scale(&mut it.position));
                packet.response.iter_mut().for_each(|point| scale(&mut point.0));
                packet.observed_rise_ns.iter_mut().for_each(|ns| *ns -= self.look_ahead_ns());
            }
            Event::MissingSfd { position, .. } => scale(position),
            _ => {}
        }
        event
    }

    pub fn swapped(&self) -> Self {
        Self { swap_iq: !self.swap_iq, ..self.clone() }
    }

    pub fn retunes(&self) -> bool {
        self.offsets_hz.iter().any(|&hz| hz != 0.0)
    }

    /// The same for a recorder that was on the channel's centre after all, or that had no mixer.
    /// It is not [mixed down](Self::mixed_down).
    pub fn centred(&self) -> Self {
        let offsets_hz = vec![0.0; self.offsets_hz.len()];
        Self { swap_iq: self.swap_iq, offsets_hz, downconverter: None }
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
            let stop = stop.min(end).min(place + BLOCK_SAMPLES * self.stride());
            let is_break = place == segment.start && place > places.start;
            let block = self.block(reader, place..stop, &mut buffers)?;
            sink(block, is_break.then_some(segment.lost_samples))?;
            place = stop;
        }
        Ok(())
    }

    /// The samples at `places`, which are in the recording, a [stride](Self::stride) apart. Each
    /// segment's are centred on the channel, unless they are real and not mixed down.
    pub fn block<'a>(
        &self,
        reader: &Reader,
        places: Range<u64>,
        Buffers { bytes, real, samples }: &'a mut Buffers,
    ) -> Result<&'a [Iq]> {
        if let Some(downconverter) = self.downconverter() {
            samples.clear();
            let mut place = places.start;
            while place < places.end {
                let stop = reader.segment_at(place).1.min(places.end);
                downconverter.mix(reader, place..stop, (bytes, real), samples)?;
                place += (stop - place).next_multiple_of(self.stride());
            }
            return Ok(samples);
        }
        reader.read_at(places.start, (places.end - places.start) as usize, bytes, samples)?;
        if reader.is_real() {
            return Ok(samples);
        }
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
    real: Vec<Iq>,
    samples: Vec<Iq>,
}

/// The sum of the sizes of some of a block's samples.
pub(super) fn level(block: &[Iq]) -> f32 {
    // A stride that shares no factor with the pulses' spacing.
    block.iter().step_by(31).map(Iq::l1_norm).sum()
}
