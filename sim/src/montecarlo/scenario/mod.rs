//! Scenario files.

mod attack;
mod channel;
mod receiver;

use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use firstpath_model::Invalid;
use firstpath_model::link::{Link, ReceiverKind, Simulator, SnrReference, Strategy};
use firstpath_model::phy::{Code, Preamble};
use firstpath_model::threshold::{Bound, Headroom};
use sha2::{Digest, Sha256};

use self::attack::ATTACK;
use self::channel::{CHANNEL, PATHS};
use self::receiver::RECEIVER;
use crate::formats::input::{self, Document, Keys, Result, Table, Value};

/// Every table of a scenario.
pub const KEYS: &[Keys] = &[RUN, PHY, STS, SECURITY, CHANNEL, PATHS, RECEIVER, ATTACK];

#[rustfmt::skip]
const RUN: Keys = Keys {
    path: "",
    rows: &[
        (&["trials", "seed"], "Trials at each SNR, up to 1e10; and the seed", "10,000; 1"),
        (&["core", "radio"], "Tables, as in a configuration", ""),
    ],
};

#[rustfmt::skip]
const PHY: Keys = Keys {
    path: "phy",
    rows: &[
        (&["code", "spreading", "sync_symbols", "sfd", "channel"], "As in a profile", "Code 25, 64 symbols, SFD 2, channel 9"),
    ],
};

#[rustfmt::skip]
const STS: Keys = Keys {
    path: "sts",
    rows: &[
        (&["prf", "segment_length", "segments"], "As in a profile", ""),
    ],
};

#[rustfmt::skip]
const SECURITY: Keys = Keys {
    path: "security",
    rows: &[
        (&["rho", "bound"], r#"As in a profile. The bound may also be `"gaussian"`"#, ""),
        (&["max_clock_ppm", "max_headroom_cm"], "As in a profile, for `whole`", ""),
    ],
};

const GAIN_DB: RangeInclusive<f64> = -100.0..=100.0;

/// A link, the SNRs to try it at, and the number of trials at each.
#[derive(Clone)]
pub struct Scenario {
    simulator: Simulator,
    snrs_db: Vec<f64>,
    trials: u64,
    /// The scenario's own file comes first.
    files: Vec<PathBuf>,
}

impl Scenario {
    /// The most trials at one SNR.
    pub const MAX_TRIALS: u64 = 10_000_000_000;
    /// The most SNRs.
    pub const MAX_POINTS: usize = 1000;

    /// Reads and checks a scenario file, and any channel file that it names.
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_document(&Document::read(path)?)
    }

    /// The same for a file that is already parsed.
    pub fn from_document(document: &Document) -> Result<Self> {
        let root = document.root(&Keys::at_top_level(KEYS))?;
        let (mut link, mut files) = (Link::default(), vec![document.path().into()]);
        let trials = root.ranged("trials", 1..=Self::MAX_TRIALS)?.unwrap_or(10_000);
        link.seed = root.get_or("seed", link.seed)?;
        link.core = input::core(&root)?;
        let phy = root.section(&PHY)?;
        link.preamble = preamble(&phy, &link.preamble)?;
        link.layout = input::layout(&root.section(&STS)?)?;

        let security = root.section(&SECURITY)?;
        link.rho = security.parsed("rho", input::rho)?.unwrap_or(link.rho);
        let bounds: Vec<_> = Bound::ALL.iter().map(|&bound| (bound.name(), bound)).collect();
        link.bound = security.choice("bound", &bounds)?;

        let table = root.section(&CHANNEL)?;
        link.channel = channel::channel(&table, &mut files)?;
        let references = [("first_path", SnrReference::FirstPath), ("total", SnrReference::Total)];
        link.snr_reference = table.choice("snr_of", &references)?.unwrap_or(link.snr_reference);
        link.cfo_hz = table.ranged("cfo_hz", -1e6..=1e6)?.unwrap_or(0.0);
        let clocks_ppm = span(&table, "clock_ppm", -1000.0..=1000.0)?;
        let snrs_db = channel::snrs_db(&table)?;

        link.attack = attack::attack(&root)?;
        receiver::receiver(&root, [&phy, &security], &mut link)?;
        // A relay gains most from the fastest honest sender.
        let limit_ppm = security.get_or("max_clock_ppm", Headroom::HONEST_PPM)?;
        let default_ppm = if is_relay(&link) { Headroom::fastest_ppm(limit_ppm) } else { 0.0 };
        let [slowest, fastest] = clocks_ppm.unwrap_or([default_ppm; 2]);
        (link.clock_ppm, link.clock_spread_ppm) = (slowest, fastest - slowest);
        Ok(Self { simulator: root.locate(Simulator::new(&link))?, snrs_db, trials, files })
    }

    /// The same scenario with another number of trials at each SNR.
    pub fn with_trials(self, trials: u64) -> Result<Self, Invalid> {
        Invalid::check_range("trials", trials, 1..=Self::MAX_TRIALS)?;
        Ok(Self { trials, ..self })
    }

    /// The link, ready for trials.
    pub fn simulator(&self) -> &Simulator {
        &self.simulator
    }

    /// In the order that they are run.
    pub fn snrs_db(&self) -> &[f64] {
        &self.snrs_db
    }

    /// At each SNR.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The files that it was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub(super) fn name(&self) -> String {
        self.files[0].file_name().unwrap_or_default().to_string_lossy().into()
    }

    pub(super) fn receiver_name(&self) -> &'static str {
        let kind = std::mem::discriminant(&self.simulator.link().receiver);
        let mut kinds = receiver::kinds().into_iter();
        kinds.find(|(_, other)| std::mem::discriminant(other) == kind).map_or("", |named| named.0)
    }

    pub(super) fn engine_name(&self) -> Option<&'static str> {
        let ReceiverKind::Whole(whole) = self.simulator.link().receiver else { return None };
        receiver::ENGINES.iter().find(|engine| engine.1 == whole.gates).map(|engine| engine.0)
    }

    /// Of the values and not the text, so a copy saved on another system is the same scenario.
    pub(super) fn fingerprint(&self) -> String {
        // Not today's version, so that a run outlasts an upgrade. `draws` tells whether it may.
        let values = ("0.1.0", self.simulator.link(), &self.snrs_db, self.trials);
        format!("{:.16x}", Sha256::digest(format!("{values:?}")))
    }

    /// A digest of how the first trials come out. Two builds can share a fingerprint,
    /// and still draw other numbers or decide otherwise on them.
    pub(super) fn draws(&self) -> String {
        const TRIALS: u64 = 2;
        let (mut simulator, mut digest) = (self.simulator.clone(), Sha256::new());
        let ends = [self.snrs_db[0], self.snrs_db[self.snrs_db.len() - 1]];
        for (snr_db, number) in ends.into_iter().flat_map(|snr| (0..TRIALS).map(move |n| (snr, n)))
        {
            let trial = simulator.trial(snr_db, number);
            let taps = trial.verdicts.iter().map(|tap| [tap.statistic, tap.accept_pulses.into()]);
            let stamp = trial.reception.and_then(|reception| reception.stamp());
            let values = taps.chain(stamp.map(|stamp| [stamp.advance_ns, stamp.headroom_ns]));
            // Rounded, because processors differ in the last bits of an FFT.
            values
                .flatten()
                .for_each(|value| digest.update(((value * 100.0).round() as i64).to_le_bytes()));
            digest.update([u8::from(trial.accepted())]);
        }
        format!("{:.16x}", digest.finalize())
    }
}

fn preamble(phy: &Table, default: &Preamble) -> Result<Preamble> {
    let mut code = Code::new(phy.ranged("code", 1..=32)?.unwrap_or(default.code().index()))?;
    if let Some(chips) = phy.get("spreading")? {
        code = phy.locate(code.with_spreading(chips))?;
    }
    let symbols = phy.ranged("sync_symbols", 16..=4096)?.unwrap_or(default.sync_symbols());
    let sfd = phy.parsed("sfd", str::parse)?.unwrap_or_else(|| default.sfd().clone());
    phy.locate(Preamble::new(code, symbols, sfd))
}

/// Refuses `key` where it would have no effect.
fn only_with(table: &Table, key: &'static str, applies: bool, what: &str) -> Result<()> {
    match table.value(key) {
        Some(value) if !applies => {
            Err(value.error(format!("`{key}` applies only with {what}"), format!("remove `{key}`")))
        }
        _ => Ok(()),
    }
}

/// One number, or `{ from, to }`, between which each trial draws its own.
fn span(table: &Table, key: &'static str, range: RangeInclusive<f64>) -> Result<Option<[f64; 2]>> {
    let Some(value) = table.value(key) else { return Ok(None) };
    if !value.is_table() {
        return Ok(Some([value.ranged(range)?; 2]));
    }
    let ends = value.table(&["from", "to"])?;
    let from = ends.require::<Value>("from")?.ranged(range.clone())?;
    Ok(Some([from, ends.require::<Value>("to")?.ranged(from..=*range.end())?]))
}

fn is_relay(link: &Link) -> bool {
    link.attack.is_some_and(|attack| matches!(attack.strategy, Strategy::Relay(_)))
}

// The first release's types had these traits, and a private field can take them away unseen.
const _: () = {
    const fn crosses_threads_and_panics<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    crosses_threads_and_panics::<Simulator>();
    crosses_threads_and_panics::<Scenario>();
};
