//! The transmitter in gates, bit for bit: when an SP3 packet leaves, and its samples.
//!
//! ```
//! use firstpath_model::phy::{Code, Preamble, Sfd};
//! use firstpath_model::radio::tx::{Refusal, Transmitter};
//! use firstpath_model::{StsLayout, sts::Key};
//!
//! let preamble = Preamble::new(Code::new(25)?, 64, Sfd::standard(2)?)?;
//! let mut transmitter = Transmitter::new(preamble, StsLayout::default(), Key::new(1), 0)?;
//! let packet = transmitter.send(0, Some(4_000_000)).unwrap();
//! assert_eq!((packet.rmarker_ticks, packet.chips().count()), (4_000_410, 59_488));
//! assert_eq!(transmitter.send(20_000, Some(4_000_000)), Err(Refusal::Late));
//! assert_eq!(transmitter.v(), 128, "each attempt uses up 64 blocks");
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod packet;

pub use crate::released::in_tx::*;
pub use packet::TxPacket;

use super::{TICKS_PER_CLOCK, TICKS_PER_SAMPLE, TIME_BITS};
use crate::phy::{self, Preamble, pulse};
use crate::sts::{self, Key};
use crate::{Invalid, Prf, SAMPLES_PER_BEAT, StsLayout};

const TIME_MASK: u64 = (1 << TIME_BITS) - 1;
const TURN_CLOCKS: u64 = (1 << TIME_BITS) / TICKS_PER_CLOCK;

/// Why a packet was not sent whole. Each value is the one on the `cause` port, where 0 is a packet
/// that was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// Its time had passed, or was too near for the preamble.
    Late = 1,
    /// There is no whole key, or the STS was not yet in place.
    NotReady = 2,
    /// A setting is out of its range.
    IllegalSetting = 3,
    /// A halt, a wipe or a reset ended it.
    Aborted = 4,
    /// Another send came before it had ended. Both are lost.
    SecondSend = 5,
    /// The transmitter was inhibited, which in a radio means that the receiver was at work.
    Inhibited = 6,
}

impl Refusal {
    /// Every refusal, in the order of their values.
    pub const ALL: &[Self] = &[
        Self::Late,
        Self::NotReady,
        Self::IllegalSetting,
        Self::Aborted,
        Self::SecondSend,
        Self::Inhibited,
    ];

    /// The name in JSON and in the manual.
    pub fn name(self) -> &'static str {
        match self {
            Self::Late => "late",
            Self::NotReady => "not_ready",
            Self::IllegalSetting => "illegal_setting",
            Self::Aborted => "aborted",
            Self::SecondSend => "second_send",
            Self::Inhibited => "inhibited",
        }
    }
}

/// The model of `NAME_tx`.
#[derive(Clone, Debug)]
pub struct Transmitter {
    preamble: Preamble,
    layout: StsLayout,
    key: Key,
    v: u128,
    delay_ticks: u32,
}

impl Transmitter {
    /// From the clock of a send until its earliest first pulse is on the port.
    pub const LEAD_CLOCKS: u64 = 12;
    /// The longest antenna delay.
    pub const MAX_DELAY_TICKS: u32 = (1 << 20) - 1;

    /// With no antenna delay. It refuses a preamble that the gates cannot send.
    pub fn new(preamble: Preamble, layout: StsLayout, key: Key, v: u128) -> Result<Self, Invalid> {
        let (code, sfd) = (preamble.code().index(), preamble.sfd().symbols().len());
        if code < 9 {
            let cause = format!("the transmitter does not have code {code}");
            return Err(Invalid::new("code", cause, "use a code from 9 to 32"));
        } else if !(4..=32).contains(&sfd) {
            let cause = format!("the transmitter cannot send an SFD of {sfd} symbols");
            return Err(Invalid::new("sfd", cause, "use one of 4 to 32 symbols"));
        }
        Ok(Self { preamble, layout, key, v, delay_ticks: 0 })
    }

    /// With `delay_ticks` from its port to the antenna, where its times are then taken.
    pub fn with_delay(self, delay_ticks: u32) -> Result<Self, Invalid> {
        Invalid::check_range("delay_ticks", delay_ticks, 0..=Self::MAX_DELAY_TICKS)?;
        Ok(Self { delay_ticks, ..self })
    }

    /// Writes the key and V.
    pub fn load(&mut self, key: Key, v: u128) {
        (self.key, self.v) = (key, v);
    }

    /// V of the next packet.
    pub fn v(&self) -> u128 {
        self.v
    }

    /// A send on clock `now`, with RMARKER on the first clock at or after `at_ticks`, or else as
    /// soon as it can be. It uses up a V even when it is refused.
    pub fn send(&mut self, now: u64, at_ticks: Option<u64>) -> Result<TxPacket, Refusal> {
        let next = sts::advance(self.v, self.layout.blocks());
        let v = std::mem::replace(&mut self.v, next);

        let peak_ticks = (pulse::PEAK_SAMPLES * TICKS_PER_SAMPLE as f64).round() as u64;
        let preamble_ticks = self.preamble.rmarker_samples() as u64 * TICKS_PER_SAMPLE;
        let rmarker_ticks = |first_clock: u64| {
            let port_ticks = first_clock % TURN_CLOCKS * TICKS_PER_CLOCK + preamble_ticks;
            (port_ticks + peak_ticks + u64::from(self.delay_ticks)) & TIME_MASK
        };
        let earliest = now + Self::LEAD_CLOCKS;
        let wait_ticks = at_ticks.map_or(0, |at| at.wrapping_sub(rmarker_ticks(earliest)));
        let wait_clocks = (wait_ticks & TIME_MASK).div_ceil(TICKS_PER_CLOCK) % TURN_CLOCKS;
        if wait_clocks >= TURN_CLOCKS / 2 {
            return Err(Refusal::Late);
        }

        let polarities = sts::polarities(&self.key, v, self.layout.pulses());
        let samples = phy::Transmitter::packet_samples(&self.preamble, &self.layout);
        let mut pulses = vec![0; samples / SAMPLES_PER_BEAT];
        for (time, polarity) in phy::sp3_pulses(&self.preamble, &self.layout, &polarities) {
            pulses[time / SAMPLES_PER_BEAT] = polarity as i8;
        }
        let first_clock = earliest + wait_clocks;
        Ok(TxPacket::new(first_clock, rmarker_ticks(first_clock), pulses))
    }

    /// The value of each port of `NAME_tx` that is a setting.
    #[doc(hidden)]
    pub fn ports(&self) -> [(&'static str, i64); 9] {
        let (preamble, layout) = (&self.preamble, &self.layout);
        let sfd = preamble.sfd().symbols();
        let mask = |chosen: fn(i8) -> bool| {
            sfd.iter().zip(0..).map(|(&symbol, at)| i64::from(chosen(symbol)) << at).sum()
        };
        [
            ("code", preamble.code().index().into()),
            ("sync_symbols", preamble.sync_symbols().into()),
            ("sfd_length", sfd.len() as i64),
            ("sfd_nonzero", mask(|symbol| symbol != 0)),
            ("sfd_negative", mask(|symbol| symbol < 0)),
            ("bprf", (layout.prf() == Prf::Bprf).into()),
            ("length_code", (layout.segment_length() / 16).ilog2().into()),
            ("extra_segments", (layout.segments() - 1).into()),
            ("delay_ticks", self.delay_ticks.into()),
        ]
    }
}
