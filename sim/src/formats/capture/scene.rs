//! Synthetic captures, made a block at a time.

use firstpath_model::phy::{self, Arrival, Iq, Response, Transmitter};
use firstpath_model::receiver::{self, Config};
use firstpath_model::{Complex, Invalid, SAMPLE_RATE_HZ, sts};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const BLOCK_SAMPLES: usize = 1 << 16;

/// SP3 packets through a channel, in noise. Times are in samples at the core's rate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The sender's preamble, key and first V.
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
    /// The channel from an attacker who sends each preamble, and guesses at the STS. A negative
    /// delay makes it early.
    pub forger: Option<Response>,
    /// Chooses the noise and the forger's guesses.
    pub seed: u64,
}

impl Scene {
    /// How late or early a path may be.
    pub const MAX_DELAY_SAMPLES: f64 = 1500.0;
    /// The room for echoes after each packet, and for a forger before the next.
    const TAIL_SAMPLES: usize = 4096;

    /// One packet over one path of gain 1, with no noise and matched clocks.
    pub fn new(config: Config) -> Self {
        Self {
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

    fn packet_samples(&self) -> usize {
        Transmitter::packet_samples(&self.config.preamble, &self.config.layout) + Self::TAIL_SAMPLES
    }

    fn start_of(&self, packet: u32) -> f64 {
        self.start_samples + f64::from(packet) * (self.packet_samples() as f64 + self.pause_samples)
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
        self.arrival(self.start_of(self.packets)).position(0.0) as u64
    }

    /// Gives `sink` the whole recording, in order.
    pub fn render<E: From<Invalid>>(
        &self,
        mut sink: impl FnMut(&[Iq]) -> Result<(), E>,
    ) -> Result<(), E> {
        receiver::check_rate(self.rate_hz)?;
        Invalid::check_range("clock_ppm", self.clock_ppm, -200.0..=200.0)?;
        Invalid::check_range("start_samples", self.start_samples, 0.0..=1e12)?;
        Invalid::check_range("pause_samples", self.pause_samples, 0.0..=1e12)?;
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

        let (Config { preamble, layout, key, .. }, mut v) = (&self.config, self.config.v);
        let mut done = 0;
        for packet in 0..=self.packets {
            let quiet_until = if packet < self.packets { edge(packet) } else { self.samples() };
            while done < quiet_until {
                let count = (quiet_until - done).min(BLOCK_SAMPLES as u64);
                emit(&mut vec![Iq::ZERO; count as usize])?;
                done += count;
            }
            if packet == self.packets {
                break;
            }
            let count =
                (edge(packet + 1) - done).min((self.packet_samples() as f64 * ratio) as u64);
            let mut block = vec![Iq::ZERO; count as usize];
            let arrival = self.arrival(self.start_of(packet) - done as f64 / ratio);
            let sender = Transmitter { preamble, layout, arrival, response: &self.response };
            sender.send(&sts::polarities(key, v, layout.pulses()), &mut block);
            if let Some(response) = &self.forger {
                let guessed = sts::polarities(&sts::Key::new(guesses.random()), 0, layout.pulses());
                Transmitter { response, ..sender }.send(&guessed, &mut block);
            }
            emit(&mut block)?;
            done += count;
            v = sts::advance(v, layout.blocks());
        }
        Ok(())
    }
}
