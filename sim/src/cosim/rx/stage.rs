//! Builds a recording from packets, jammers and gaps. The noise has a power of 1.

use std::f64::consts::TAU;
use std::ops::Range;

use firstpath_model::link::Capture;
use firstpath_model::phy::{self, Arrival, Code, Iq, Preamble, Response, Sfd, Transmitter};
use firstpath_model::radio::RadioParams;
use firstpath_model::radio::host::{self, Converter};
use firstpath_model::radio::rx::Settings;
use firstpath_model::receiver::Config;
use firstpath_model::sts::{self, Key};
use firstpath_model::{Complex, CoreParams, Invalid, Prf, SAMPLES_PER_BEAT, StsLayout};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::script::{Action, Script};
use crate::cosim::live::Offer;

/// Room after a packet for its echoes.
const TAIL_SAMPLES: usize = 1600;

pub(super) struct Stage {
    pub rng: Xoshiro256PlusPlus,
    /// The receiver's, with the first key and V.
    pub config: Config,
    pub channel: u32,
    pub timeout_clocks: u32,
    pub actions: Vec<(u64, Action)>,
    pub estimate_of: Option<usize>,
    /// Done to the settings before they are written.
    pub fault: fn(&mut Settings),
    /// The quiet before each packet.
    pub pause_clocks: Range<u64>,
    /// The sender's, for its next packet.
    secrets: (Key, u128),
    radio: RadioParams,
    /// At the ADC's rate.
    waveform: Vec<Iq>,
    /// Where the next thing starts, in samples at 998.4 MS/s.
    cursor: usize,
    lost: Vec<Range<u64>>,
    /// A whole recording that takes the place of the waveform.
    words: Option<Vec<i16>>,
}

/// A packet to send.
pub(super) struct Sent {
    pub paths: Vec<(f64, Complex<f64>)>,
    pub clock_ppm: f64,
    /// No pulse after this is sent.
    pub last_sample: usize,
}

/// The clocks on which a packet lies.
pub(super) struct Span {
    pub start: u64,
    pub rmarker: u64,
    pub end: u64,
}

fn path(rng: &mut impl Rng, delay: f64, gain_db: f64) -> (f64, Complex<f64>) {
    (delay, Complex::from_polar(10f64.powf(gain_db / 20.0), rng.random_range(0.0..TAU)))
}

impl Sent {
    /// With echoes of up to 120 samples, whose gains over the first path's are in `gains_db`.
    pub fn with_echoes(mut self, stage: &mut Stage, count: usize, gains_db: Range<f64>) -> Self {
        let (rng, first_db) = (&mut stage.rng, 20.0 * self.paths[0].1.norm().log10());
        for _ in 0..count {
            let (delay, gain_db) =
                (rng.random_range(2.0..120.0), rng.random_range(gains_db.clone()));
            self.paths.push(path(rng, delay, first_db + gain_db));
        }
        self
    }
}

impl Stage {
    /// Any 24 numbers in a row have every code, and any 15 every channel that the ADC takes.
    pub fn new(core: &CoreParams, number: u64) -> Result<Self, Invalid> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(number);
        let radio = core.radio.unwrap_or_default();
        let channels = Vec::from_iter((1..16).filter(|&it| radio.check_channel(it).is_ok()));
        let (code, channel) = (
            Code::new(9 + (number % 24) as u32)?,
            channels[(number % channels.len() as u64) as usize],
        );
        let drawn: String = (0..rng.random_range(4..=32))
            .map(|place| ['-', '0', '+'][rng.random_range(0..if place == 0 { 1 } else { 3 })])
            .collect();
        let sfd = Sfd::standard(rng.random_range(0..8)).or_else(|_| drawn.parse())?;
        let preamble = Preamble::new(code, rng.random_range(32..=48), sfd)?;
        // The counter often wraps.
        let secrets = (Key::new(rng.random()), rng.random::<u128>() | 0xffff_ffe0);
        let mut config = Config::new(preamble, phy::carrier_hz(channel)?, secrets.0, secrets.1);
        let prf = if rng.random() { Prf::Bprf } else { Prf::Hprf };
        let (length, segments) = [(16, 1), (16, 1), (16, 2), (32, 1)][rng.random_range(0..4)];
        (config.core, config.layout) = (*core, StsLayout::new(prf, length, segments)?);
        config.rise_ns = rng.random_range(2.4..4.0);
        config.max_clock_ppm = [40.0, 55.0][number as usize % 2];
        Ok(Self {
            rng,
            config,
            channel,
            timeout_clocks: 0,
            actions: vec![(Script::APART_CLOCKS, Action::Listen)],
            estimate_of: None,
            fault: |_| (),
            pause_clocks: 100..1000,
            secrets,
            radio,
            waveform: Vec::new(),
            cursor: Script::SETTLING_CLOCKS as usize * SAMPLES_PER_BEAT,
            lost: std::iter::once(0..Script::SETTLING_CLOCKS).collect(),
            words: None,
        })
    }

    /// Replaces what was drawn.
    pub fn shape(
        &mut self,
        code: Option<u32>,
        sync_symbols: u32,
        sfd: Option<&str>,
        (length, segments): (u32, u32),
    ) -> Result<(), Invalid> {
        let Config { preamble, layout, .. } = &mut self.config;
        let code = Code::new(code.unwrap_or(preamble.code().index()))?;
        let sfd = sfd.map_or(Ok(preamble.sfd().clone()), str::parse)?;
        *preamble = Preamble::new(code, sync_symbols, sfd)?;
        *layout = StsLayout::new(layout.prf(), length, segments)?;
        Ok(())
    }

    pub fn clock(&self) -> u64 {
        (self.cursor / SAMPLES_PER_BEAT) as u64
    }

    fn oversampling(&self) -> usize {
        self.radio.adc_oversampling as usize
    }

    pub fn pause(&mut self, clocks: u64) {
        self.cursor += clocks as usize * SAMPLES_PER_BEAT;
        self.waveform.resize((self.cursor + TAIL_SAMPLES) * self.oversampling(), Iq::ZERO);
    }

    pub fn rekey(&mut self, key: Key, v: u128) {
        self.secrets = (key, v);
    }

    /// Moves the sender's counter past one packet.
    pub fn skip_v(&mut self) {
        self.secrets.1 = sts::advance(self.secrets.1, self.config.layout.blocks());
    }

    /// A whole packet on one path, from any honest clock.
    pub fn packet(&mut self, snr_db: f64) -> Sent {
        let (paths, clock_ppm) =
            (vec![path(&mut self.rng, 0.0, snr_db)], self.rng.random_range(-38.0..38.0));
        Sent { paths, clock_ppm, last_sample: usize::MAX }
    }

    pub fn send_any(&mut self) -> Span {
        let snr_db = self.rng.random_range(0.0..35.0);
        let sent = self.packet(snr_db).with_echoes(self, 2, -15.0..5.0);
        self.send(&sent)
    }

    pub fn send(&mut self, sent: &Sent) -> Span {
        let preamble = self.config.preamble.clone();
        let span = self.transmit(&preamble, sent);
        if sent.last_sample >= preamble.rmarker_samples() {
            self.skip_v();
        }
        span
    }

    /// The preamble of another sender, which the receiver must ignore.
    pub fn send_other_code(&mut self) -> Result<(), Invalid> {
        let own = &self.config.preamble;
        let code = Code::new(9 + (own.code().index() - 9 + self.rng.random_range(1..24)) % 24)?;
        let preamble = Preamble::new(code, 32, own.sfd().clone())?;
        let sent = Sent { last_sample: preamble.rmarker_samples(), ..self.packet(25.0) };
        self.transmit(&preamble, &sent);
        Ok(())
    }

    fn transmit(&mut self, preamble: &Preamble, sent: &Sent) -> Span {
        let pause_clocks = self.rng.random_range(self.pause_clocks.clone());
        self.pause(pause_clocks);
        let (layout, start, first_sample) = (self.config.layout, self.clock(), self.cursor as f64);
        let samples = Transmitter::packet_samples(preamble, &layout).min(sent.last_sample);
        self.pause(samples.div_ceil(SAMPLES_PER_BEAT) as u64 + 1);

        let polarities = sts::polarities(&self.secrets.0, self.secrets.1, layout.pulses());
        let pulses = phy::sp3_pulses(preamble, &layout, &polarities).filter(|it| it.0 < samples);
        let arrival = Arrival::at(first_sample + self.rng.random_range(0.0..8.0));
        let response = Response::from_paths(sent.paths.iter().copied());
        arrival
            .with_clock(sent.clock_ppm, self.config.carrier_hz)
            .recorded_at(self.radio.adc_rate_hz())
            .add(pulses, &response, &mut self.waveform);
        let rmarker = start + (preamble.rmarker_samples() / SAMPLES_PER_BEAT) as u64;
        Span { start, rmarker, end: self.clock() }
    }

    pub fn lose_within(&mut self, clocks: Range<u64>) {
        let first = self.rng.random_range(clocks);
        let count = 1 << self.rng.random_range(0..7);
        self.lose(first..first + count);
    }

    pub fn lose(&mut self, clocks: Range<u64>) {
        self.lost.push(clocks);
    }

    pub fn jam_within(&mut self, clocks: Range<u64>) {
        let first = self.rng.random_range(clocks) as usize * SAMPLES_PER_BEAT * self.oversampling();
        let last =
            self.waveform.len().min(first + self.rng.random_range(10..3000) * self.oversampling());
        let power = 10f64.powf(self.rng.random_range(1.0..6.0));
        phy::add_noise(&mut self.waveform[first..last], power, &mut self.rng);
    }

    /// To all that has been sent so far.
    pub fn add_tone(&mut self) {
        let (size, step) = (self.rng.random_range(0.3..3.0), self.rng.random_range(-1.5..1.5));
        let step: f64 = step / f64::from(self.radio.adc_oversampling);
        for (sample, index) in self.waveform.iter_mut().zip(0..) {
            *sample += Iq::from_polar(size, (step * f64::from(index) % TAU) as f32);
        }
    }

    /// Takes a simulated trial as the whole recording.
    pub fn replay(&mut self, capture: &Capture) {
        self.config = capture.config.clone();
        self.words = Some(
            [vec![0; self.clock() as usize * self.radio.adc_words() as usize], capture.words()]
                .concat(),
        );
    }

    /// Adds noise and DC offsets, and puts junk wherever the receiver must not look.
    pub fn record(mut self) -> Result<(Script, Vec<Offer>), Invalid> {
        let (radio, rng) = (self.radio, &mut self.rng);
        let words = self.words.unwrap_or_else(|| {
            let power = host::adc_noise_power(&radio);
            phy::add_noise(&mut self.waveform, power, rng);
            host::at_adc(&radio, self.channel, &mut self.waveform);
            let converter =
                Converter::for_noise(&radio, power * 4f64.powf(rng.random_range(-1.0..1.0)));
            // An ADC of real samples is 8 that take turns.
            let dc = |_| Iq::new(rng.random_range(-2.0..2.0), rng.random_range(-2.0..2.0));
            let offsets = Vec::from_iter((0..if radio.has_real_adc() { 8 } else { 1 }).map(dc));
            converter
                .words(self.waveform.iter().zip(offsets.iter().cycle()).map(|(it, dc)| it + dc))
                .collect()
        });
        let unused = (0xffff_u32 >> radio.adc_bits) as i16;
        let offer = |(beat, clock): (&[i16], u64)| {
            let mut offer = Offer::of(Some(beat));
            offer.words.iter_mut().for_each(|word| *word |= rng.random::<i16>() & unused);
            if self.lost.iter().any(|lost| lost.contains(&clock)) {
                match rng.random_range(0..3) {
                    2 => offer.overflow = true,
                    stream => offer.valid[stream] = false,
                }
            }
            offer
        };
        let offers = words.chunks_exact(radio.adc_words() as usize).zip(0..).map(offer).collect();

        let mut settings = Settings::of(&self.config)?;
        (self.fault)(&mut settings);
        let Self { timeout_clocks, estimate_of, .. } = self;
        let (core, actions) = (self.config.core, self.actions.into());
        Ok((Script { core, settings, timeout_clocks, actions, estimate_of }, offers))
    }
}
