//! What leaves a radio's DAC, as a signal around the carrier.

use crate::SAMPLES_PER_BEAT;
use crate::link::estimate::narrow;
use crate::phy::{self, Arrival, Iq, Response};
use crate::radio::tx::TxPacket;
use crate::radio::{RadioParams, host};

/// A pulse's peak, in the DAC's words.
const PEAK: f64 = 16384.0;
/// The band filter's reach on each side, in samples at 998.4 MS/s.
const FILTER_SAMPLES: usize = 12;

/// One packet on its way to the antenna.
pub(super) struct Emission {
    pulses: Vec<i8>,
    /// Of real samples: the channel's band of them at 998.4 MS/s. An ideal filter picks it out of
    /// the DAC's images, with no delay.
    band: Option<Vec<Iq>>,
}

impl Emission {
    pub fn new(radio: &RadioParams, channel: u32, packet: &TxPacket) -> Self {
        let band =
            radio.has_real_dac().then(|| band(radio, channel, &packet.words(radio, channel)));
        Self { pulses: packet.pulses.clone(), band }
    }

    /// Adds it to `waveform`, by way of `response`.
    pub fn add(&self, arrival: Arrival, response: &Response, waveform: &mut [Iq]) {
        if let Some((band, response)) = self.band.as_ref().zip(response.without_pulse()) {
            let samples = band.iter().copied().enumerate().filter(|sample| sample.1 != Iq::ZERO);
            return arrival.add_any(samples, &response, waveform);
        }
        let pulses =
            (0..).step_by(SAMPLES_PER_BEAT).zip(&self.pulses).filter(|pulse| *pulse.1 != 0);
        arrival.add(pulses.map(|(time, &polarity)| (time, polarity.into())), response, waveform);
    }
}

fn band(radio: &RadioParams, channel: u32, words: &[i16]) -> Vec<Iq> {
    let oversampling = radio.dac_oversampling as usize;
    let carrier = host::chip_of_carrier(radio.dac_oversampling, channel);
    // Half of the signal is in the mirror image, unless the two fall together.
    let images = if carrier.iter().all(|turn| turn.im.abs() < 1e-9) { 1.0 } else { 2.0 };
    let (gain, reach) = (images / oversampling as f64 / PEAK, FILTER_SAMPLES * oversampling);
    let taps = [0, oversampling].map(|centre| {
        Vec::from_iter((0..=2 * reach).map(|word| {
            let time = (word as f64 - reach as f64) / oversampling as f64;
            let turn = carrier[(centre + word) % carrier.len()].conj();
            narrow(turn * gain * phy::windowed_sinc(time, FILTER_SAMPLES as f64))
        }))
    });
    let silence = || std::iter::repeat_n(0.0, reach);
    let words =
        Vec::from_iter(silence().chain(words.iter().copied().map(f32::from)).chain(silence()));
    let filter = |(sample, words): (usize, &[f32])| {
        taps[sample % 2].iter().zip(words).map(|(tap, word)| tap * word).sum()
    };
    words.windows(2 * reach + 1).step_by(oversampling).enumerate().map(filter).collect()
}
