//! From real samples to I and Q around the channel's centre, for the floating-point receiver.
//!
//! Real sample n is Re(b e^(j 2 pi f n / rate)). Mixing by the true carrier f gives b, wherever f
//! aliases to and whether or not that mirrors the band. It also gives an image, which a short
//! filter takes out. The filter is centred, so it has no delay, and it looks ahead by half of its
//! length. That lengthens the rise as a recorder's own filter does, and is counted as such.

mod band;
mod filter;
mod offsets;

pub use band::check_real_band;
pub(super) use band::{folded_hz, mixer_hz};
pub(super) use offsets::Offsets;

use std::f64::consts::TAU;
use std::ops::Range;

use firstpath_model::phy::Iq;
use firstpath_model::receiver::{self, Config, Tone};
use firstpath_model::{Invalid, SAMPLE_RATE_HZ};

use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;

/// The offsets come from this many symbols at the start of each segment. The search's first window
/// is longer, so every packet's plan has seen these samples already, and none is in an STS.
const OFFSET_SYMBOLS: usize = 4;
const MOST_RATE_HZ: f64 = 40e9;

pub(super) struct Downconverter {
    rate_hz: f64,
    /// The channel's frequency at the converter's input.
    pub centre_hz: f64,
    /// One sample is given for this many, so that the receiver's own limit on the rate holds.
    pub stride: u64,
    /// For the real samples themselves, earliest first.
    taps: Vec<Iq>,
    /// One for each segment.
    offsets: Vec<Offsets>,
}

impl Downconverter {
    /// For a recording at `rate_hz`, in which the frequency `zero_hz` was mixed to 0.
    pub fn new(reader: &Reader, config: &Config, rate_hz: f64, zero_hz: f64) -> Result<Self> {
        let refuse = |bad: Invalid| {
            let remedy = format!("{}; `--rate` overrides the file's", bad.remedy);
            Error::in_file(reader.data_path(), bad.cause, remedy)
        };
        if rate_hz > MOST_RATE_HZ {
            let cause = format!("the sample rate is {} MS/s, which is out of range", rate_hz / 1e6);
            let remedy = "use a rate of up to 40e9, in samples a second";
            return Err(refuse(Invalid::new("rate", cause, remedy)));
        }
        let centre_hz = config.carrier_hz - zero_hz;
        check_real_band(centre_hz, rate_hz).map_err(refuse)?;
        let is_slow_enough = |&stride: &u64| receiver::check_rate(rate_hz / stride as f64).is_ok();
        let stride = (1..).find(is_slow_enough).expect("a band fits, so the rate is not too low");

        let symbols = OFFSET_SYMBOLS * config.preamble.code().symbol_samples();
        let count = (symbols as f64 * rate_hz / SAMPLE_RATE_HZ) as u64;
        let (mut bytes, mut samples) = (Vec::new(), Vec::new());
        let offsets = reader.segments().iter().map(|segment| {
            let count = count.min(reader.segment_at(segment.start).1.saturating_sub(segment.start));
            reader.read_at(segment.start, count as usize, &mut bytes, &mut samples)?;
            Ok(Offsets::measure(&samples, segment.start))
        });
        let offsets = offsets.collect::<Result<_>>()?;
        Ok(Self { rate_hz, centre_hz, stride, taps: filter::design(centre_hz, rate_hz), offsets })
    }

    /// No output depends on a sample that is later than its own by more than this.
    pub fn look_ahead_ns(&self) -> f64 {
        (self.taps.len() / 2) as f64 / self.rate_hz * 1e9
    }

    pub fn removes_offsets(&self) -> bool {
        self.offsets.iter().any(|offsets| *offsets != Offsets::default())
    }

    /// A real tone gives two complex ones. Keeps the first of each pair.
    pub fn drop_images(&self, tones: &mut Vec<Tone>) {
        const SAME_HZ: f64 = 100e3;
        let rate_hz = self.rate_hz / self.stride as f64;
        for tone in std::mem::take(tones) {
            let sum_hz = |other: &Tone| tone.offset_hz + other.offset_hz + 2.0 * self.centre_hz;
            if tones.iter().all(|other| folded_hz(sum_hz(other), rate_hz) > SAME_HZ) {
                tones.push(tone);
            }
        }
    }

    /// The mixer's phase at `place`.
    pub fn radians(&self, place: u64) -> f64 {
        TAU * ((self.centre_hz / self.rate_hz).fract() * place as f64).fract()
    }

    /// Appends the output at every `stride`th of `places`, which are in one segment. Samples
    /// outside that segment count as 0.
    pub fn mix(
        &self,
        reader: &Reader,
        places: Range<u64>,
        (bytes, real): (&mut Vec<u8>, &mut Vec<Iq>),
        out: &mut Vec<Iq>,
    ) -> Result<()> {
        let ((segment, stop), half) = (reader.segment_at(places.start), self.taps.len() as u64 / 2);
        let first = places.start.saturating_sub(half).max(segment.start);
        reader.read_at(first, (stop.min(places.end + half) - first) as usize, bytes, real)?;
        self.offsets[reader.segment_index(places.start)].remove(real, first);
        let missing = (half - (places.start - first)) as usize;
        real.splice(..0, std::iter::repeat_n(Iq::ZERO, missing));
        real.resize((places.end - places.start + 2 * half) as usize, Iq::ZERO);

        let turn = Iq::cis(-self.radians(places.start) as f32);
        let taps = Vec::from_iter(self.taps.iter().map(|tap| tap * turn));
        let (done, stride) = (out.len(), self.stride as usize);
        out.extend(real.windows(taps.len()).step_by(stride).map(|window| {
            window.iter().zip(&taps).fold(Iq::ZERO, |sum, (sample, tap)| sum + tap * sample.re)
        }));
        receiver::retune(&mut out[done..], 0, -self.radians(self.stride) / TAU);
        Ok(())
    }
}
