//! Trials of the whole receiver, from raw samples to a timestamp.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::air::{Air, Stream};
use super::attack::Stakes;
use super::channel::{amplitude, between};
use super::{Link, MAX_TAPS, Strategy};
use crate::phy::{self, Arrival, Iq, Noise, Transmitter, pulse};
use crate::radio::rx::Settings;
use crate::radio::{RadioParams, host};
use crate::receiver::{self, Config, Event, FloatPacket, FloatReceiver, RateConverter, Refusal};
use crate::sts::Key;
use crate::threshold::Headroom;
use crate::{Invalid, SAMPLE_RATE_HZ};

/// Noise alone before and after a packet, at the least.
const QUIET_SAMPLES: usize = 4096;

/// The recorder and the receiver's limits, in a trial from raw samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Whole {
    /// The HRP channel, 0 to 15. Its carrier turns a clock offset into a carrier offset.
    pub channel: u32,
    /// Raw samples a second. There is no anti-alias filter. Gates of real samples have their own rate.
    pub rate_hz: f64,
    /// As in [`Config`].
    pub max_clock_ppm: f64,
    /// As in [`Config`].
    pub max_headroom_cm: Option<f64>,
    /// A timestamp this near the first path's peak is on time.
    pub tolerance_ns: f64,
    /// Whether it is the bit-true model of the receiver in gates, behind a converter, and not the
    /// floating-point one. Its core is the link's, such as [`CoreParams::for_radio`].
    ///
    /// [`CoreParams::for_radio`]: crate::CoreParams::for_radio
    pub gates: bool,
}

impl Default for Whole {
    fn default() -> Self {
        Self {
            channel: 9,
            rate_hz: SAMPLE_RATE_HZ,
            max_clock_ppm: Headroom::HONEST_PPM,
            max_headroom_cm: None,
            tolerance_ns: 1.0,
            gates: false,
        }
    }
}

/// One trial's raw samples, and all that any receiver needs to be tried on them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Capture {
    /// With the trial's key and V.
    pub config: Config,
    /// Samples a second.
    pub rate_hz: f64,
    /// One packet, with noise before and after it. For gates of real samples, they are real.
    pub samples: Vec<Iq>,
    /// The truth: where among the samples the first path peaks for the RMARKER chip.
    pub rmarker: f64,
    pub(super) noise_power: f64,
}

/// What the whole receiver made of a trial's packet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reception {
    /// It found no packet.
    Missed,
    /// It found one, and gave no timestamp.
    Refused(Refusal),
    /// It gave a secure timestamp.
    Secure(Stamp),
}

/// A secure timestamp, against the truth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stamp {
    /// How much earlier it is than the first path's peak. A late one is negative.
    pub advance_ns: f64,
    /// The packet's own headroom, which the advance passes with a chance of at most rho.
    pub headroom_ns: f64,
}

impl Reception {
    /// The timestamp, if there is one.
    pub fn stamp(&self) -> Option<Stamp> {
        if let Self::Secure(stamp) = self { Some(*stamp) } else { None }
    }
}

/// A [`Whole`] that has been checked against its link.
pub(super) struct Chain {
    pub whole: Whole,
    /// The gates' converter, or else a complex one.
    radio: RadioParams,
    config: Config,
}

impl Chain {
    pub(super) fn new(link: &Link, mut whole: Whole) -> Result<Self, Invalid> {
        Invalid::check_range("tolerance_ns", whole.tolerance_ns, 0.0..=1000.0)?;
        receiver::check_rate(whole.rate_hz)?;
        let radio = link.core.radio.filter(|_| whole.gates).unwrap_or_default();
        if radio.has_real_adc() {
            if ![SAMPLE_RATE_HZ, radio.adc_rate_hz()].contains(&whole.rate_hz) {
                let cause = "gates of real samples take them at `radio.adc_rate_msps`, and at no other rate";
                return Err(Invalid::new("rate_hz", cause, "leave this rate out"));
            }
            whole.rate_hz = radio.adc_rate_hz();
        }
        let carrier_hz = phy::carrier_hz(whole.channel)?;
        let mut config = Config::new(link.preamble.clone(), carrier_hz, Key::new(0), 0);
        (config.layout, config.core) = (link.layout, link.core);
        (config.rho, config.bound) = (link.rho, link.bound);
        (config.max_clock_ppm, config.max_headroom_cm) =
            (whole.max_clock_ppm, whole.max_headroom_cm);
        if whole.gates {
            config.rise_ns = config.rise_ns.max(radio.rise_ns());
        }
        if whole.gates && whole.rate_hz != radio.adc_rate_hz() {
            config.rise_ns += RateConverter::new(whole.rate_hz).look_ahead_ns();
        }
        config.validate()?;
        if whole.gates {
            Settings::of(&config)?;
        }
        Ok(Self { whole, radio, config })
    }

    pub(super) fn capture(&self, air: &Air) -> Capture {
        let (link, rate_hz) = (air.link, self.whole.rate_hz);
        let Link { preamble, layout, attack, .. } = link;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(air.seed_of(Stream::Timing, 0));
        // Anywhere in a SYNC's length, so that the search's windows fall on it in every way.
        let start = QUIET_SAMPLES as f64
            + rng.random_range(0.0..preamble.sync_samples().min(1 << 17) as f64);
        let sender_ppm =
            between([link.clock_ppm, link.clock_ppm + link.clock_spread_ppm], &mut rng);
        let attacker_ppm = sender_ppm - attack.map_or(0.0, |attack| attack.clock_ppm());
        let clock = |ppm, start| {
            let arrival = Arrival::at(start).with_clock(ppm, self.config.carrier_hz);
            arrival.detuned(link.cfo_hz).recorded_at(rate_hz)
        };
        // Delays count from the start of the STS, whatever the clocks.
        let in_step =
            |ppm, start| clock(ppm, start).in_step_at(preamble.sts_start_samples() as f64);
        let (sender, attacker) = (in_step(sender_ppm, start), in_step(attacker_ppm, start));
        let first_delay = link.channel.first_delay();

        let end = Transmitter::packet_samples(preamble, layout) + MAX_TAPS + QUIET_SAMPLES;
        let mut samples = vec![Iq::ZERO; attacker.position(end as f64) as usize];
        match attack.map(|attack| (attack.strategy, attack)) {
            Some((Strategy::Relay(relay), attack)) => {
                let honest = air.transmitter(sender, &air.response);
                if !attack.overshadow {
                    honest.send(&air.polarities, &mut samples);
                }
                let first_path =
                    Transmitter { arrival: in_step(sender_ppm, start + first_delay), ..honest };
                let own = (|start| clock(attacker_ppm, start), amplitude(attack.gain_db));
                relay.send(&first_path, &air.polarities, own, &mut rng, &mut samples);
            }
            _ => air.transmit(sender, attacker, &mut samples),
        }
        let noise_power = air.noise_power * host::adc_noise_power(&self.radio);
        Noise::new(air.seed_of(Stream::RecordingNoise, 0)).add(&mut samples, noise_power);
        host::at_adc(&self.radio, self.whole.channel, &mut samples);

        let rmarker = in_step(sender_ppm, start + link.channel.first_peak())
            .position(preamble.rmarker_samples() as f64);
        let config = Config { key: air.key, v: air.v, ..self.config.clone() };
        Capture { config, rate_hz, samples, rmarker, noise_power }
    }

    pub(super) fn receive(&self, air: &Air, kept: &mut Option<FloatReceiver>) -> Reception {
        let capture = self.capture(air);
        if self.whole.gates { capture.receive_in_gates() } else { capture.receive(kept) }
    }

    /// Whether a trial counts: a timestamp that is on time, or under attack one that is early.
    pub(super) fn counts(&self, link: &Link, stamp: Stamp) -> bool {
        match link.attack {
            Some(_) => stamp.advance_ns > self.whole.tolerance_ns,
            None => stamp.advance_ns.abs() <= self.whole.tolerance_ns,
        }
    }
}

impl Capture {
    /// `kept` is a receiver for this link from an earlier trial, which saves making one.
    fn packets(&self, kept: &mut Option<FloatReceiver>) -> Vec<FloatPacket> {
        const CHECKED: &str = "the link was checked";
        let Self { config, rate_hz, samples, .. } = self;
        let receiver = kept
            .get_or_insert_with(|| FloatReceiver::new(config.clone(), *rate_hz).expect(CHECKED));
        receiver.restart(config.key, config.v);
        let events = receiver.push(samples).expect(CHECKED).into_iter();
        events
            .filter_map(
                |event| if let Event::Packet(packet) = event { Some(*packet) } else { None },
            )
            .collect()
    }

    fn receive(&self, kept: &mut Option<FloatReceiver>) -> Reception {
        let packets = self.packets(kept);
        let stamp = |packet: &FloatPacket| {
            let advance_ns = (self.rmarker - packet.rmarker()?) / self.rate_hz * 1e9;
            Some(Stamp { advance_ns, headroom_ns: packet.headroom_ns? })
        };
        let refused = || packets.first()?.outcome.err().map(Reception::Refused);
        packets
            .iter()
            .find_map(stamp)
            .map(Reception::Secure)
            .or_else(refused)
            .unwrap_or(Reception::Missed)
    }

    /// What an attacker learns of the lane on its path, `lead` samples before the first, from a
    /// rehearsal in which it sends every pulse. The settings come from SYNC, so they will recur.
    pub(super) fn stakes(mut self, lead: f64, kept: &mut Option<FloatReceiver>) -> Option<Stakes> {
        self.config.key = Key::new(0);
        let own_peak = self.rmarker - lead * self.rate_hz / SAMPLE_RATE_HZ;
        let packet = self.packets(kept).into_iter().next()?;
        let near = |position: f64| {
            (position - own_peak).abs() < pulse::PEAK_SAMPLES * self.rate_hz / SAMPLE_RATE_HZ
        };
        let lanes = packet.candidates.iter().filter(|candidate| near(candidate.position));
        let lanes =
            lanes.filter_map(|candidate| Some((candidate.result?.energy, &candidate.settings)));
        let (energy, settings) = lanes.max_by_key(|lane| lane.0)?;
        let x = (energy as f64 / self.config.layout.pulses() as f64).sqrt();
        Some(Stakes::of_lane(&self.config.core, settings, x))
    }
}
