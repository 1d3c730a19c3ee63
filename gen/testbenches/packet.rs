//! The packet that a bundle's receiver is checked with.

use firstpath_model::phy::{self, Code, Preamble, Sfd};
use firstpath_model::radio::rx::{Event, Receiver, Report, Settings};
use firstpath_model::radio::{RadioParams, host};
use firstpath_model::receiver::Config;
use firstpath_model::sts::{self, Key};
use firstpath_model::{CoreParams, Invalid, Prf, Sample, StsLayout};

/// Samples of the standard pulse, in hundredths of its peak.
const PULSE: [i16; 6] = [1, 33, 92, 80, -3, -28];
/// Each path's delay in samples, and its gain in I and Q: a first path 6 dB under its echo.
const PATHS: [(usize, [i16; 2]); 2] = [(0, [24, -18]), (21, [36, 48])];
/// Noise is even over this much either way, which is 20 dB under the first path.
const NOISE: i16 = 360;
const LEAD_SAMPLES: usize = 1003;
const TAIL_SAMPLES: usize = 1600;
/// More than the receiver takes from the last sample to the result.
const RESULT_CLOCKS: usize = 4000;

/// A short HPRF packet over two paths. It is made in integers, so every machine gets the same.
pub struct TestPacket {
    pub settings: Settings,
    /// The converter's words.
    pub beats: Vec<Vec<i16>>,
    /// The bit-true model's result, with time 0 at the first beat.
    pub report: Report,
}

impl TestPacket {
    pub fn new(core: &CoreParams) -> Result<Self, Invalid> {
        let preamble = Preamble::new(Code::new(25)?, 32, Sfd::standard(2)?)?;
        let key = Key::new(0x0001_0203_0405_0607_0809_0a0b_0c0d_0e0f);
        let v = 0x1011_1213_1415_1617_1819_1a1b_1c1d_1e1f;
        let radio = core.radio.unwrap_or_default();
        let channel = if radio.check_channel(9).is_ok() { 9 } else { 5 };
        let mut config = Config::new(preamble, phy::carrier_hz(channel)?, key, v);
        (config.core, config.layout) = (*core, StsLayout::new(Prf::Hprf, 16, 1)?);
        let (settings, words) = (Settings::of(&config)?, words(&radio, channel, &samples(&config)));
        let beats = Vec::from_iter(words.chunks_exact(radio.adc_words() as usize).map(Vec::from));

        let mut model = Receiver::new(*core, settings);
        model.listen();
        let stream = beats.iter().map(|beat| Some(&beat[..])).chain([None; RESULT_CLOCKS]);
        let report =
            stream.filter_map(|beat| model.clock_words(beat)).find_map(|event| match event {
                Event::Packet(report) => Some(*report),
                _ => None,
            });
        let report = report.ok_or_else(|| {
            let remedy = "this is a defect in firstpath; report it with the configuration";
            Invalid::new("radio", "the receiver's model does not find the test packet", remedy)
        })?;
        Ok(Self { settings, beats, report })
    }
}

/// For a real ADC, straight lines join the samples, and the channel's carrier turns them.
fn words(radio: &RadioParams, channel: u32, samples: &[Sample]) -> Vec<i16> {
    if !radio.has_real_adc() {
        return samples.iter().flat_map(|sample| [sample.re, sample.im]).collect();
    }
    let steps = radio.adc_oversampling as i32;
    let carrier = host::chip_of_carrier(radio.adc_oversampling, channel);
    let carrier =
        carrier.iter().map(|turn| [turn.re, turn.im].map(|part| (256.0 * part).round() as i32));
    let points = samples.windows(2).flat_map(|pair| (0..steps).map(move |step| (pair, step)));
    let word = |((pair, step), [cosine, sine]): ((&[Sample], i32), [i32; 2])| {
        let turned = |sample: Sample| i32::from(sample.re) * cosine - i32::from(sample.im) * sine;
        ((turned(pair[0]) * (steps - step) + turned(pair[1]) * step) / (256 * steps)) as i16
    };
    points.zip(carrier.cycle()).map(word).collect()
}

fn samples(config: &Config) -> Vec<Sample> {
    let Config { preamble, layout, .. } = config;
    let mut state = 1_u32;
    let mut noise = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (((state >> 16) * (2 * NOISE as u32 + 1)) >> 16) as i16 - NOISE
    };
    let end = LEAD_SAMPLES + preamble.sts_start_samples() + layout.samples_needed(0);
    let mut samples: Vec<_> =
        (0..end + TAIL_SAMPLES).map(|_| Sample::new(noise(), noise())).collect();

    let polarities = sts::polarities(&config.key, config.v, layout.pulses());
    for (time, polarity) in phy::sp3_pulses(preamble, layout, &polarities) {
        for (delay, [re, im]) in PATHS {
            for (sample, level) in samples[LEAD_SAMPLES + time + delay..].iter_mut().zip(PULSE) {
                *sample += Sample::new(re, im) * (level * polarity as i16);
            }
        }
    }
    samples
}
