//! Monte Carlo trials of a whole link: a fresh STS, a channel, an attacker, noise and a receiver.
//!
//! A trial depends only on the link, its SNR and its number, so trials can run in any order and
//! any one can be run again.
//!
//! ```
//! use firstpath_model::link::{Attack, Link, Simulator, Strategy};
//!
//! let mut link = Link::default();
//! assert!(Simulator::new(&link)?.trial(-19.0, 0).accepted());
//!
//! link.taps = vec![112];
//! link.attack = Some(Attack::new(Strategy::Adaptive { step: 2, history: 15 }));
//! let mut simulator = Simulator::new(&link)?;
//! assert!((0..100).all(|trial| !simulator.trial(-19.0, trial).accepted()));
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```
//!
//! That receiver is told the timing and the taps. The whole one starts from raw samples:
//!
//! ```
//! use firstpath_model::link::{Link, ReceiverKind, Simulator, Whole};
//!
//! let mut link = Link::default();
//! (link.receiver, link.clock_ppm) = (ReceiverKind::Whole(Whole::default()), 12.0);
//! let trial = Simulator::new(&link)?.trial(-10.0, 0);
//! let stamp = trial.reception.and_then(|reception| reception.stamp()).unwrap();
//! assert!(stamp.advance_ns.abs() < 1.0 && stamp.advance_ns < stamp.headroom_ns);
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod air;
mod attack;
mod channel;
mod estimate;
#[doc(hidden)]
pub mod exchange;
mod float;
mod gates;
mod indoor;
mod relay;
mod simulator;
mod taps;
#[cfg(test)]
mod tests;
mod whole;

pub use crate::released::in_link::*;
pub use attack::{Attack, Attacker, Strategy};
pub use channel::{Channel, Measurement, Path};
pub use estimate::Estimator;
pub use indoor::Indoor;
pub use relay::Relay;
pub use simulator::{Recording, Simulator, Trial, Verdict};
pub use whole::{Capture, Reception, Stamp, Whole};

use crate::phy::{Code, Preamble, Sfd};
use crate::threshold::{Bound, Security};
use crate::{CoreParams, Invalid, LaneSettings, StsLayout};

/// The longest simulated response. It fits the shortest SYNC symbol, and the gap between segments.
const MAX_TAPS: usize = 704;

/// The length of a channel estimate from the STS, as in the paper.
const STS_TAPS: usize = 256;

/// What decides whether a tap is a path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ReceiverKind {
    /// Gain control, the ADC and the core's lanes, bit for bit.
    Lane,
    /// Algorithm 2 in floating point. `beta` is the rms before a clamp to +-1, and infinity is the
    /// sign limiter. `None` is 1/4 for the energy rule, and otherwise infinity.
    Float {
        /// 0.001 or more.
        beta: Option<f64>,
    },
    /// **Unsafe.** Accepts a tap of the channel estimate that noise would reach with a chance of rho.
    CirThreshold,
    /// All of [`crate::receiver`], from raw samples: it must find the packet, the offsets and the
    /// candidates for itself.
    Whole(Whole),
}

/// The signal power in an SNR. The noise is always that of I and Q together in one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SnrReference {
    /// The first path's largest sample. For the whole receiver, whose samples slide, its peak.
    FirstPath,
    /// The energy of the whole response to one pulse.
    Total,
}

/// Everything about a trial but its SNR and its number. The default is the default core in the
/// paper's channel at rho = 2^-48, given the exact estimate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// With the SNR and the trial's number, it fixes everything that a trial draws.
    pub seed: u64,
    /// The word lengths and the verdict rule.
    pub core: CoreParams,
    /// Where the STS pulses lie.
    pub layout: StsLayout,
    /// SYNC and the SFD.
    pub preamble: Preamble,
    /// It is shared among the core's lanes.
    pub rho: f64,
    /// `None` is the core's own.
    pub bound: Option<Bound>,
    /// From the honest sender.
    pub channel: Channel,
    /// What an SNR is of.
    pub snr_reference: SnrReference,
    /// The sender's carrier offset that the receiver has not removed. For the whole receiver, what
    /// there is to remove beyond the clock's own.
    pub cfo_hz: f64,
    /// The sender's clock offset that the receiver has not removed. For the whole receiver, all of it.
    pub clock_ppm: f64,
    /// Each trial of the whole receiver adds from 0 to this much to `clock_ppm`.
    pub clock_spread_ppm: f64,
    /// `None` leaves the sender alone on the air.
    pub attack: Option<Attack>,
    /// What is tried.
    pub receiver: ReceiverKind,
    /// The candidate taps: at most one for each lane. An attacker aims at the first, and the whole
    /// receiver picks its own.
    pub taps: Vec<u32>,
    /// For any receiver but the whole one.
    pub estimator: Estimator,
    /// Interference that cancellation leaves, over the first path: an error in the first echo.
    pub residual_db: Option<f64>,
}

impl Default for Link {
    fn default() -> Self {
        let preamble = || Preamble::new(Code::new(25)?, 64, Sfd::standard(2)?);
        Self {
            seed: 1,
            core: CoreParams::default(),
            layout: StsLayout::default(),
            preamble: preamble().expect("the standard has this preamble"),
            rho: Security::DEFAULT_RHO,
            bound: None,
            channel: Channel::paper(),
            snr_reference: SnrReference::FirstPath,
            cfo_hz: 0.0,
            clock_ppm: 0.0,
            clock_spread_ppm: 0.0,
            attack: None,
            receiver: ReceiverKind::Lane,
            taps: vec![Channel::paper().first_tap()],
            estimator: Estimator::Exact,
            residual_db: None,
        }
    }
}

impl Link {
    /// The SNRs that a trial can be run at.
    pub const SNR_RANGE_DB: std::ops::RangeInclusive<f64> = -100.0..=200.0;

    /// The limit on false acceptance that the receiver is set for.
    pub fn security(&self) -> Result<Security, Invalid> {
        Security::new(
            self.rho,
            self.bound.unwrap_or(Bound::default_for(&self.core)),
            self.core.lanes,
        )
    }

    /// Why rho is not a proven limit for this receiver, if it is not.
    pub fn unsafe_because(&self) -> Option<&'static str> {
        if self.receiver == ReceiverKind::CirThreshold {
            Some("the CIR-threshold receiver has no bound under attack")
        } else if self.estimator.reads_sts() {
            Some("a channel estimate from the STS voids the bound")
        } else if self.bound == Some(Bound::Gaussian) {
            Some("the Gaussian threshold is an approximation, not a bound")
        } else {
            None
        }
    }

    /// Whether the receiver is [`ReceiverKind::Whole`].
    pub fn is_whole(&self) -> bool {
        matches!(self.receiver, ReceiverKind::Whole(_))
    }

    /// Refuses what only the other kind of receiver can be tried with.
    fn check_receiver(&self) -> Result<(), Invalid> {
        let is_relay =
            self.attack.is_some_and(|attack| matches!(attack.strategy, Strategy::Relay(_)));
        let (key, what) = match self.is_whole() {
            true if self.estimator != Estimator::Exact => ("cir", "a choice of estimate"),
            true if self.residual_db.is_some() => ("residual_db", "a set residual"),
            false if is_relay => ("kind", "the relay"),
            false if self.clock_spread_ppm != 0.0 => ("clock_ppm", "a range of clock offsets"),
            _ => return Ok(()),
        };
        let (cause, remedy) = match self.is_whole() {
            true => (
                "does not go with the whole receiver, which makes its own estimate",
                format!("remove `{key}`"),
            ),
            false => ("needs the whole receiver", "set `kind = \"whole\"` in `[receiver]`".into()),
        };
        Err(Invalid::new(key, format!("{what} {cause}"), remedy))
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.core.validate()?;
        self.channel.validate()?;
        self.attack.as_ref().map_or(Ok(()), Attack::validate)?;
        Invalid::check_range("cfo_hz", self.cfo_hz, -1e6..=1e6)?;
        Invalid::check_range("clock_ppm", self.clock_ppm, -1000.0..=1000.0)?;
        let fastest_ppm = self.clock_ppm + self.clock_spread_ppm;
        Invalid::check_range("clock_ppm", fastest_ppm, self.clock_ppm..=1000.0)?;
        self.check_receiver()?;
        Invalid::check_range("residual_db", self.residual_db.unwrap_or(0.0), -100.0..=100.0)?;
        let (taps, lanes) = (self.taps.len(), self.core.lanes as usize);
        if !(1..=lanes).contains(&taps) {
            return Err(Invalid::new(
                "tap",
                format!("`tap` lists {taps} candidates, and the core has `lanes = {lanes}`"),
                "list at least one tap and at most one for each lane, or raise `lanes` in `[core]`",
            ));
        }
        (self.taps.iter())
            .try_for_each(|&tap| Invalid::check_range("tap", tap, 0..=LaneSettings::MAX_TAP))
    }
}
