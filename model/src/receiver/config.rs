//! What the receiver is told, and the window lengths that follow from it.

use super::{Refusal, Schedule};
use crate::fira::Ladder;
use crate::phy::{Format, Preamble};
use crate::radio::RadioParams;
use crate::sts::Key;
use crate::threshold::{Bound, Headroom, Security};
use crate::{CoreParams, Invalid, StsLayout};

/// What the sender transmits, and how it is checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// SYNC and the SFD.
    pub preamble: Preamble,
    /// The centre of the channel.
    pub carrier_hz: f64,
    /// The STS key.
    pub key: Key,
    /// V of the first packet.
    pub v: u128,
    /// The STS's pulse rate and segments.
    pub layout: StsLayout,
    /// The core whose arithmetic checks each candidate.
    pub core: CoreParams,
    /// The chance per packet that any early candidate is accepted, at any counter value tried.
    pub rho: f64,
    /// None takes the core's default.
    pub bound: Option<Bound>,
    /// A sender further than this from the recorder's clock is refused.
    pub max_clock_ppm: f64,
    /// Also try the counter 1 to this many blocks ahead, and 1 to this many packets ahead. Those
    /// blocks overlap, so no packet of a [`Schedule::Counter`] is then secure.
    pub resync: u32,
    /// Also try the counter 1 to this many whole packets ahead, or as many more slots or entries.
    pub resync_packets: u32,
    /// Also try this many of the latest values of V that no packet validated.
    pub look_back: u32,
    /// From the first instant at which the recording can show a polarity to the pulse's peak. With
    /// less than 1, no packet is secure.
    pub rise_ns: f64,
    /// A packet whose own headroom is larger is refused.
    pub max_headroom_cm: Option<f64>,
    /// The packet type, and how a payload is sent.
    pub format: Format,
    /// How the key and V go from packet to packet. Only a counter uses `key` and `v`.
    pub schedule: Schedule,
    /// Others know the key, so no packet is secure.
    pub public_key: bool,
}

impl Config {
    /// The largest `resync` or `resync_packets`.
    pub const MAX_RESYNC: u32 = 1024;
    /// The largest `look_back`.
    pub const MAX_LOOK_BACK: u32 = 1024;

    /// With the default layout, core and rho, a limit of 40 ppm, and no resynchronisation.
    pub fn new(preamble: Preamble, carrier_hz: f64, key: Key, v: u128) -> Self {
        Self {
            preamble,
            carrier_hz,
            key,
            v,
            layout: StsLayout::default(),
            core: CoreParams::default(),
            rho: Security::DEFAULT_RHO,
            bound: None,
            max_clock_ppm: Headroom::HONEST_PPM,
            resync: 0,
            resync_packets: 0,
            look_back: 0,
            rise_ns: 2.4,
            max_headroom_cm: None,
            format: Format::default(),
            schedule: Schedule::Counter,
            public_key: false,
        }
    }

    /// Refuses what no receiver could work with, such as a rho that the STS is too short for.
    pub fn validate(&self) -> Result<(), Invalid> {
        Invalid::check_range("carrier_hz", self.carrier_hz, 400e6..=11e9)?;
        Invalid::check_range("max_clock_ppm", self.max_clock_ppm, 0.0..=200.0)?;
        Invalid::check_range("resync", self.resync, 0..=Self::MAX_RESYNC)?;
        Invalid::check_range("resync_packets", self.resync_packets, 0..=Self::MAX_RESYNC)?;
        Invalid::check_range("look_back", self.look_back, 0..=Self::MAX_LOOK_BACK)?;
        Invalid::check_range("rise_ns", self.rise_ns, 0.0..=1000.0)?;
        Invalid::check_range("max_headroom_cm", self.max_headroom_cm.unwrap_or(1.0), 0.01..=1e6)?;
        self.format.validate(self.preamble.code())?;
        self.ladder()?;
        if matches!(&self.schedule, Schedule::List(entries) if entries.is_empty()) {
            return Err(Invalid::new(
                "key_list",
                "the list is empty",
                "give each packet's key and V",
            ));
        }
        super::plan::Tunings::new(self).map(drop)
    }

    /// Whether anyone can work out the STS, so that no bound holds.
    pub fn is_public(&self) -> bool {
        self.public_key || matches!(&self.schedule, Schedule::Fira(session) if session.is_public())
    }

    /// Why no match can be secure, whatever the recording holds.
    pub(super) fn standing_refusal(&self) -> Option<Refusal> {
        if self.is_public() {
            Some(Refusal::PublicSts)
        } else if self.schedule == Schedule::Counter && self.resync > 0 {
            // A sender that is k blocks ahead of a try sends the rest of that STS k blocks early.
            // The tries that are whole packets ahead are no safer, as a relay can hide packets, and
            // no match shows that the counters are in step, as a relay can make that one too.
            Some(Refusal::OverlappingSts)
        } else {
            (self.rise_ns < *RadioParams::RISE_NS.start()).then_some(Refusal::RiseTooShort)
        }
    }

    /// How many packets, slots or entries ahead of the expected one are tried.
    pub(super) fn packets_ahead(&self) -> u32 {
        self.resync.max(self.resync_packets)
    }

    /// The key derivation, if the schedule is a FiRa session's.
    pub fn ladder(&self) -> Result<Option<Ladder>, Invalid> {
        let Schedule::Fira(session) = &self.schedule else { return Ok(None) };
        Ladder::new(session, &self.preamble, &self.format).map(Some)
    }

    /// Refuses what the gates cannot follow. They hold one key, which they take to be secret, and a
    /// counter that runs on.
    pub fn check_one_secret_key(&self) -> Result<(), Invalid> {
        let (key, cause) = match self.schedule {
            Schedule::Fira(_) => ("fira", "cannot follow a `[fira]` session's slots"),
            Schedule::List(_) => ("key_list", "cannot follow a list of keys"),
            Schedule::Counter if self.public_key => ("public", "would call a public STS secure"),
            Schedule::Counter => return Ok(()),
        };
        Err(Invalid::new(
            key,
            format!("the gates have one secret key and a counter that runs on, so they {cause}"),
            "use `--engine float`, or give the gates one packet's secret `key` and `v` in `[sts]`",
        ))
    }

    /// Whether frames with no STS may come among the packets of `format.sp`.
    pub fn mixed(&self) -> bool {
        self.schedule != Schedule::Counter
    }

    /// The rho and the bound in force.
    pub fn security(&self) -> Result<Security, Invalid> {
        Security::for_core(&self.core, self.rho, self.bound)
    }

    /// From a packet's first pulse to the end of its STS.
    pub(super) fn packet_samples(&self) -> usize {
        let sts = self.layout.segments() as usize * self.layout.segment_stride_samples();
        self.preamble.rmarker_samples() + sts
    }

    /// Senders past the limit are still found, so that the refusal can say why.
    pub(super) fn search_ppm(&self) -> f64 {
        self.max_clock_ppm.max(80.0) + 2.0
    }

    fn sync_symbols(&self) -> usize {
        self.preamble.sync_symbols() as usize
    }

    /// Symbols that the search adds up at once.
    pub(super) fn window_symbols(&self) -> usize {
        (self.sync_symbols() / 4).clamp(5, 32.min(32_768 / self.preamble.code().symbol_samples()))
    }

    /// Symbols from one window to the next. Wherever SYNC starts, the first window that touches it
    /// leaves room for one more before it ends.
    pub(super) fn hop_symbols(&self) -> usize {
        self.window_symbols() * 5 / 2 - if self.sync_symbols() < 20 { 3 } else { 0 }
    }

    /// How far the search's carrier offset may be out, in cycles a symbol.
    pub(super) fn cfo_doubt_cycles(&self) -> f64 {
        0.6 / self.window_symbols() as f64
    }

    /// SYNC symbols that give the SFD its phase reference.
    pub(super) fn lead_symbols(&self) -> usize {
        (self.sync_symbols() - 4).min(24)
    }

    /// SYNC symbols that the estimates use. The first few are left out, as radios settle in them.
    pub(super) fn estimate_symbols(&self) -> usize {
        let settled = self.sync_symbols() - (self.sync_symbols() / 16).max(2);
        settled.min(262_144 / self.preamble.code().symbol_samples())
    }

    /// How far back from the horizon any stage before the STS reads.
    pub(super) fn history_samples(&self) -> usize {
        let sync = self.estimate_symbols().max(self.lead_symbols()).max(self.window_symbols());
        (sync + self.preamble.sfd().symbols().len() + 4) * self.preamble.code().symbol_samples()
    }
}
