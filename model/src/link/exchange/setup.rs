//! What an exchange is run with, and its timetable.

use super::Message;
use crate::link::{Attack, Channel, Link, Path};
use crate::phy::Transmitter as Sender;
use crate::radio::rx::Settings;
use crate::radio::tx::Transmitter;
use crate::radio::{TICKS_PER_CLOCK, TIME_BITS};
use crate::receiver::Config;
use crate::{Invalid, SAMPLE_RATE_HZ, SAMPLES_PER_BEAT};

const CLOCKS_PER_US: f64 = SAMPLE_RATE_HZ / SAMPLES_PER_BEAT as f64 / 1e6;
/// From the end of an STS until its host has the result and the channel estimate, and has answered.
const TURNAROUND_CLOCKS: u64 = 8000;
/// From the setting of the time to the first packet.
const START_CLOCKS: u64 = 3000;

/// Who else is on the air. It goes for every packet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threat {
    /// Its `delay` is ignored, and a slow clock is always just inside the receiver's limit.
    Attack(Attack),
    /// Plays the packet before this one again. After the poll, that is the receiver's own.
    Replay {
        /// Over the sender's first path.
        gain_db: f64,
    },
}

/// What is one radio's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    /// Its count of clocks when the run starts.
    pub start_clock: u64,
    /// From its port to its antenna.
    pub tx_delay_ticks: u32,
    /// From its antenna to its port.
    pub rx_delay_ticks: u32,
}

/// Two radios, and what lies between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    /// What both radios are set to. Its core is theirs.
    pub config: Config,
    /// Between the antennas, along the first path.
    pub distance_m: f64,
    /// How fast B's clock is. A's is true.
    pub clock_ppm: f64,
    /// The same both ways. Its first path is moved to the time of flight.
    pub channel: Channel,
    /// The first path's peak over the noise in one sample.
    pub snr_db: f64,
    /// B's reply time and A's, from RMARKER to RMARKER. None is about the shortest, and unequal.
    pub reply_us: Option<[f64; 2]>,
    /// For A and for B, the delay when sending and when receiving. Each radio is told its own.
    pub antenna_delay_ticks: [[u32; 2]; 2],
    /// None leaves the two alone.
    pub threat: Option<Threat>,
    /// How far ahead of the first path an attacker tries to be.
    pub advance_m: f64,
    /// Fixes the noise, the channel, the clocks' phases and an attacker's guesses.
    pub seed: u64,
}

impl Setup {
    /// The longest run.
    pub const MAX_EXCHANGES: u32 = 1000;
    /// The longest reply.
    pub const MAX_REPLY_US: f64 = 50_000.0;

    /// One path at +10 dB, equal clocks, and antenna delays of about 257 ns.
    pub fn new(config: Config, distance_m: f64) -> Self {
        Self {
            config,
            distance_m,
            clock_ppm: 0.0,
            channel: Channel::Paths(vec![Path::new(0.0, 0.0)]),
            snr_db: 10.0,
            reply_us: None,
            antenna_delay_ticks: [[16_400; 2]; 2],
            threat: None,
            advance_m: 3.0,
            seed: 1,
        }
    }

    /// Refuses what cannot be run.
    pub fn validate(&self) -> Result<(), Invalid> {
        Settings::of(&self.config)?;
        self.channel.validate()?;
        Invalid::check_range("--distance-m", self.distance_m, 0.0..=1000.0)?;
        Invalid::check_range("--clock-ppm", self.clock_ppm, -200.0..=200.0)?;
        Invalid::check_range("--snr-db", self.snr_db, Link::SNR_RANGE_DB)?;
        Invalid::check_range("--advance-m", self.advance_m, 0.0..=100.0)?;
        for &ticks in self.antenna_delay_ticks.as_flattened() {
            Invalid::check_range("--antenna-ticks", ticks, 0..=Transmitter::MAX_DELAY_TICKS)?;
        }
        let shortest_us = (self.shortest_reply_clocks() as f64 / CLOCKS_PER_US).ceil();
        for reply_us in self.reply_us.into_iter().flatten() {
            Invalid::check_range("--reply-us", reply_us, shortest_us..=Self::MAX_REPLY_US)?;
        }
        match self.threat {
            Some(Threat::Attack(Attack { gain_db, .. }) | Threat::Replay { gain_db }) => {
                Invalid::check_range("--attack-db", gain_db, -100.0..=100.0)?;
            }
            None => {}
        }
        if let Some(Threat::Attack(attack)) = self.threat { attack.validate() } else { Ok(()) }
    }

    /// A and B. In the first exchange, A's counter wraps after the poll and B's after the response.
    pub fn ends(&self) -> [End; 2] {
        let [response, last] = [Message::Response, Message::Final].map(|it| self.reply_clocks(it));
        let turn_clocks = (1 << TIME_BITS) / TICKS_PER_CLOCK;
        [0, 1].map(|end| End {
            start_clock: turn_clocks
                - self.poll_clocks(0)
                - [response / 2, response + last / 2][end],
            tx_delay_ticks: self.antenna_delay_ticks[end][0],
            rx_delay_ticks: self.antenna_delay_ticks[end][1],
        })
    }

    /// From a packet's first pulse to its RMARKER.
    pub fn preamble_clocks(&self) -> u64 {
        (self.config.preamble.rmarker_samples() / SAMPLES_PER_BEAT) as u64
    }

    /// From its RMARKER to its end.
    pub fn sts_clocks(&self) -> u64 {
        let samples = Sender::packet_samples(&self.config.preamble, &self.config.layout);
        (samples / SAMPLES_PER_BEAT) as u64 - self.preamble_clocks()
    }

    /// From the RMARKER that `message` answers to its own. The poll answers none.
    pub fn reply_clocks(&self, message: Message) -> u64 {
        let shortest = self.shortest_reply_clocks();
        let clocks = |us: f64| (us * CLOCKS_PER_US).round() as u64;
        let replies =
            self.reply_us.map_or([shortest, shortest + shortest / 8], |it| it.map(clocks));
        [0, replies[0], replies[1]][message as usize]
    }

    /// From the start of the run to the RMARKER of a poll.
    pub(super) fn poll_clocks(&self, exchange: u32) -> u64 {
        let replies: u64 = Message::ALL.iter().map(|&it| self.reply_clocks(it)).sum();
        // A slow clock stretches the replies, and the flights add up.
        let period = replies + replies / 1024 + self.shortest_reply_clocks() + START_CLOCKS;
        START_CLOCKS + self.delay_clocks() + self.preamble_clocks() + u64::from(exchange) * period
    }

    /// How early a window opens and how late it closes: enough for 200 ppm, an attacker's advance,
    /// and the furthest flight there and back.
    pub(super) fn guard_clocks(reply_clocks: u64) -> (u64, u64) {
        (400 + reply_clocks / 4096, 1200 + reply_clocks / 4096)
    }

    fn shortest_reply_clocks(&self) -> u64 {
        self.sts_clocks() + TURNAROUND_CLOCKS + self.delay_clocks() + self.preamble_clocks()
    }

    fn delay_clocks(&self) -> u64 {
        let both_ways = |[tx, rx]: [u32; 2]| u64::from(tx) + u64::from(rx);
        let [a, b] = self.antenna_delay_ticks.map(both_ways);
        a.max(b).div_ceil(TICKS_PER_CLOCK)
    }
}
