//! Plays to the receiver only those parts of a recording in which a scout has seen something.
//!
//! What is played depends on the sightings alone, and so not on the number of threads.

use std::ops::Range;

use firstpath_model::receiver::{Event, FloatReceiver, Sighting};

use super::feed::{BLOCK_SAMPLES, Feed, level};
use super::scouts::Scouts;
use crate::formats::input::Result;
use crate::formats::sigmf::Reader;

/// The receiver can follow a tone and a scout cannot, so one is played for this many hops.
const TONE_HOPS: u64 = 32;

/// A stretch of the recording that has been played or passed over. One that was passed over may
/// come again, as the lead-in to a packet.
pub(super) struct Stretch {
    /// They count the recording's samples, from the first that the receiver could be given.
    pub places: Range<u64>,
    /// The [`level`] of a block there.
    pub level: f32,
    pub events: Vec<Event>,
}

impl Feed {
    /// Plays `places` to a new `receiver`, and gives `sink` each stretch in turn.
    pub fn play(
        &self,
        reader: &Reader,
        places: Range<u64>,
        receiver: &mut FloatReceiver,
        mut sink: impl FnMut(Stretch),
    ) -> Result<()> {
        let (start, end) = (places.start, places.end.min(reader.samples()));
        // From here on, a place counts the samples that the receiver could be given.
        let stride = self.stride();
        let in_file = |place: u64| start + place * stride;
        let mut sink = |Stretch { places, level, events }| {
            let events = events.into_iter().map(|event| self.restore(event)).collect();
            sink(Stretch { places: places.start * stride..places.end * stride, level, events });
        };
        Scouts::beside(receiver, self, reader, start..end, |receiver, scouts| {
            let (mut place, mut awake_until, mut buffers) = (0, 0, Default::default());
            while in_file(place) < end {
                let (segment, stop) = reader.segment_at(in_file(place));
                let stop = (stop.min(end) - start).div_ceil(stride);
                let is_break = place > 0 && in_file(place - 1) < segment.start;
                if !is_break && place >= awake_until && receiver.is_idle() {
                    // The end of a segment is played too, as a SYNC may be cut off there.
                    let (horizon, sighting) = pass_over(scouts, place..stop, &mut sink)?;
                    let hops = if sighting == Sighting::Tone { TONE_HOPS } else { 0 };
                    (place, awake_until) =
                        (receiver.skip_to(horizon), horizon + hops * scouts.hop());
                }
                let places = place..stop.min(place + BLOCK_SAMPLES);
                let wanted = in_file(place)..in_file(places.end).min(end);
                let block = self.block(reader, wanted, &mut buffers)?;
                let lost = segment.lost_samples / stride;
                let mut events = if is_break { receiver.interrupt(lost) } else { vec![] };
                events.extend(receiver.push(block)?);
                place = places.end;
                sink(Stretch { places, level: level(block), events });
            }
            Ok(())
        })
    }
}

/// The end of the first window in `places` that holds something, or else their own end.
fn pass_over(
    scouts: &mut Scouts,
    Range { start: mut place, end }: Range<u64>,
    sink: &mut impl FnMut(Stretch),
) -> Result<(u64, Sighting)> {
    while let Some(report) = scouts.next_within(place..end)? {
        if report.sighting != Sighting::Nothing {
            return Ok((report.end, report.sighting));
        }
        sink(Stretch { places: place..report.end, level: report.level, events: Vec::new() });
        place = report.end;
    }
    Ok((end, Sighting::Nothing))
}
