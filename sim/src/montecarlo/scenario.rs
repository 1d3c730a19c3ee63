//! Scenario files.

use std::path::{Path, PathBuf};

use firstpath_model::link::{
    self, Attack, Channel, Estimator, Indoor, Link, Receiver, Simulator, SnrReference, Strategy,
};
use firstpath_model::phy::{Code, Preamble};
use firstpath_model::threshold::Bound;
use firstpath_model::{Invalid, LaneSettings};
use sha2::{Digest, Sha256};

use super::read_responses;
use crate::formats::input::{self, Document, Result, Table, Value};

const GAIN_DB: std::ops::RangeInclusive<f64> = -100.0..=100.0;

const RECEIVERS: [(&str, Receiver); 3] = [
    ("lane", Receiver::Lane),
    ("float", Receiver::Float { beta: None }),
    ("cir_threshold", Receiver::CirThreshold),
];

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

    pub fn read(path: &Path) -> Result<Self> {
        Self::from_document(&Document::read(path)?)
    }

    pub fn from_document(document: &Document) -> Result<Self> {
        let keys =
            ["trials", "seed", "core", "phy", "sts", "security", "channel", "attack", "receiver"];
        let root = document.root(&keys)?;
        let (mut link, mut files) = (Link::default(), vec![document.path().into()]);
        let trials = root.ranged("trials", 1..=Self::MAX_TRIALS)?.unwrap_or(10_000);
        link.seed = root.get_or("seed", link.seed)?;
        link.core = input::core(&root)?;
        link.preamble = preamble(&root, &link.preamble)?;
        link.layout = input::layout(&root.table("sts", &["prf", "segment_length", "segments"])?)?;

        let security = root.table("security", &["rho", "bound"])?;
        link.rho = security.parsed("rho", input::rho)?.unwrap_or(link.rho);
        let bounds: Vec<_> = Bound::ALL.iter().map(|&bound| (bound.name(), bound)).collect();
        link.bound = security.choice("bound", &bounds)?;

        let keys =
            ["paths", "model", "file", "rows", "delay", "snr_db", "snr_of", "cfo_hz", "clock_ppm"];
        let table = root.table("channel", &keys)?;
        link.channel = channel(&table, &mut files)?;
        let references = [("first_path", SnrReference::FirstPath), ("total", SnrReference::Total)];
        link.snr_reference = table.choice("snr_of", &references)?.unwrap_or(link.snr_reference);
        link.cfo_hz = table.ranged("cfo_hz", -1e6..=1e6)?.unwrap_or(0.0);
        link.clock_ppm = table.ranged("clock_ppm", -1000.0..=1000.0)?.unwrap_or(0.0);
        let snrs_db = snrs_db(&table)?;

        link.attack = attack(&root)?;
        receiver(&root, &mut link)?;
        Ok(Self { simulator: root.locate(Simulator::new(&link))?, snrs_db, trials, files })
    }

    /// The same scenario with another number of trials at each SNR.
    pub fn with_trials(self, trials: u64) -> Result<Self, Invalid> {
        Invalid::check_range("trials", trials, 1..=Self::MAX_TRIALS)?;
        Ok(Self { trials, ..self })
    }

    pub fn simulator(&self) -> &Simulator {
        &self.simulator
    }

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
        let named = RECEIVERS.iter().find(|(_, other)| std::mem::discriminant(other) == kind);
        named.map_or("", |named| named.0)
    }

    /// Of the values and not the text, so a copy saved on another system is the same scenario.
    pub(super) fn fingerprint(&self) -> String {
        let values = (env!("CARGO_PKG_VERSION"), self.simulator.link(), &self.snrs_db, self.trials);
        format!("{:.16x}", Sha256::digest(format!("{values:?}")))
    }
}

fn preamble(root: &Table, default: &Preamble) -> Result<Preamble> {
    let phy = root.table("phy", &["code", "spreading", "sync_symbols", "sfd"])?;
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

fn channel(table: &Table, files: &mut Vec<PathBuf>) -> Result<Channel> {
    let sources: Vec<_> =
        ["paths", "model", "file"].into_iter().filter(|key| table.value(key).is_some()).collect();
    if let [first, second, ..] = sources[..] {
        let cause = format!("the channel has both `{first}` and `{second}`");
        return Err(table.error(second, cause, "give one of `paths`, `model` and `file`"));
    }
    only_with(table, "rows", sources == ["file"], "`file`")?;
    only_with(table, "delay", sources == ["file"] || sources == ["model"], "`model` or `file`")?;
    let default_delay = Channel::paper().first_delay();

    let models =
        [("cm1", Indoor::Cm1), ("cm2", Indoor::Cm2), ("cm3", Indoor::Cm3), ("cm4", Indoor::Cm4)];
    if let Some(model) = table.choice("model", &models)? {
        let delay = table.ranged("delay", 0.0..=Channel::MAX_DELAY)?.unwrap_or(default_delay);
        return Ok(Channel::Indoor { model, delay });
    }
    if let Some(path) = table.get::<PathBuf>("file")? {
        let rows = read_responses(&path)?;
        files.push(path);
        let numbers = match table.get::<Vec<Value>>("rows")? {
            Some(values) if values.len() > rows.len() => {
                let cause = format!("`rows` lists more than the file's {} responses", rows.len());
                return Err(table.error("rows", cause, "list each row once"));
            }
            Some(values) => values.iter().map(|row| row.ranged(1..=rows.len())).collect(),
            None => Ok((1..=rows.len()).collect::<Vec<_>>()),
        };
        let responses = numbers?.iter().map(|number| rows[number - 1].clone()).collect();
        let delay = table.ranged("delay", 0..=Channel::MAX_DELAY as u32)?;
        return Ok(Channel::Measured { responses, delay: delay.unwrap_or(default_delay as u32) });
    }
    if sources.is_empty() {
        return Ok(Channel::paper());
    }
    let path = |table: &Table| {
        let delay = table.require::<Value>("delay")?.ranged(0.0..=Channel::MAX_DELAY)?;
        let mut path = link::Path::new(delay, table.ranged("gain_db", GAIN_DB)?.unwrap_or(0.0));
        path.phase_deg = table.ranged("phase_deg", -360.0..=360.0)?;
        Ok(path)
    };
    let paths = table.tables("paths", &["delay", "gain_db", "phase_deg"])?;
    if paths.is_empty() {
        return Err(table.error("paths", "`paths` is empty", "list from 1 to 1024"));
    }
    paths.iter().map(path).collect::<Result<_>>().map(Channel::Paths)
}

/// One SNR, a list, or `{ from, to, step }`.
fn snrs_db(channel: &Table) -> Result<Vec<f64>> {
    let value = channel.value("snr_db").ok_or_else(|| channel.missing("snr_db"))?;
    let read = |value: Value| value.ranged(Link::SNR_RANGE_DB);
    let snrs: Vec<f64> = if value.is_table() {
        let range = value.table(&["from", "to", "step"])?;
        let (from, to) = (read(range.require("from")?)?, read(range.require("to")?)?);
        let step = range.ranged("step", 0.001..=300.0)?.unwrap_or(1.0);
        // Rounded, so that a step of 0.1 gives the numbers that a list would have.
        let steps = (0..).map(|n| ((from + f64::from(n) * step) * 1e9).round() / 1e9);
        steps.take_while(|&snr| snr <= to + 1e-9).collect()
    } else {
        value.read::<Vec<Value>>()?.into_iter().map(read).collect::<Result<_>>()?
    };
    if !(1..=Scenario::MAX_POINTS).contains(&snrs.len()) {
        let remedy =
            format!("give from 1 to {}, with `from` at or below `to`", Scenario::MAX_POINTS);
        return Err(value.error(format!("`snr_db` has {} values", snrs.len()), remedy));
    }
    Ok(snrs)
}

fn attack(root: &Table) -> Result<Option<Attack>> {
    let keys = [
        "kind",
        "gain_db",
        "delay",
        "forge_sync",
        "overshadow",
        "step",
        "history",
        "period",
        "clock_ppm",
    ];
    let table = root.table("attack", &keys)?;
    if !table.is_present() {
        return Ok(None);
    }
    let step = table.ranged("step", 1..=64)?.unwrap_or(2);
    let history = table.ranged("history", 0..=255)?.unwrap_or(15);
    let period = table.ranged("period", 1..=1024)?.unwrap_or(4);
    let clock_ppm = table.ranged("clock_ppm", 0.0..=1000.0)?.unwrap_or(80.0);
    let kinds = [
        ("adaptive", Strategy::Adaptive { step, history }),
        ("cicada", Strategy::Cicada { period }),
        ("slow_clock", Strategy::SlowClock { clock_ppm }),
        ("ghost_peak", Strategy::GhostPeak),
        ("forged_sync", Strategy::ForgedSync),
        ("silent", Strategy::Silent),
    ];
    let strategy = table.choice("kind", &kinds)?.ok_or_else(|| table.missing("kind"))?;
    for (key, (name, owner)) in
        [("step", kinds[0]), ("history", kinds[0]), ("period", kinds[1]), ("clock_ppm", kinds[2])]
    {
        only_with(&table, key, strategy == owner, &format!("`kind = \"{name}\"`"))?;
    }
    let mut attack = Attack::new(strategy);
    attack.gain_db = table.ranged("gain_db", GAIN_DB)?.unwrap_or(attack.gain_db);
    attack.delay = table.ranged("delay", 0.0..=Channel::MAX_DELAY)?;
    attack.forge_sync = table.get_or("forge_sync", attack.forge_sync)?;
    attack.overshadow = table.get_or("overshadow", attack.overshadow)?;
    Ok(Some(attack))
}

fn receiver(root: &Table, link: &mut Link) -> Result<()> {
    let table = root.table("receiver", &["kind", "tap", "cir", "beta", "residual_db"])?;
    link.receiver = table.choice("kind", &RECEIVERS)?.unwrap_or(link.receiver);
    let (float, thresholds) =
        (link.receiver == RECEIVERS[1].1, link.receiver == Receiver::CirThreshold);
    only_with(&table, "beta", float, "`kind = \"float\"`")?;
    only_with(&table, "residual_db", !thresholds, "a receiver that cancels echoes")?;
    if float {
        link.receiver = Receiver::Float { beta: table.parsed("beta", beta)? };
    }
    link.taps = match table.get::<Vec<Value>>("tap")? {
        Some(taps) => {
            taps.iter().map(|tap| tap.ranged(0..=LaneSettings::MAX_TAP)).collect::<Result<_>>()?
        }
        None if link.channel.first_tap() <= LaneSettings::MAX_TAP => vec![link.channel.first_tap()],
        None => {
            let cause = "the first path comes after tap 255, the last that a lane can check";
            return Err(table.error(
                "tap",
                cause,
                "give the channel a smaller `delay`, or name a `tap`",
            ));
        }
    };
    let estimators = [
        ("exact", Estimator::Exact),
        ("sync", Estimator::Sync),
        ("correlation", Estimator::Correlation),
        ("least_squares", Estimator::LeastSquares),
    ];
    let default = if thresholds { Estimator::LeastSquares } else { Estimator::Exact };
    link.estimator = table.choice("cir", &estimators)?.unwrap_or(default);
    link.residual_db = table.ranged("residual_db", GAIN_DB)?;
    Ok(())
}

fn beta(text: &str) -> Result<f64, Invalid> {
    let infinite = text.trim().parse() == Ok(f64::INFINITY);
    let value = if infinite { Some(f64::INFINITY) } else { input::number(text) };
    value.ok_or_else(|| {
        Invalid::new("beta", "`beta` is not a number", "use one from 0.001 up, or `inf`")
    })
}
