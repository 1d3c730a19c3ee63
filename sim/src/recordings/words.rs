//! A recording as a converter's words, for the receiver in gates, and the way back from its times.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use firstpath_model::radio::host::{Converter, Outcome, unwrap_ticks};
use firstpath_model::radio::{RadioParams, TICKS_PER_CLOCK, TICKS_PER_SAMPLE};
use firstpath_model::receiver::{self, Config, RateConverter};
use firstpath_model::{GAP_SAMPLES, SAMPLE_RATE_HZ, SAMPLES_PER_BEAT};

use super::feed::Feed;
use super::{ChannelView, Summary, notes};
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::{Datatype, Reader};

/// A longer gap is played as this many lost beats, after which the receiver is searching again.
const LONGEST_GAP_BEATS: u64 = 2560;
/// Zeros after the last sample, as the core reads on past an STS that is whole.
const PADDING_BEATS: u64 = 160;

/// How one recording is played.
pub(crate) struct Words {
    feed: Feed,
    tuning_note: Option<String>,
    radio: RadioParams,
    rate_hz: f64,
    /// None for words that go in as they are.
    full_scale: Option<f64>,
    /// One for each of the recording's segments.
    stretches: Vec<Stretch>,
}

struct Stretch {
    first_clock: u64,
    beats: u64,
    /// Its places in the recording.
    start: u64,
    end: u64,
}

impl Words {
    /// `config`, with the ADC that could have made the recording.
    pub fn config_for(reader: &Reader, config: &Config) -> Result<Config> {
        let (mut config, rate_hz) = (config.clone(), reader.sample_rate_hz());
        let radio = config.core.radio.get_or_insert_default();
        radio.adc_oversampling = 1;
        if reader.is_real() {
            radio.separate_iq = false;
            radio.adc_oversampling =
                RadioParams::oversampling_of(rate_hz).filter(|&it| it > 1).unwrap_or(0);
            radio.validate().map_err(|_| {
                let cause = format!("the gates take no real samples at {} MS/s", rate_hz / 1e6);
                let remedy =
                    "record at 1996.8, 2995.2, 3993.6 or 4992 MS/s, or use `--engine float`";
                Error::in_file(reader.data_path(), cause, remedy)
            })?;
            let served = radio.check_channel(radio.channel_at(config.carrier_hz)?);
            served.map_err(|bad| Error::in_file(reader.data_path(), bad.cause, bad.remedy))?;
        }
        Ok(config)
    }

    /// The recording starts after `lost_clocks`. Unless it is a converter's own, it is read once
    /// here for its level.
    pub fn new(
        reader: &mut Reader,
        config: &Config,
        swap_iq: bool,
        lost_clocks: u64,
    ) -> Result<Self> {
        if reader.is_real() && swap_iq {
            let cause = "the samples are real, so there is no I and Q to swap";
            return Err(Error::in_file(reader.data_path(), cause, "leave `--swap-iq` out"));
        }
        receiver::check_rate(reader.sample_rate_hz()).map_err(|bad| {
            let remedy = format!("{}; `--rate` overrides the file's", bad.remedy);
            Error::in_file(reader.data_path(), bad.cause, remedy)
        })?;
        let (feed, tuning_note) = Feed::new(reader, config, swap_iq)?;
        if reader.is_real() && feed.retunes() {
            let cause = "its frequency puts a mixer before the ADC, and the gates take real samples of the carrier itself";
            let remedy = "use `--engine float`, or give the channel's centre as `--frequency`";
            return Err(Error::in_file(reader.data_path(), cause, remedy));
        }
        Self::with_feed(reader, config, (feed, tuning_note), lost_clocks)
    }

    /// The same for a recorder that was on the channel's centre after all, if its metadata alone
    /// says otherwise.
    pub fn centred(&self, reader: &mut Reader, config: &Config) -> Result<Option<Self>> {
        let feed = (self.feed.centred(), Some(notes::WRONG_FREQUENCY.into()));
        (self.feed.retunes() && reader.given_frequency_hz().is_none())
            .then(|| Self::with_feed(reader, config, feed, self.stretches[0].first_clock))
            .transpose()
    }

    fn with_feed(
        reader: &mut Reader,
        config: &Config,
        (feed, tuning_note): (Feed, Option<String>),
        mut clock: u64,
    ) -> Result<Self> {
        let rate_hz = reader.sample_rate_hz();
        let beats = |samples: u64| {
            (samples as f64 * (SAMPLE_RATE_HZ / rate_hz) / SAMPLES_PER_BEAT as f64).ceil() as u64
        };
        let (segments, mut stretches) = (reader.segments(), Vec::new());
        for (index, segment) in segments.iter().enumerate() {
            if index > 0 {
                clock += beats(segment.lost_samples).clamp(1, LONGEST_GAP_BEATS);
            }
            let end = segments.get(index + 1).map_or(reader.samples(), |next| next.start);
            let (start, beats) = (segment.start, beats(end - segment.start));
            stretches.push(Stretch { first_clock: clock, beats, start, end });
            clock += beats;
        }
        let radio = config.core.radio.unwrap_or_default();
        let words = [Datatype::Ci16Le, Datatype::Ci16Be, Datatype::Ri16Le, Datatype::Ri16Be];
        let is_own =
            words.contains(&reader.datatype()) && !is_resampled(&radio, rate_hz) && !feed.retunes();
        let full_scale = if is_own { None } else { Some(full_scale(reader, &feed)?) };
        Ok(Self { feed, tuning_note, radio, rate_hz, full_scale, stretches })
    }

    fn rate_converter(&self) -> Option<RateConverter> {
        is_resampled(&self.radio, self.rate_hz).then(|| RateConverter::new(self.rate_hz))
    }

    /// What the gates must be told, so that `config`'s bound holds for the recording itself.
    pub fn adjust(&self, config: &Config) -> Result<Config> {
        let mut adjusted = config.clone();
        adjusted.rise_ns = config.rise_ns.max(self.radio.rise_ns());
        adjusted.rise_ns += self.rate_converter().map_or(0.0, |it| it.look_ahead_ns());
        // An attacker who has heard the STS can still raise the full scale, by being loud. After
        // this many doublings the packet's SYNC is all zeros, so that is how many tries it has.
        adjusted.rho /= self.full_scale.map_or(1, |_| self.radio.adc_bits + 1) as f64;
        Ok(adjusted)
    }

    /// The clock after the recording's last beat.
    pub fn end_clock(&self) -> u64 {
        self.stretches.last().map_or(0, |last| last.first_clock + last.beats)
    }

    /// Gives `sink` a beat, or None, for each clock from 0. Returns notes on what was done.
    pub fn play(
        &self,
        reader: &mut Reader,
        mut sink: impl FnMut(Option<&[i16]>) -> Result<()>,
        mut progress: impl FnMut(u64),
    ) -> Result<Vec<String>> {
        let converter = match self.full_scale {
            Some(full_scale) => Converter::new(&self.radio, full_scale),
            None => Converter::unscaled(&self.radio),
        };
        let beat_words = self.radio.adc_words() as usize;
        let (mut rate, mut words, mut clock, mut sizes) = (self.rate_converter(), Vec::new(), 0, 0);
        for &Stretch { first_clock, beats, start, end } in &self.stretches {
            (clock..first_clock).try_for_each(|_| sink(None))?;
            clock = first_clock;
            rate.iter_mut().for_each(RateConverter::restart);
            let mut flush = |words: &mut Vec<i16>, clock: &mut u64| -> Result<()> {
                let whole = words.len() / beat_words;
                sizes |= words.iter().fold(0, |sizes, it| sizes | it ^ it >> 15);
                words.chunks_exact(beat_words).try_for_each(|beat| sink(Some(beat)))?;
                *clock += whole as u64;
                words.drain(..whole * beat_words);
                Ok(())
            };
            let mut done = start;
            self.feed.read(reader, start..end, |block, _| {
                match &mut rate {
                    Some(rate) => words.extend(converter.words(rate.push(block))),
                    None => words.extend(converter.words(block.iter().copied())),
                }
                done += block.len() as u64;
                flush(&mut words, &mut clock).map(|()| progress(done))
            })?;
            let missing_beats = (first_clock + beats).saturating_sub(clock);
            words.resize(missing_beats as usize * beat_words, 0);
            flush(&mut words, &mut clock)?;
        }
        (0..PADDING_BEATS).try_for_each(|_| sink(Some(&vec![0; beat_words])))?;
        Ok(self.tuning_note.clone().into_iter().chain(self.level_note(sizes)).collect())
    }

    /// `sizes` has the top bit of the largest word.
    fn level_note(&self, sizes: i16) -> Option<String> {
        let bits = self.radio.adc_bits;
        let Some(full_scale) = self.full_scale else {
            return (sizes >> (16 - bits) < 4).then(|| {
                format!(
                    "The words hardly reach their top {bits} bits, which are all that the gates \
                     take. 16-bit words at their rate go in unscaled, so the value must be at the \
                     top of each: shift it up, or raise `radio.adc_bits`."
                )
            });
        };
        let resampled = self.rate_converter().map(|rate| {
            format!(" Resampling adds {:.1} ns to every headroom.", rate.look_ahead_ns())
        });
        Some(format!(
            "The samples were converted to {bits} bits at {:.1} MS/s, with a full scale of \
             {full_scale:.3e}.{}",
            self.radio.adc_rate_hz() / 1e6,
            resampled.unwrap_or_default()
        ))
    }

    /// A result that came on `clock`, with places in the recording for its times.
    pub fn packet(&self, outcome: &Outcome, clock: u64, config: &Config) -> (Summary, ChannelView) {
        let strongest = unwrap_ticks(outcome.report.strongest_ticks, clock * TICKS_PER_CLOCK);
        let first_ticks = |stretch: &Stretch| (stretch.first_clock * TICKS_PER_CLOCK) as i64;
        let later = self.stretches.partition_point(|stretch| first_ticks(stretch) <= strongest);
        let stretch = &self.stretches[later.saturating_sub(1)];
        let position = |after_ticks: i64| {
            let ticks = (strongest + after_ticks - first_ticks(stretch)) as f64;
            stretch.start as f64 + ticks / TICKS_PER_SAMPLE as f64 * (self.rate_hz / SAMPLE_RATE_HZ)
        };
        let last_pulse = GAP_SAMPLES + config.layout.samples_needed(0) - 1;
        let last_pulse = position((last_pulse as u64 * TICKS_PER_SAMPLE) as i64);
        let is_cut_off = later == self.stretches.len() && last_pulse >= stretch.end as f64;
        Summary::of_gates(outcome, config, position, is_cut_off)
    }
}

fn is_resampled(radio: &RadioParams, rate_hz: f64) -> bool {
    !radio.has_real_adc() && rate_hz != SAMPLE_RATE_HZ
}

/// A power of two that the recording's pulses fit under. A few spikes may clip, so that they cannot
/// push everything else into the last bit.
fn full_scale(reader: &mut Reader, feed: &Feed) -> Result<f64> {
    /// So few that no packet can be found in them alone.
    const CLIPPED_BLOCKS: usize = 7;
    let block_samples = 1 << (512.0 * reader.sample_rate_hz() / SAMPLE_RATE_HZ).log2() as u32;
    // The bits of a float that is not negative are in the order of its value.
    let mut peaks = BinaryHeap::new();
    feed.read(reader, 0..u64::MAX, |samples, _| {
        for block in samples.chunks(block_samples) {
            let peak = block.iter().map(|it| it.re.abs().max(it.im.abs())).fold(0.0, f32::max);
            peaks.push(Reverse(peak.to_bits()));
            if peaks.len() > CLIPPED_BLOCKS + 1 {
                peaks.pop();
            }
        }
        Ok(())
    })?;
    let peak = peaks.peek().map_or(0.0, |peak| f64::from(f32::from_bits(peak.0)));
    Ok(if peak > 0.0 { (1.25 * peak.max(1e-30)).log2().ceil().exp2() } else { 1.0 })
}
