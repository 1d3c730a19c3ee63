//! Measures a link's rise from a recording of the user's own packets over a cable.
//!
//! It uses the STS, whose later polarities nothing causal can foretell. SYNC repeats, so there an
//! echo or a distortion can pass for a precursor.

mod average;
mod clipping;
mod onset;

use std::f64::consts::TAU;
use std::ops::Range;

use firstpath_model::phy::{Iq, PacketType};
use firstpath_model::radio::RadioParams;
use firstpath_model::receiver::Config;
use firstpath_model::{Complex, GAP_SAMPLES, SAMPLE_RATE_HZ, sts};
use serde::Serialize;

use super::feed::{Buffers, Feed};
use super::real::{Offsets, folded_hz};
use super::{Summary, scan};
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;
use average::{Average, Observation};
use onset::{Doubt, Onset};

/// No more are averaged, which bounds the memory to about 100 MB.
const MOST_SAMPLES: usize = 1 << 22;
/// The receiver places a peak to an eighth of a sample.
const PEAK_DOUBT_SAMPLES: f64 = 0.125;

/// What a loopback recording shows of the pulse's start.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rise {
    /// What to declare: `visible_ns`, and what the noise and the samples' spacing may hide.
    pub rise_ns: f64,
    /// From the first instant at which the average shows a polarity to its peak.
    pub visible_ns: f64,
    /// Before that instant, the average is at least this far under its peak.
    pub depth_db: f64,
    /// How many packets were averaged.
    pub packets: usize,
    /// The recording's own rate.
    pub sample_rate_hz: f64,
    /// What `receive` would say of the recording.
    pub notes: Vec<String>,
}

/// Averages the pulse of every packet whose STS matches, and tells `progress` of each block's length.
pub fn measure_rise(
    reader: &mut Reader,
    config: &Config,
    swap_iq: bool,
    progress: impl FnMut(u64),
) -> Result<Rise> {
    if !matches!(config.format.sp, PacketType::Sp1 | PacketType::Sp3) {
        let cause = "the rise is measured on an STS that comes straight after the SFD";
        return Err(Error::new(cause, "record SP1 or SP3 packets, and set `phy.sp` to match"));
    }
    let (scan, feed) = scan::with_feed(reader, config, swap_iq, 0, progress)?;
    let refuse = |cause: &str, remedy: &str| Error::in_file(reader.data_path(), cause, remedy);
    let mut average = Average::new(&config.layout, reader.is_real());
    let mut packets = 0;
    for packet in scan.packets.iter().filter(|packet| packet.first_path.is_some()) {
        if average.samples() < MOST_SAMPLES {
            Recorded { reader, feed: &feed, config, packet }.add_to(&mut average)?;
            packets += 1;
        }
    }
    if packets == 0 {
        let cause = format!("no STS matches the profile, in {} packet(s)", scan.packets.len());
        return Err(refuse(&cause, "run `firstpath receive` on it, which looks for the cause"));
    }

    let turn = feed.downconverter().map(|it| {
        let rate_hz = reader.sample_rate_hz();
        (SAMPLE_RATE_HZ / rate_hz, TAU * folded_hz(it.centre_hz, rate_hz) / rate_hz)
    });
    let (points, is_carrier_fixed) = average.fit();
    let ahead_ns = |time: f64| (PEAK_DOUBT_SAMPLES - time) / SAMPLE_RATE_HZ * 1e9;
    let up = |ns: f64| (ns * 10.0).ceil() / 10.0;
    const MORE: &str = "raise the level, short of clipping, or record more packets";
    let endless = |time: f64, what: &str| {
        let cause = format!(
            "no finite rise shows: the pulse is there {:.1} ns before its peak, and {what}",
            -time / SAMPLE_RATE_HZ * 1e9
        );
        let remedy = format!(
            "FFT resampling and forward-backward filtering do that, so record the converter's own \
             samples; if these are, {MORE}"
        );
        refuse(&cause, &remedy)
    };
    let longest_ns = *RadioParams::RISE_NS.end();
    match Onset::find(&points, turn.filter(|_| is_carrier_fixed)) {
        Ok(onset) if up(ahead_ns(onset.start)) > longest_ns => {
            Err(endless(onset.visible, &format!("no radio takes a rise over {longest_ns} ns")))
        }
        Ok(Onset { start, visible, depth_db }) => Ok(Rise {
            rise_ns: up(ahead_ns(start)).max(*RadioParams::RISE_NS.start()),
            visible_ns: up(-visible / SAMPLE_RATE_HZ * 1e9),
            depth_db: depth_db.floor(),
            packets,
            sample_rate_hz: reader.sample_rate_hz(),
            notes: reader.notes().to_vec(),
        }),
        Err(Doubt::Fades { visible }) => Err(endless(visible, "fades into the noise before that")),
        Err(Doubt::Noisy { depth_db }) => {
            let cause = format!(
                "the recording is too noisy: its average shows the pulse down to {} dB under the \
                 peak, and {} are needed",
                depth_db.max(0.0).floor(),
                onset::LEAST_DEPTH_DB
            );
            Err(refuse(&cause, MORE))
        }
    }
}

/// One packet whose STS matched.
struct Recorded<'a> {
    reader: &'a Reader,
    feed: &'a Feed,
    config: &'a Config,
    packet: &'a Summary,
}

impl Recorded<'_> {
    /// The recording's samples in one of the sender's.
    fn step(&self) -> f64 {
        self.reader.sample_rate_hz() / SAMPLE_RATE_HZ / (1.0 + self.packet.clock_ppm * 1e-6)
    }

    /// Where the strongest path peaks for a pulse that is sent `elapsed` samples after RMARKER.
    fn position(&self, elapsed: usize) -> f64 {
        self.packet.strongest_path.expect("its STS matched") + elapsed as f64 * self.step()
    }

    /// How far the carrier's offset has turned from RMARKER to `place`.
    fn radians(&self, place: u64) -> f64 {
        let samples = place as f64 - self.position(0);
        TAU * self.packet.cfo_hz / self.reader.sample_rate_hz() * samples
    }

    /// The samples as the file has them.
    fn raw(&self, places: Range<u64>) -> Result<Vec<Iq>> {
        let (count, mut samples) = ((places.end - places.start) as usize, Vec::new());
        self.reader.read_at(places.start, count, &mut Vec::new(), &mut samples).map(|()| samples)
    }

    fn add_to(&self, average: &mut Average) -> Result<()> {
        let (Self { reader, feed, packet, .. }, layout) = (self, &self.config.layout);
        let polarities = sts::polarities(&packet.key, packet.v, layout.pulses());
        let (pulses, spacing) = (layout.pulses_per_segment(), layout.prf().spacing_samples());
        let gap = self.position(GAP_SAMPLES / 4) as u64..self.position(GAP_SAMPLES * 7 / 8) as u64;
        let gap = self.raw(gap)?;
        for (segment, polarities) in polarities.chunks(pulses).enumerate() {
            let first = GAP_SAMPLES + layout.pulse_offset_samples(segment * pulses);
            let (peak, last) =
                (self.position(first), self.position(first + (pulses - 1) * spacing));
            let places = peak as u64..(last as u64).min(peak as u64 + MOST_SAMPLES as u64);
            let raw = self.raw(places.clone())?;
            if let Some(place) = clipping::first_clipped(&raw, &gap, reader.datatype()) {
                let cause =
                    format!("the STS is clipped, first at sample {}", places.start + place as u64);
                let remedy = "lower the level with an attenuator, as clipping moves the peak";
                return Err(Error::in_file(reader.data_path(), cause, remedy));
            }

            // Only the phase and the size come through a filter, and those are of the whole segment.
            let mut buffers = Buffers::default();
            let mixed = feed.block(reader, places.clone(), &mut buffers)?;
            let peaks = polarities.iter().enumerate().filter_map(|(pulse, &polarity)| {
                let after = self.position(first + pulse * spacing) - places.start as f64;
                let index = (after / feed.stride() as f64).round() as u64;
                let Iq { re, im } = *mixed.get(index as usize)?;
                let turn = Complex::cis(-self.radians(places.start + index * feed.stride()));
                Some(Complex::<f64>::new(re.into(), im.into()) * turn * f64::from(polarity))
            });
            let gain = peaks.clone().sum::<Complex<f64>>() / peaks.count() as f64;

            let mut samples = if reader.is_real() { raw } else { mixed.to_vec() };
            Offsets::measure(&samples, 0).remove(&mut samples, 0);
            let observations = places.zip(samples).map(|(place, sample)| {
                let mixer = feed.downconverter().map_or(0.0, |it| it.radians(place));
                let radians = (self.radians(place) + mixer + gain.arg()) % TAU;
                Observation {
                    time: (place as f64 - peak) / self.step(),
                    value: sample / gain.norm() as f32,
                    carrier: Iq::cis(radians as f32),
                }
            });
            average.add_segment(polarities, observations);
            if average.samples() >= MOST_SAMPLES {
                break;
            }
        }
        Ok(())
    }
}
