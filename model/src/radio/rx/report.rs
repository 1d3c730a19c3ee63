//! What the receiver gives for each packet.

use super::level::decibels;
use super::units::{ClockOffset, Turns};
use crate::lane::LaneResult;
use crate::{Complex, LaneSettings, SAMPLE_RATE_HZ, SAMPLES_PER_BEAT};

/// Something that the receiver has to tell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A result, secure or not.
    Packet(Box<RxReport>),
    /// A lock ended with no SFD. It does not move the counter.
    MissingSfd,
}

/// Whether a result has a timestamp, or why not. Each value is the one in the register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// It has one.
    Secure = 0,
    /// No lane accepted.
    NoPathValidated = 1,
    /// The sender's clock is past the limit.
    ClockOffset = 2,
    /// A lane accepted, but with more headroom than the limit.
    Headroom = 3,
    /// Samples were lost after the SFD, or another packet's SYNC cut in.
    SamplesLost = 4,
    /// The host stopped the receiver.
    Aborted = 5,
    /// The window closed with no packet.
    Timeout = 6,
    /// No whole key has been written.
    NotReady = 7,
    /// A setting is out of its range.
    IllegalSetting = 8,
}

impl Cause {
    /// Every cause, in the order of their values.
    pub const ALL: &[Self] = &[
        Self::Secure,
        Self::NoPathValidated,
        Self::ClockOffset,
        Self::Headroom,
        Self::SamplesLost,
        Self::Aborted,
        Self::Timeout,
        Self::NotReady,
        Self::IllegalSetting,
    ];

    /// The name in JSON and in the manual.
    pub fn name(self) -> &'static str {
        match self {
            Self::Secure => "secure",
            Self::NoPathValidated => "no_path_validated",
            Self::ClockOffset => "clock_offset",
            Self::Headroom => "headroom",
            Self::SamplesLost => "samples_lost",
            Self::Aborted => "aborted",
            Self::Timeout => "timeout",
            Self::NotReady => "not_ready",
            Self::IllegalSetting => "illegal_setting",
        }
    }
}

/// The path that one lane checks. All but `result` comes from SYNC.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Where it peaks, in ticks after [`RxReport::origin_ticks`].
    pub position_ticks: i32,
    /// Its peak over the noise in one sample, as [`RxReport::snr`].
    pub snr: i32,
    /// What its lane is told.
    pub settings: LaneSettings,
    /// None if the packet failed before its end.
    pub result: Option<LaneResult>,
}

/// One result. Only `cause` and `counter` mean anything in one that has no packet behind it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RxReport {
    /// Whether there is a timestamp.
    pub cause: Cause,
    /// When the earliest validated path peaks for the RMARKER chip. 0 unless secure.
    pub rmarker_ticks: u64,
    /// The true first path peaks no later than this after it, except with a chance of rho.
    /// 0 unless a path was validated.
    pub headroom_ticks: u32,
    /// The same instant for the strongest path. Anyone can forge it.
    pub strongest_ticks: u64,
    /// The validated path's peak over the noise in one sample, or else the strongest's.
    /// 128 is a factor of 2 in power.
    pub snr: i32,
    /// The clock offset that was applied, in 2^-26. A fast sender is positive.
    pub clock_offset: i32,
    /// The carrier offset that was removed, in 2^-24 turns a clock.
    pub carrier_offset: i32,
    /// Halvings from the most gain.
    pub gain_step: u32,
    /// The low 32 bits of the V that this result used up.
    pub counter: u32,
    /// The lane that gave the timestamp, or 0.
    pub lane: usize,
    /// Each lane's path, if it had one.
    pub lanes: Vec<Option<Candidate>>,
    /// When tap 0 was, for the RMARKER chip.
    pub origin_ticks: u64,
    /// The channel from SYNC, one tap a sample.
    pub taps: Vec<Complex<i32>>,
    /// 128 log2 of the noise's power in one sample, on the taps' scale.
    pub noise_level: i32,
}

impl RxReport {
    /// A result with no packet behind it.
    pub fn empty(cause: Cause, counter: u32) -> Self {
        Self {
            cause,
            rmarker_ticks: 0,
            headroom_ticks: 0,
            strongest_ticks: 0,
            snr: 0,
            clock_offset: 0,
            carrier_offset: 0,
            gain_step: 0,
            counter,
            lane: 0,
            lanes: Vec::new(),
            origin_ticks: 0,
            taps: Vec::new(),
            noise_level: 0,
        }
    }

    /// `snr` in decibels.
    pub fn snr_db(&self) -> f64 {
        decibels(self.snr)
    }

    /// `clock_offset` in parts per million.
    pub fn clock_ppm(&self) -> f64 {
        f64::from(ClockOffset::from_bits(self.clock_offset)) * 1e6
    }

    /// `carrier_offset` in hertz.
    pub fn cfo_hz(&self) -> f64 {
        f64::from(Turns::from_bits(self.carrier_offset)) * SAMPLE_RATE_HZ / SAMPLES_PER_BEAT as f64
    }
}
