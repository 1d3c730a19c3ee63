//! How a packet's lanes share rho.
//!
//! Every lane that could run counts, at every value of V that could be tried. So it does no harm
//! that the STS decides which of them are run.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::raw::LANES_PER_PATH;
use crate::receiver::Config;
use crate::receiver::paths::MAX_CANDIDATES;
use crate::receiver::schedule::Follower;
use crate::settings::Tuning;
use crate::threshold::{Bound, Security};
use crate::{CoreParams, Invalid};

/// The part of rho that goes to the raw lanes. It costs the candidates under 0.01 dB.
const RAW_SHARE: f64 = 1.0 / 16.0;

/// The lanes' tunings for one receiver.
pub(in crate::receiver) struct Tunings {
    core: CoreParams,
    pulses: usize,
    security: Security,
}

impl Tunings {
    /// Refuses a rho that the fullest packet could not reach.
    pub fn new(config: &Config) -> Result<Self, Invalid> {
        let (core, pulses) = (config.core, config.layout.pulses());
        let tunings = Self { core, pulses, security: config.security()? };
        tunings.for_candidates(MAX_CANDIDATES, Follower::most_shares(config))?;
        Ok(tunings)
    }

    /// These lanes decide whether a path is real, so all are set to find the weakest.
    pub(super) fn for_candidates(&self, count: usize, tries: usize) -> Result<Tuning, Invalid> {
        let share = if self.core.sequential { 1.0 - RAW_SHARE } else { 1.0 };
        self.tuning(count, tries, share, false)
    }

    /// These lanes only shorten the headroom, so each is set to accept as soon as its SNR allows.
    /// None if the core is not sequential, or the STS is too short for their share.
    pub(super) fn for_raw_lanes(&self, tries: usize) -> Option<Tuning> {
        let share = RAW_SHARE / LANES_PER_PATH as f64;
        self.core.sequential.then(|| self.tuning(MAX_CANDIDATES, tries, share, true).ok())?
    }

    /// A tuning takes a millisecond to find, and a simulation builds a receiver for every trial.
    fn tuning(
        &self,
        lanes: usize,
        tries: usize,
        share: f64,
        by_snr: bool,
    ) -> Result<Tuning, Invalid> {
        type Key = (CoreParams, usize, Bound, [u64; 2], u32, bool);
        const MOST_KEPT: usize = 4096;
        static KNOWN: LazyLock<Mutex<HashMap<Key, Tuning>>> = LazyLock::new(Mutex::default);
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);

        let Self { core, pulses, security } = *self;
        let count = u32::try_from(lanes.saturating_mul(tries)).unwrap_or(u32::MAX);
        let chance = [security.rho(), share].map(f64::to_bits);
        let key = (core, pulses, security.bound(), chance, count, by_snr);
        if let Some(&tuning) = known().get(&key) {
            return Ok(tuning);
        }
        let find = if by_snr { Tuning::new } else { Tuning::for_weakest };
        let tuning = find(&core, pulses, &security.with_candidates(count)?.part(share))?;
        let mut known = known();
        if known.len() >= MOST_KEPT {
            known.clear();
        }
        known.insert(key, tuning);
        Ok(tuning)
    }
}
