//! What the host writes before it listens.

use super::GAP_BEATS;
use super::code::Code;
use super::lanes::energy_shift;
use super::units::ClockOffset;
use crate::radio::RadioParams;
use crate::radio::host::TICKS_PER_NS;
use crate::receiver::Config;
use crate::sts::Key;
use crate::{Invalid, StsLayout};

const CM_PER_NS: f64 = 29.979_245_8;
const OFFSET_PER_PPM: f64 = ClockOffset::ONE.to_bits() as f64 / 1e6;

/// The run-time settings, each as its register holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The preamble code, 9 to 32.
    pub code: u32,
    /// The HRP channel, 1 to 15.
    pub channel: u32,
    /// 32 or more. A lock that outlasts it by 40 symbols is dropped.
    pub sync_symbols: u32,
    /// Symbols in the SFD, 4 to 32.
    pub sfd_length: u32,
    /// Which of them are sent. Bit 0 is the first.
    pub sfd_nonzero: u32,
    /// Which of them are inverted.
    pub sfd_negative: u32,
    /// The STS.
    pub layout: StsLayout,
    /// Every lane's threshold, for the radio's own k and the core's lanes. The receiver itself
    /// adds the share of an edge lane.
    pub threshold: u32,
    /// The largest clock offset that is accepted, in 2^-26. 13 bits.
    pub clock_limit: u32,
    /// The pulse's declared rise. 12 bits. The radio's own counts if it is longer.
    pub rise_ticks: u32,
    /// A packet with more headroom is refused. 0 is no limit. 16 bits.
    pub max_headroom_ticks: u32,
    /// The STS's key.
    pub key: Key,
    /// V of the next packet.
    pub v: u128,
}

impl Settings {
    /// The settings that do what `config` says, on its core. Each is rounded to the safe side.
    pub fn of(config: &Config) -> Result<Self, Invalid> {
        let (preamble, core) = (&config.preamble, &config.core);
        let sfd = preamble.sfd().symbols();
        let limit = |key, fits: bool, takes: &str| {
            let cause = format!("the receiver in gates takes {takes}");
            let remedy = "change it, or use the floating-point receiver";
            if fits { Ok(()) } else { Err(Invalid::new(key, cause, remedy)) }
        };
        limit("code", Code::INDICES.contains(&preamble.code().index()), "codes 9 to 32")?;
        limit("sync_symbols", preamble.sync_symbols() >= 32, "a SYNC of 32 symbols or more")?;
        limit("sfd", (4..=32).contains(&sfd.len()), "an SFD of 4 to 32 symbols")?;
        limit("max_clock_ppm", (0.0..=122.0).contains(&config.max_clock_ppm), "up to 122 ppm")?;
        limit("rise_ns", (0.0..=64.0).contains(&config.rise_ns), "a rise of up to 64 ns")?;
        let radio = core.radio.unwrap_or_default();
        let channel = radio.channel_at(config.carrier_hz)?;
        limit("channel", channel != 0, "channels 1 to 15")?;
        radio.check_channel(channel)?;

        let security = config.security()?.with_candidates(core.lanes)?;
        let threshold = security.threshold(
            config.layout.pulses(),
            core.clamp_limit() as u32,
            energy_shift(core),
        )?;
        let mask = |chosen: fn(i8) -> bool| {
            sfd.iter().zip(0..).map(|(&symbol, at)| u32::from(chosen(symbol)) << at).sum()
        };
        let headroom_ticks = |cm: f64| (cm / CM_PER_NS * TICKS_PER_NS).clamp(1.0, 65535.0) as u32;
        Ok(Self {
            code: preamble.code().index(),
            channel,
            sync_symbols: preamble.sync_symbols(),
            sfd_length: sfd.len() as u32,
            sfd_nonzero: mask(|symbol| symbol != 0),
            sfd_negative: mask(|symbol| symbol < 0),
            layout: config.layout,
            threshold,
            clock_limit: (config.max_clock_ppm * OFFSET_PER_PPM) as u32,
            rise_ticks: ((config.rise_ns * TICKS_PER_NS).ceil() as u32).max(radio.rise_ticks()),
            max_headroom_ticks: config.max_headroom_cm.map_or(0, headroom_ticks),
            key: config.key,
            v: config.v,
        })
    }

    /// Whether the receiver will listen with these.
    pub(super) fn can_listen(&self, radio: &RadioParams) -> bool {
        Code::INDICES.contains(&self.code)
            && self.channel != 0
            && radio.check_channel(self.channel % 16).is_ok()
            && (4..=32).contains(&self.sfd_length)
            && self.sfd_nonzero.trailing_zeros() < self.sfd_length
            && self.sync_symbols >= 32
    }

    /// From the first segment's start to the last one's end.
    pub(super) fn span_beats(&self) -> u32 {
        (self.layout.segments() * (self.layout.segment_length() + 1) - 1) * GAP_BEATS
    }
}
