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

mod air;
mod attack;
mod channel;
mod estimate;
mod float;
mod indoor;
mod simulator;
#[cfg(test)]
mod tests;

pub use attack::{Attack, Attacker, Strategy};
pub use channel::{Channel, Measurement, Path};
pub use estimate::Estimator;
pub use indoor::Indoor;
pub use simulator::{Recording, Simulator, Trial, Verdict};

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
pub enum Receiver {
    /// Gain control, the ADC and the core's lanes, bit for bit.
    Lane,
    /// Algorithm 2 in floating point. `beta` is the rms before a clamp to +-1, and infinity is the
    /// sign limiter. `None` is 1/4 for the energy rule, and otherwise infinity.
    Float { beta: Option<f64> },
    /// **Unsafe.** Accepts a tap of the channel estimate that noise would reach with a chance of rho.
    CirThreshold,
}

/// The signal power in an SNR. The noise is always that of I and Q together in one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SnrReference {
    /// The first path's largest sample.
    FirstPath,
    /// The energy of the whole response to one pulse.
    Total,
}

/// Everything about a trial but its SNR and its number. The default is the default core in the
/// paper's channel at rho = 2^-48, given the exact estimate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    pub seed: u64,
    pub core: CoreParams,
    pub layout: StsLayout,
    pub preamble: Preamble,
    /// It is shared among the core's lanes.
    pub rho: f64,
    /// `None` is the core's own.
    pub bound: Option<Bound>,
    pub channel: Channel,
    pub snr_reference: SnrReference,
    /// The sender's carrier offset that the receiver has not removed.
    pub cfo_hz: f64,
    /// The sender's clock offset that the receiver has not removed.
    pub clock_ppm: f64,
    pub attack: Option<Attack>,
    pub receiver: Receiver,
    /// The candidate taps: at most one for each lane.
    pub taps: Vec<u32>,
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
            attack: None,
            receiver: Receiver::Lane,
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
        if self.receiver == Receiver::CirThreshold {
            Some("the CIR-threshold receiver has no bound under attack")
        } else if self.estimator.reads_sts() {
            Some("a channel estimate from the STS voids the bound")
        } else if self.bound == Some(Bound::Gaussian) {
            Some("the Gaussian threshold is an approximation, not a bound")
        } else {
            None
        }
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.core.validate()?;
        self.channel.validate()?;
        self.attack.as_ref().map_or(Ok(()), Attack::validate)?;
        Invalid::check_range("cfo_hz", self.cfo_hz, -1e6..=1e6)?;
        Invalid::check_range("clock_ppm", self.clock_ppm, -1000.0..=1000.0)?;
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
