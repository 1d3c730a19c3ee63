//! Takes a recording to the receiver: centred on the channel, and with each break declared.

use std::ops::Range;
use std::sync::mpsc;

use firstpath_model::phy::Iq;
use firstpath_model::receiver::{self, Config, Event, Receiver};

use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;

/// Small enough to stay in the cache from the read to the search.
const BLOCK_SAMPLES: u64 = 1 << 14;
/// How many blocks a second thread may read ahead of the receiver.
const BLOCKS_AHEAD: usize = 16;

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
        reader: &mut Reader,
        places: Range<u64>,
        mut sink: impl FnMut(&[Iq], Option<u64>) -> Result<()>,
    ) -> Result<()> {
        let (mut place, end) = (places.start, places.end.min(reader.samples()));
        let mut block = Vec::new();
        reader.seek(place.min(end))?;
        while place < end {
            let next = reader.segments().partition_point(|segment| segment.start <= place);
            let segment = reader.segments()[next - 1];
            let stop = reader.segments().get(next).map_or(end, |next| next.start.min(end));
            reader.read(&mut block, BLOCK_SAMPLES.min(stop - place) as usize)?;
            if self.swap_iq {
                block.iter_mut().for_each(|sample| *sample = Iq::new(sample.im, sample.re));
            }
            let cycles = self.offsets_hz[next - 1] / reader.sample_rate_hz();
            if cycles != 0.0 {
                receiver::retune(&mut block, place - segment.start, cycles);
            }
            let is_break = place == segment.start && place > places.start;
            sink(&block, is_break.then_some(segment.lost_samples))?;
            place += block.len() as u64;
        }
        Ok(())
    }

    /// The same, with the reading on a thread of its own if more than one may be used.
    fn read_ahead(
        &self,
        reader: &mut Reader,
        places: Range<u64>,
        mut sink: impl FnMut(&[Iq], Option<u64>) -> Result<()>,
    ) -> Result<()> {
        if rayon::current_num_threads() == 1 {
            return self.read(reader, places, sink);
        }
        let (sender, blocks) = mpsc::sync_channel(BLOCKS_AHEAD);
        std::thread::scope(|scope| {
            let reading = scope.spawn(move || {
                // Only an error in `sink` hangs up, and that is the one to be reported.
                let hung_up = |_| Error::new("the receiver has stopped", "see its own error");
                self.read(reader, places, |block, lost| {
                    sender.send((block.to_vec(), lost)).map_err(hung_up)
                })
            });
            blocks.into_iter().try_for_each(|(block, lost)| sink(&block, lost))?;
            reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Plays `places` to `receiver`, and gives `sink` each block with what it led to.
    pub fn play(
        &self,
        reader: &mut Reader,
        places: Range<u64>,
        receiver: &mut Receiver,
        mut sink: impl FnMut(&[Iq], Vec<Event>),
    ) -> Result<()> {
        self.read_ahead(reader, places, |block, lost| {
            let mut events = lost.map(|samples| receiver.interrupt(samples)).unwrap_or_default();
            events.extend(receiver.push(block)?);
            sink(block, events);
            Ok(())
        })
    }
}
