//! Synthetic captures, made a block at a time.

use firstpath_model::phy::{self, Arrival, Format, Iq, PacketType, Payload, Response};
use firstpath_model::receiver::{self, Config};
use firstpath_model::{Complex, Invalid, SAMPLE_RATE_HZ, sts};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const BLOCK_SAMPLES: usize = 1 << 16;

/// One packet of a [`Scene::schedule`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sent {
    /// When its first pulse is sent, by the recorder's clock.
    pub start_samples: f64,
    /// The key of its STS.
    pub key: sts::Key,
    /// V of its first block.
    pub v: u128,
    /// Its type, in place of the configuration's.
    pub sp: PacketType,
    /// What it carries, unless it is SP3.
    pub payload: Payload,
}

impl Sent {
    /// An SP3 packet.
    pub fn new(start_samples: f64, key: sts::Key, v: u128) -> Self {
        Self { start_samples, key, v, sp: PacketType::Sp3, payload: Payload::default() }
    }
}

/// Packets through a channel, in noise. Times are in samples at the core's rate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The sender's preamble, format, key and first V.
    pub config: Config,
    /// Its delays, like the forger's, are at most [`Self::MAX_DELAY_SAMPLES`].
    pub response: Response,
    /// In one sample of the recording.
    pub noise_power: f64,
    /// A fast sender is positive.
    pub clock_ppm: f64,
    /// Samples a second in the recording.
    pub rate_hz: f64,
    /// How many are sent, each with the next V.
    pub packets: u32,
    /// When the first packet starts.
    pub start_samples: f64,
    /// The quiet time after each packet, on top of about 4 microseconds for echoes.
    pub pause_samples: f64,
    /// The channel from an attacker who sends each preamble and payload, and guesses at the STS. A
    /// negative delay makes it early.
    pub forger: Option<Response>,
    /// Chooses the noise and the forger's guesses.
    pub seed: u64,
    /// What each packet carries, unless they are SP3.
    pub payload: Payload,
    /// If it has any, these are sent in place of `packets`. They are in order, and do not overlap.
    pub schedule: Vec<Sent>,
}

impl Scene {
    /// How late or early a path may be.
    pub const MAX_DELAY_SAMPLES: f64 = 1500.0;
    /// The room for echoes after each packet, and for a forger before the next.
    const TAIL_SAMPLES: usize = 4096;

    /// One packet over one path of gain 1, with no noise and matched clocks.
    pub fn new(config: Config) -> Self {
        Self {
            payload: Self::broadcast(&config.format, config.format.psdu_octets.unwrap_or(20)),
            schedule: Vec::new(),
            config,
            response: Response::from_paths([(0.0, Complex::ONE)]),
            noise_power: 0.0,
            clock_ppm: 0.0,
            rate_hz: SAMPLE_RATE_HZ,
            packets: 1,
            start_samples: 5000.0,
            pause_samples: 0.0,
            forger: None,
            seed: 1,
        }
    }

    /// A MAC data frame to every address, cut or filled to `octets` with its FCS.
    pub fn broadcast(format: &Format, octets: usize) -> Payload {
        const MAC_HEADER: [u8; 9] = [0x41, 0x88, 0, 0xff, 0xff, 0xff, 0xff, 1, 0];
        let frame = MAC_HEADER.iter().chain(b"firstpath".iter().cycle()).copied();
        let frame: Vec<_> = frame.take(octets.saturating_sub(format.fcs.octets())).collect();
        Payload::new(&format.fcs.append(&frame)[..octets])
    }

    fn count(&self) -> u32 {
        if self.schedule.is_empty() { self.packets } else { self.schedule.len() as u32 }
    }

    fn format(&self, sp: PacketType) -> Format {
        let mut format = self.config.format;
        format.sp = sp;
        format
    }

    /// With its tail. A payload that cannot be sent counts as nothing, and `render` refuses it.
    fn length(&self, sp: PacketType, payload: &Payload) -> usize {
        let Config { preamble, layout, .. } = &self.config;
        let samples = self.format(sp).packet_samples(preamble, layout, payload).unwrap_or(0);
        // The slowest clock makes a long frame outgrow the tail.
        samples + Self::TAIL_SAMPLES + if sp.has_payload() { samples / 4096 } else { 0 }
    }

    /// One past the last packet gives the end of the recording.
    fn start_of(&self, packet: u32) -> f64 {
        let period = |sp, payload| self.length(sp, payload) as f64 + self.pause_samples;
        match (self.schedule.get(packet as usize), self.schedule.last()) {
            (Some(sent), _) => sent.start_samples,
            (None, Some(last)) => last.start_samples + period(last.sp, &last.payload),
            (None, None) => {
                self.start_samples
                    + f64::from(packet) * period(self.config.format.sp, &self.payload)
            }
        }
    }

    fn sent(&self, packet: u32) -> Sent {
        self.schedule.get(packet as usize).cloned().unwrap_or_else(|| {
            let Config { key, v, layout, format, .. } = self.config;
            let sent = Sent::new(
                self.start_of(packet),
                key,
                sts::advance(v, packet.wrapping_mul(layout.blocks())),
            );
            Sent { sp: format.sp, payload: self.payload.clone(), ..sent }
        })
    }

    fn check(&self) -> Result<(), Invalid> {
        receiver::check_rate(self.rate_hz)?;
        Invalid::check_range("clock_ppm", self.clock_ppm, -200.0..=200.0)?;
        Invalid::check_range("start_samples", self.start_samples, 0.0..=1e12)?;
        Invalid::check_range("pause_samples", self.pause_samples, 0.0..=1e12)?;
        let mut free = 0.0;
        for sent in &self.schedule {
            Invalid::check_range("start_samples", sent.start_samples, free..=1e12)?;
            free = sent.start_samples + self.length(sent.sp, &sent.payload) as f64;
        }
        Ok(())
    }

    fn arrival(&self, start_samples: f64) -> Arrival {
        let arrival = Arrival::at(start_samples).recorded_at(self.rate_hz);
        arrival.with_clock(self.clock_ppm, self.config.carrier_hz)
    }

    /// The place in the recording of `packet`'s RMARKER chip, `delay_samples` into the response.
    pub fn rmarker(&self, packet: u32, delay_samples: f64) -> f64 {
        let time = self.config.preamble.rmarker_samples() as f64;
        self.arrival(self.start_of(packet) + delay_samples).position(time)
    }

    /// The recording's length.
    pub fn samples(&self) -> u64 {
        self.arrival(self.start_of(self.count())).position(0.0) as u64
    }

    /// Gives `sink` the whole recording, in order.
    pub fn render<E: From<Invalid>>(
        &self,
        mut sink: impl FnMut(&[Iq]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut stopped = Ok(());
        self.draw(&mut |block| {
            stopped = sink(block);
            stopped.is_ok()
        })?;
        stopped
    }

    /// Ends when `sink` gives false. Unlike a generic function, it is optimised whoever calls it.
    fn draw(&self, sink: &mut dyn FnMut(&[Iq]) -> bool) -> Result<(), Invalid> {
        self.check()?;
        let mut noise = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let mut guesses = Xoshiro256PlusPlus::seed_from_u64(!self.seed);
        let ratio = self.rate_hz / SAMPLE_RATE_HZ;
        // Each packet is drawn in a stretch that starts half a tail early.
        let edge =
            |packet| ((self.start_of(packet) - Self::TAIL_SAMPLES as f64 / 2.0) * ratio) as u64;
        let mut emit = |block: &mut [Iq]| {
            phy::add_noise(block, self.noise_power, &mut noise);
            sink(block)
        };

        let (Config { preamble, layout, .. }, packets) = (&self.config, self.count());
        let mut done = 0;
        for packet in 0..=packets {
            let quiet_until = if packet < packets { edge(packet) } else { self.samples() };
            while done < quiet_until {
                let count = (quiet_until - done).min(BLOCK_SAMPLES as u64);
                if !emit(&mut vec![Iq::ZERO; count as usize]) {
                    return Ok(());
                }
                done += count;
            }
            if packet == packets {
                break;
            }
            let Sent { start_samples, key, v, sp, payload } = self.sent(packet);
            let length = self.length(sp, &payload) as f64;
            let count = (edge(packet + 1) - done).min((length * ratio) as u64);
            let mut block = vec![Iq::ZERO; count as usize];
            let arrival = self.arrival(start_samples - done as f64 / ratio);
            let mut send = |key: &sts::Key, v, response| {
                let polarities = sts::polarities(key, v, layout.pulses());
                let pulses = self.format(sp).pulses(preamble, layout, &polarities, &payload)?;
                arrival.add(pulses, response, &mut block);
                Ok::<_, Invalid>(())
            };
            send(&key, v, &self.response)?;
            if let Some(response) = &self.forger {
                send(&sts::Key::new(guesses.random()), 0, response)?;
            }
            if !emit(&mut block) {
                break;
            }
            done += count;
        }
        Ok(())
    }
}
