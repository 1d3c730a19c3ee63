//! What is on the air in one trial, and the samples that it gives.
//!
//! A lane reads one sample in every M. A *row* holds just those: each segment's, and then a tail.

use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use super::channel::{amplitude, any_phase};
use super::estimate::narrow;
use super::{Link, MAX_TAPS, STS_TAPS, SnrReference};
use crate::lane::filter::SignFilter;
use crate::lane::simd;
use crate::phy::{Adc, Arrival, Iq, Noise, Response, Transmitter};
use crate::sts::{self, Key, Signs};
use crate::{Complex, GAP_SAMPLES, Prf};

/// Entries of a row after each segment's last pulse: enough for the latest tap.
pub(super) const TAIL: usize = STS_TAPS / 8;

/// The independent random streams of a trial.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    StsNoise,
    SyncNoise,
    RecordingNoise,
    Attacker,
    Timing,
}

/// An attacker's path, and that of its SYNC if it forges one.
pub(super) struct Intruder {
    sts: Response,
    sync: Option<Response>,
    pub taps: Vec<Complex<f64>>,
}

impl Intruder {
    pub(super) fn of(link: &Link) -> Option<Self> {
        let attack = link.attack?;
        let path = |delay| Response::from_paths([(delay, amplitude(attack.gain_db).into())]);
        let (sts, sync) = attack.delays(link.channel.first_delay(), link.taps[0]);
        let taps = taps_of(&path(sts));
        Some(Self { sts: path(sts), sync: attack.forge_sync.then(|| path(sync)), taps })
    }
}

fn taps_of(response: &Response) -> Vec<Complex<f64>> {
    let mut taps = response.taps(response.length_taps().min(MAX_TAPS));
    taps.truncate(taps.iter().rposition(|g| *g != Complex::ZERO).map_or(0, |last| last + 1));
    taps
}

pub(super) struct Air<'a> {
    pub link: &'a Link,
    pub intruder: Option<&'a Intruder>,
    seed: u64,
    pub key: Key,
    pub v: u128,
    pub signs: Signs,
    pub polarities: Vec<i8>,
    pub response: Response,
    taps: Vec<Complex<f64>>,
    /// The response that SYNC shows: the sender's and any forged one.
    pub sync_taps: Vec<Complex<f64>>,
    pub noise_power: f64,
    /// The error that `residual_db` asks for.
    pub residual: Complex<f64>,
    pub adc: Adc,
    /// The amplitude of each of the attacker's pulses.
    pub sent: Vec<f32>,
}

impl<'a> Air<'a> {
    pub(super) fn draw(
        link: &'a Link,
        intruder: Option<&'a Intruder>,
        snr_db: f64,
        trial: u64,
    ) -> Self {
        let snr_db = snr_db.max(*Link::SNR_RANGE_DB.start()).min(*Link::SNR_RANGE_DB.end());
        // Adding 0 makes -0 and 0 the same SNR.
        let seed = [link.seed, (snr_db + 0.0).to_bits(), trial].into_iter().fold(0, mix);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (key, v) = (Key::new(rng.random()), rng.random());
        let signs = sts::signs(&key, v, link.layout.pulses());
        let polarities = sts::unpack(&signs);

        let response = link.channel.draw(trial, &mut rng);
        let taps = taps_of(&response);
        let energy = |taps: &[Complex<f64>]| taps.iter().map(Complex::norm_sqr).sum::<f64>();
        let first_power = if link.is_whole() { 1.0 } else { link.channel.first_path_power() };
        let signal = match link.snr_reference {
            SnrReference::FirstPath => first_power,
            SnrReference::Total => energy(&taps),
        };
        let noise_power = signal / amplitude(2.0 * snr_db);
        let residual =
            any_phase(&mut rng) * link.residual_db.map_or(0.0, amplitude) * first_power.sqrt();

        let mut sync_taps = taps.clone();
        if let Some(forged) = intruder.and_then(|intruder| intruder.sync.as_ref()).map(taps_of) {
            sync_taps.resize(taps.len().max(forged.len()), Complex::ZERO);
            sync_taps.iter_mut().zip(forged).for_each(|(sum, g)| *sum += g);
        }
        // Gain control sees SYNC alone, as the proof requires.
        let power = noise_power + energy(&sync_taps) / link.layout.prf().spacing_samples() as f64;
        let peak = sync_taps.iter().map(Complex::norm_sqr).fold(0.0, f64::max).sqrt();
        let adc =
            Adc::for_levels(link.core.sample_bits, power, peak + 3.0 * (noise_power / 2.0).sqrt());
        let sent = Vec::new();
        Self {
            link,
            intruder,
            seed,
            key,
            v,
            signs,
            polarities,
            response,
            taps,
            sync_taps,
            noise_power,
            residual,
            adc,
            sent,
        }
    }

    pub(super) fn seed_of(&self, stream: Stream, phase: usize) -> u64 {
        mix(self.seed, (stream as usize * Prf::Bprf.spacing_samples() + phase + 1) as u64)
    }

    /// How fast the sender's clock runs against the one that the receiver follows.
    fn drift_ppm(&self) -> f64 {
        self.link.clock_ppm + self.link.attack.map_or(0.0, |attack| attack.clock_ppm())
    }

    fn sender_is_heard(&self) -> bool {
        !self.link.attack.is_some_and(|attack| attack.overshadow)
    }

    /// Where each entry of a row lies, in samples from the start of the STS.
    pub(super) fn row_times(&self, phase: usize) -> impl Iterator<Item = usize> + use<> {
        let layout = self.link.layout;
        (0..layout.segments() as usize).flat_map(move |segment| {
            let times = segment * layout.segment_stride_samples() + phase..;
            times.step_by(layout.prf().spacing_samples()).take(layout.pulses_per_segment() + TAIL)
        })
    }

    /// Fills `row` with the samples at `phase`, noise included.
    pub(super) fn render_row(&self, phase: usize, row: &mut Vec<Iq>) {
        let layout = &self.link.layout;
        let (pulses, spacing) = (layout.pulses_per_segment(), layout.prf().spacing_samples());
        let at_phase = |taps: &[Complex<f64>]| -> Vec<Iq> {
            taps.iter().skip(phase).step_by(spacing).map(|&g| narrow(g)).collect()
        };
        row.resize(layout.segments() as usize * (pulses + TAIL), Iq::ZERO);
        if !self.sender_is_heard() {
            row.fill(Iq::ZERO);
        } else if self.drift_ppm() == 0.0 && self.link.cfo_hz == 0.0 {
            let taps = at_phase(&self.taps);
            simd::up_to_avx512(
                #[inline(always)]
                || {
                    let filter = SignFilter::new(&taps);
                    for (signs, row) in self.signs.chunks(pulses).zip(row.chunks_mut(pulses + TAIL))
                    {
                        filter.apply(signs, 0, row);
                    }
                },
            );
        } else {
            let start = -(self.link.preamble.sts_start_samples() as f64);
            let mut waveform = vec![Iq::ZERO; self.sts_samples()];
            let sender = self.transmitter(self.drifting(start), &self.response);
            sender.send_sts(&self.polarities, &mut waveform);
            row.iter_mut().zip(self.row_times(phase)).for_each(|(y, time)| *y = waveform[time]);
        }
        let taps = self.intruder.map_or(Vec::new(), |intruder| at_phase(&intruder.taps));
        for (lag, &g) in taps.iter().enumerate().filter(|(_, g)| **g != Iq::ZERO) {
            for (sent, row) in self.sent.chunks(pulses).zip(row.chunks_mut(pulses + TAIL)) {
                row[lag..].iter_mut().zip(sent).for_each(|(y, &a)| *y += g * a);
            }
        }
        Noise::new(self.seed_of(Stream::StsNoise, phase)).add(row, self.noise_power);
    }

    /// From the start of the STS to well past its last echo.
    fn sts_samples(&self) -> usize {
        let layout = &self.link.layout;
        layout.segments() as usize * layout.segment_stride_samples() + GAP_SAMPLES
    }

    /// A packet that starts at `start`, with the offsets that the receiver leaves in the STS.
    fn drifting(&self, start: f64) -> Arrival {
        let arrival =
            Arrival::at(start).with_clock(self.drift_ppm(), 0.0).detuned(self.link.cfo_hz);
        arrival.in_step_at(self.link.preamble.sts_start_samples() as f64)
    }

    pub(super) fn transmitter<'r>(
        &'r self,
        arrival: Arrival,
        response: &'r Response,
    ) -> Transmitter<'r> {
        Transmitter { preamble: &self.link.preamble, layout: &self.link.layout, arrival, response }
    }

    /// Adds the sender's packet, and the attacker's.
    pub(super) fn transmit(&self, sender: Arrival, attacker: Arrival, waveform: &mut [Iq]) {
        let polarities = if self.sender_is_heard() { &self.polarities[..] } else { &[] };
        self.transmitter(sender, &self.response).send(polarities, waveform);
        if let Some(Intruder { sts, sync, .. }) = self.intruder {
            self.transmitter(attacker, sts).send_sts(&self.sent, waveform);
            sync.iter().for_each(|sync| self.transmitter(attacker, sync).send::<i8>(&[], waveform));
        }
    }

    /// Every sample of the packet, after `quiet` of noise alone. It is built pulse by pulse, apart
    /// from the rows and with other noise.
    pub(super) fn render_packet(&self, quiet: usize) -> Vec<Iq> {
        let length = quiet + self.link.preamble.sts_start_samples() + self.sts_samples();
        let mut waveform = vec![Iq::ZERO; length];
        self.transmit(self.drifting(quiet as f64), Arrival::at(quiet as f64), &mut waveform);
        Noise::new(self.seed_of(Stream::RecordingNoise, 0)).add(&mut waveform, self.noise_power);
        waveform
    }
}

/// For a given `seed`, no two words give the same result.
fn mix(seed: u64, word: u64) -> u64 {
    SplitMix64::seed_from_u64(seed ^ word).next_u64()
}
