//! From one radio's DAC to both radios' ADCs.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::dac::Emission;
use super::{End, Setup, Threat};
use crate::link::attack::{Stakes, heard_counts};
use crate::link::channel::{amplitude, any_phase};
use crate::link::{Attack, MAX_TAPS, Relay, Strategy};
use crate::phy::{self, Adc, Arrival, Iq, Response, Transmitter};
use crate::radio::rx::{Settings, edge, lanes};
use crate::radio::tx::TxPacket;
use crate::radio::{RadioParams, TICKS_PER_CLOCK, TICKS_PER_SAMPLE, host};
use crate::ranging::{LIGHT_M_PER_S, TICKS_PER_S};
use crate::{Complex, Invalid, LaneSettings, SAMPLE_RATE_HZ, SAMPLES_PER_BEAT};

/// Room on each side of a packet for an attacker's advance, echoes and drift.
const MARGIN_CLOCKS: u64 = 256;
/// A radio hears its own packets this far over the other's first path.
const LEAK_DB: f64 = 20.0;
/// The converter's full scale over the honest signal's level.
const SPARE_DB: f64 = 12.0;

/// All that has been sent, as each converter will see it. Ends are 0 for A and 1 for B.
pub struct Air<'a> {
    setup: &'a Setup,
    radio: RadioParams,
    channel: u32,
    ends: [End; 2],
    /// When each end's first clock began, and how fast it runs.
    clocks: [(f64, f64); 2],
    random: Xoshiro256PlusPlus,
    response: Response,
    /// For each end, stretches of signal at the ADC's rate, with the clock on which they begin.
    heard: [Vec<(u64, Vec<Iq>)>; 2],
    last_sent: Option<Emission>,
    stakes: Stakes,
}

impl<'a> Air<'a> {
    /// Silent, with the first exchange's channel.
    pub fn new(setup: &'a Setup) -> Result<Self, Invalid> {
        setup.validate()?;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(setup.seed);
        let phase_s = random.random_range(0.0..TICKS_PER_CLOCK as f64) / TICKS_PER_S;
        let clocks = [(0.0, 1.0), (phase_s, 1.0 + setup.clock_ppm * 1e-6)];
        let response = setup.channel.draw(0, &mut random);
        let (heard, last_sent) = Default::default();
        // A bet that fills the clamp scores the same whatever the lane's gain.
        let (core, Settings { threshold, channel, .. }) =
            (&setup.config.core, Settings::of(&setup.config)?);
        let mut lane = LaneSettings::new(0, Complex::ZERO, edge::shared_threshold(core, threshold));
        lane.energy_shift = lanes::energy_shift(core);
        let stakes = Stakes { bet: 8.0, ..Stakes::of_lane(core, &lane, core.clamp_limit().into()) };
        let (radio, ends) = (core.radio.unwrap_or_default(), setup.ends());
        Ok(Self { setup, radio, channel, ends, clocks, random, response, heard, last_sent, stakes })
    }

    /// Changes to another exchange's channel, and forgets what was sent.
    pub fn draw_channel(&mut self, exchange: u32) {
        self.response = self.setup.channel.draw(exchange.into(), &mut self.random);
        self.heard = Default::default();
    }

    /// The true time at which `end` has counted `ticks`, without wrapping.
    pub fn seconds_at(&self, end: usize, ticks: u64) -> f64 {
        let (origin_s, rate) = self.clocks[end];
        let counted = ticks.wrapping_sub(self.ends[end].start_clock * TICKS_PER_CLOCK);
        origin_s + counted.cast_signed() as f64 / TICKS_PER_S / rate
    }

    /// The inverse, rounded down.
    pub fn ticks_at(&self, end: usize, seconds: f64) -> u64 {
        self.ends[end].start_clock * TICKS_PER_CLOCK + self.counted_ticks(end, seconds) as u64
    }

    fn counted_ticks(&self, end: usize, seconds: f64) -> f64 {
        let (origin_s, rate) = self.clocks[end];
        (seconds - origin_s) * rate * TICKS_PER_S
    }

    /// Puts a packet on the air. If it is `lost`, only an attacker's part reaches the other end.
    pub fn carry(&mut self, from: usize, packet: &TxPacket, lost: bool) {
        let (setup, to) = (self.setup, 1 - from);
        let port_ticks = packet.first_clock * TICKS_PER_CLOCK;
        let left_s = self.seconds_at(from, port_ticks + u64::from(self.ends[from].tx_delay_ticks));

        let sent = Emission::new(&self.radio, self.channel, packet);
        let (first_clock, start, mut own) = self.stretch(from, left_s, packet);
        let leak = Response::from_paths([(0.0, amplitude(LEAK_DB).into())]);
        sent.add(self.arrival(start, 0.0), &leak, &mut own);
        self.heard[from].push((first_clock, own));

        let came_s = left_s + setup.distance_m / LIGHT_M_PER_S;
        let (first_clock, start, mut waveform) = self.stretch(to, came_s, packet);
        let sender_ppm = (self.clocks[from].1 / self.clocks[to].1 - 1.0) * 1e6;
        let overshadowed = matches!(setup.threat, Some(Threat::Attack(it)) if it.overshadow);
        if !lost && !overshadowed {
            let arrival = self.arrival(start - setup.channel.first_delay(), sender_ppm);
            sent.add(arrival, &self.response, &mut waveform);
        }
        match setup.threat {
            Some(Threat::Attack(attack)) => {
                self.attack(attack, packet, (start, sender_ppm), &mut waveform);
            }
            Some(Threat::Replay { gain_db }) => {
                let path = self.path(gain_db);
                let arrival = self.arrival(start - self.advance_samples(), sender_ppm);
                self.last_sent.iter().for_each(|last| last.add(arrival, &path, &mut waveform));
            }
            None => {}
        }
        self.heard[to].push((first_clock, waveform));
        self.last_sent = Some(sent);
    }

    /// The words that `end`'s ADC gives on those of its clocks, with fresh noise.
    pub fn words(&mut self, end: usize, clocks: Range<u64>) -> Vec<i16> {
        let beat_samples = self.beat_samples();
        let samples = |clocks: u64| clocks as usize * beat_samples;
        let mut waveform = vec![Iq::ZERO; samples(clocks.end - clocks.start)];
        for (first_clock, stretch) in &self.heard[end] {
            let sums = waveform.iter_mut().skip(samples(first_clock.saturating_sub(clocks.start)));
            let heard = stretch.iter().skip(samples(clocks.start.saturating_sub(*first_clock)));
            sums.zip(heard).for_each(|(sum, sample)| *sum += sample);
        }
        let noise_power = amplitude(-2.0 * self.setup.snr_db) * host::adc_noise_power(&self.radio);
        phy::add_noise(&mut waveform, noise_power, &mut self.random);
        host::at_adc(&self.radio, self.channel, &mut waveform);

        let powers = self.response.taps(MAX_TAPS).into_iter().map(|tap| tap.norm_sqr());
        let (energy, peak) = powers.fold((0.0, 0.0), |(sum, top), it| (sum + it, it.max(top)));
        let power = noise_power + energy / SAMPLES_PER_BEAT as f64;
        let gain = Adc::for_levels(16, power, peak.sqrt()).gain() / amplitude(SPARE_DB);
        host::Converter::unscaled(&self.radio)
            .words(waveform.iter().map(|it| it * gain as f32))
            .collect()
    }

    fn beat_samples(&self) -> usize {
        SAMPLES_PER_BEAT * self.radio.adc_oversampling as usize
    }

    /// Silence for a packet whose first pulse reaches `end`'s antenna at `seconds`: its first
    /// clock, the pulse's place in it, and its samples.
    fn stretch(&self, end: usize, seconds: f64, packet: &TxPacket) -> (u64, f64, Vec<Iq>) {
        let End { start_clock, rx_delay_ticks, .. } = self.ends[end];
        let ticks = self.counted_ticks(end, seconds) + f64::from(rx_delay_ticks);
        let before_clocks = (ticks / TICKS_PER_CLOCK as f64).floor() - MARGIN_CLOCKS as f64;
        let start = (ticks - before_clocks * TICKS_PER_CLOCK as f64) / TICKS_PER_SAMPLE as f64;
        let clocks = packet.pulses.len() + packet.pulses.len() / 1024 + 2 * MARGIN_CLOCKS as usize;
        let first_clock = start_clock.wrapping_add_signed(before_clocks as i64);
        (first_clock, start, vec![Iq::ZERO; clocks * self.beat_samples()])
    }

    fn arrival(&self, start_samples: f64, clock_ppm: f64) -> Arrival {
        Arrival::at(start_samples)
            .with_clock(clock_ppm, self.setup.config.carrier_hz)
            .recorded_at(self.radio.adc_rate_hz())
    }

    fn path(&mut self, gain_db: f64) -> Response {
        Response::from_paths([(0.0, any_phase(&mut self.random) * amplitude(gain_db))])
    }

    fn advance_samples(&self) -> f64 {
        self.setup.advance_m / LIGHT_M_PER_S * SAMPLE_RATE_HZ
    }

    /// Adds an attack on a packet whose first path starts at `start`. The attacker knows each
    /// polarity from the instant that it would arrive by that path.
    fn attack(
        &mut self,
        attack: Attack,
        packet: &TxPacket,
        (start, sender_ppm): (f64, f64),
        waveform: &mut [Iq],
    ) {
        let config = &self.setup.config;
        let (preamble, layout) = (&config.preamble, &config.layout);
        let sts = packet.pulses.iter().skip(preamble.sts_start_samples() / SAMPLES_PER_BEAT);
        let mut polarities: Vec<i8> = sts.copied().filter(|&pulse| pulse != 0).collect();
        polarities.resize(layout.pulses(), 0);
        let is_slow = matches!(attack.strategy, Strategy::SlowClock { .. } | Strategy::Relay(_));
        let own_ppm =
            if is_slow { (1.0 - config.max_clock_ppm).min(sender_ppm) } else { sender_ppm };
        let response = &self.path(attack.gain_db);
        let honest =
            Transmitter { preamble, layout, arrival: self.arrival(start, sender_ppm), response };
        let rate_hz = self.radio.adc_rate_hz();
        let own =
            |start| Arrival::at(start).with_clock(own_ppm, config.carrier_hz).recorded_at(rate_hz);

        if let Strategy::Relay(relay) = attack.strategy {
            let advance_ns = [self.setup.advance_m / LIGHT_M_PER_S * 1e9; 2];
            let (relay, own) = (Relay { advance_ns, ..relay }, (own, amplitude(attack.gain_db)));
            return relay.send(&honest, &polarities, own, &mut self.random, waveform);
        }
        let sts_start = preamble.sts_start_samples() as f64;
        let ahead = |lead: f64| {
            let apart = honest.arrival.position(sts_start) - own(0.0).position(sts_start);
            let start = apart * SAMPLE_RATE_HZ / rate_hz - lead;
            Transmitter { arrival: own(start), ..honest }
        };
        if attack.forge_sync {
            ahead(self.advance_samples()).send::<i8>(&[], waveform);
        }
        let rides = matches!(attack.strategy, Strategy::Adaptive { .. } | Strategy::GhostPeak);
        let lead = if rides { 0.0 } else { self.advance_samples() };
        let mut attacker = attack.attacker(self.random.random(), self.stakes);
        let heard = heard_counts(layout, lead, sender_ppm - own_ppm).into_iter().enumerate();
        let send = |(slot, count)| Some(attacker.as_mut()?.send(slot, &polarities[..count]));
        ahead(lead).send_sts(&Vec::from_iter(heard.filter_map(send)), waveform);
    }
}
