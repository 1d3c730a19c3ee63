//! What a host does to a receiver, and what it learns. Clock 0 is that of the first beat.

use std::collections::VecDeque;

use firstpath_model::CoreParams;
use firstpath_model::radio::host::Outcome;
use firstpath_model::radio::rx::Settings;
use firstpath_model::sts::Key;

use crate::recordings::Scan;

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Listen,
    ListenOnce,
    Stop,
    Load(Key, u128),
    /// Logs whether the front end is following a SYNC.
    AskState,
}

#[derive(Clone, Debug)]
pub(super) struct Script {
    pub core: CoreParams,
    pub settings: Settings,
    pub timeout_clocks: u32,
    /// Each with the clock on which it acts, in order and at least [`Self::APART_CLOCKS`] apart.
    pub actions: VecDeque<(u64, Action)>,
    /// The number of the one result whose channel estimate is wanted.
    pub estimate_of: Option<usize>,
}

impl Script {
    /// The bus has time for any action in this, which is also the earliest clock for the first.
    pub const APART_CLOCKS: u64 = 64;
    /// Before its first good beat, a receiver that starts to listen needs this many lost ones.
    pub const SETTLING_CLOCKS: u64 = 400;

    pub fn wants_estimate(&self, result: usize) -> bool {
        self.estimate_of.is_some_and(|wanted| wanted == result || wanted == Scan::KEEP_ALL)
    }

    /// Listens for every packet.
    pub fn listening(core: CoreParams, settings: Settings) -> Self {
        let actions = [(Self::APART_CLOCKS, Action::Listen)].into();
        Self { core, settings, timeout_clocks: 0, actions, estimate_of: None }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    /// Each with the clock on which the host knew of it.
    pub results: Vec<(u64, Outcome)>,
    /// The answers to [`Action::AskState`].
    pub tracking: Vec<bool>,
    pub missing_sfds: u16,
}
