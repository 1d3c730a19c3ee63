//! A run's results, and how the shards of one run are put together.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use firstpath_model::Invalid;
use firstpath_model::link::ReceiverKind;
use serde::{Deserialize, Serialize};

use super::{Point, Scenario, count};
use crate::formats::input::{self, Error, Result};

/// One of several equal parts of a run. It is written `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The whole run as one part.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// The shard's share of the trials at each SNR.
    pub fn range(self, trials: u64) -> Range<u64> {
        let edge =
            |index: u32| (u128::from(trials) * u128::from(index) / u128::from(self.count)) as u64;
        edge(self.index - 1)..edge(self.index)
    }
}

impl FromStr for Shard {
    type Err = Invalid;

    /// 0 stands for N, so that job numbers may start at 0 or at 1.
    fn from_str(text: &str) -> Result<Self, Invalid> {
        let numbers = text.split_once('/').map(|(i, n)| (i.trim().parse(), n.trim().parse()));
        match numbers {
            Some((Ok(index), Ok(count @ 1..=100_000))) if index <= count => {
                Ok(Self { index: if index == 0 { count } else { index }, count })
            }
            _ => Err(Invalid::new(
                "shard",
                "a shard is I/N, with N from 1 to 100000 and I from 1 to N (or from 0 to N - 1)",
                "write it like 3/8",
            )),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = Invalid;

    fn try_from(text: String) -> Result<Self, Invalid> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

/// What `simulate --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScenarioReport {
    /// Of this report.
    pub format: u32,
    /// The scenario's file name.
    pub scenario: String,
    /// Equal for runs of the same scenario. A release that changes the link's fields changes it too.
    pub fingerprint: String,
    /// Equal for builds whose first trials come out the same. The first release did not give it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub draws: Option<String>,
    /// Which part of the run this is.
    pub shard: Shard,
    /// Trials at each SNR in all shards together.
    pub total_trials: u64,
    /// Its `kind` in the scenario.
    pub receiver: String,
    /// What ran the whole receiver, if that is the kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub engine: Option<String>,
    /// Whether lanes accept at the first test that passes.
    #[serde(default)]
    pub sequential: bool,
    /// The candidates. The whole receiver picks its own, and has none here.
    pub taps: Vec<u32>,
    /// Whether every tap is earlier than the first path, so that an acceptance is a false one. For
    /// the whole receiver, whether there is an attack, so that an acceptance is an early timestamp.
    pub early: bool,
    /// The limit on false acceptance that the receiver was set for.
    pub rho: f64,
    /// The name of the bound, if the receiver has one.
    pub bound: Option<String>,
    /// The lanes' threshold, for the bit-true receiver, unless it follows each path's SNR.
    pub threshold: Option<u32>,
    /// Why rho is not a proven limit for this receiver.
    #[serde(rename = "unsafe")]
    pub unsafe_because: Option<String>,
    /// One for each SNR.
    pub points: Vec<Point>,
}

impl ScenarioReport {
    const FORMAT: u32 = 1;
    const LIMIT_BYTES: u64 = 64 << 20;

    /// Runs a shard of `scenario` on rayon's current pool. `progress` hears of each batch of trials.
    pub fn run(scenario: &Scenario, shard: Shard, progress: impl Fn(u64) + Sync) -> Self {
        let (simulator, link) = (scenario.simulator(), scenario.simulator().link());
        let point = |&snr_db| count(simulator, snr_db, shard.range(scenario.trials()), &progress);
        let security = link.security().ok().filter(|_| link.receiver != ReceiverKind::CirThreshold);
        let is_early = |&tap: &u32| f64::from(tap) < link.channel.first_delay();
        let one_threshold = !(link.core.sequential && link.core.energy_rule);
        Self {
            format: Self::FORMAT,
            scenario: scenario.name(),
            fingerprint: scenario.fingerprint(),
            draws: Some(scenario.draws()),
            shard,
            total_trials: scenario.trials(),
            receiver: scenario.receiver_name().into(),
            engine: scenario.engine_name().map(Into::into),
            sequential: link.core.sequential && link.receiver != ReceiverKind::CirThreshold,
            taps: if link.is_whole() { Vec::new() } else { link.taps.clone() },
            early: if link.is_whole() {
                link.attack.is_some()
            } else {
                link.taps.iter().all(is_early)
            },
            rho: link.rho,
            bound: security.map(|security| security.bound().name().into()),
            threshold: simulator
                .tuning()
                .filter(|_| one_threshold)
                .map(|tuning| tuning.threshold()),
            unsafe_because: link.unsafe_because().map(Into::into),
            points: scenario.snrs_db().iter().map(point).collect(),
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let text = input::read_text(path, Self::LIMIT_BYTES)?;
        let refuse = |cause: &dyn fmt::Display| {
            let remedy = "give the whole output of `firstpath simulate --shard I/N --json`; \
                          run that shard again if it failed";
            Error::in_file(path, format!("this is not a result of `simulate`: {cause}"), remedy)
        };
        let json: serde_json::Value =
            serde_json::from_str(&text).map_err(|error| refuse(&error))?;
        if json["format"].as_u64().is_some_and(|format| format > u64::from(Self::FORMAT)) {
            return Err(Error::in_file(path, "a newer firstpath wrote this", "upgrade firstpath"));
        }
        let report = Self::deserialize(json).map_err(|error| refuse(&error))?;
        let trials = report.shard.range(report.total_trials);
        let sound = |point: &Point| point.adds_up(trials.end - trials.start, report.taps.len());
        let in_limits = report.total_trials <= Scenario::MAX_TRIALS
            && (1..=Scenario::MAX_POINTS).contains(&report.points.len());
        match in_limits && report.points.iter().all(sound) {
            true => Ok(report),
            false => Err(refuse(&"its counts do not add up")),
        }
    }

    /// Joins the saved results of every shard of one run. Each shard must be there exactly once.
    pub fn merge(paths: &[PathBuf]) -> Result<Self> {
        let Some((first, others)) = paths.split_first() else {
            return Err(Error::new("there is nothing to merge", "name each shard's JSON file"));
        };
        let mut sum = Self::read(first)?;
        let mut found: Vec<Option<&Path>> = vec![None; sum.shard.count as usize];
        found[sum.shard.index as usize - 1] = Some(first);
        for path in others {
            let part = Self::read(path)?;
            let run = |report: &Self| {
                let snrs: Vec<_> = report.points.iter().map(|point| point.snr_db).collect();
                (report.fingerprint.clone(), report.shard.count, report.total_trials, snrs)
            };
            let same_scenario = run(&part) == run(&sum);
            if part.draws.is_some() != sum.draws.is_some()
                || same_scenario && part.draws != sum.draws
            {
                let cause = format!(
                    "this and {} are from versions of firstpath that may draw other numbers",
                    first.display()
                );
                return Err(Error::in_file(path, cause, "run every shard with the same firstpath"));
            }
            if !same_scenario {
                let cause = format!("this is not a shard of the same run as {}", first.display());
                let remedy =
                    "give every shard the same scenario, the same N and the same firstpath";
                return Err(Error::in_file(path, cause, remedy));
            }
            if let Some(twin) = found[part.shard.index as usize - 1].replace(path) {
                let cause = format!("shard {} is also in {}", part.shard, twin.display());
                return Err(Error::in_file(path, cause, "name each shard once"));
            }
            sum.points = sum.points.into_iter().zip(&part.points).map(|(a, b)| a.join(b)).collect();
        }
        let missing: Vec<_> =
            (1..=found.len()).filter(|index| found[index - 1].is_none()).collect();
        if !missing.is_empty() {
            let listed: Vec<_> = missing.iter().take(20).map(usize::to_string).collect();
            let (count, more) =
                (found.len(), if missing.len() > listed.len() { ", ..." } else { "" });
            let cause = format!(
                "{} of {count} shards are missing: {}{more}",
                missing.len(),
                listed.join(", ")
            );
            return Err(Error::new(
                cause,
                format!("run each with `--shard I/{count}`, and name its file too"),
            ));
        }
        let points = sum.points.into_iter().map(Point::finish).collect();
        Ok(Self { shard: Shard::WHOLE, points, ..sum })
    }

    /// A header, and a row of numbers for each SNR.
    pub fn to_csv(&self) -> String {
        let row = |point: &Point| {
            let Point { snr_db, trials, accepted, rate, interval: [low, high], .. } = point;
            format!("{snr_db},{trials},{accepted},{rate},{low},{high}\n")
        };
        let rows: String = self.points.iter().map(row).collect();
        format!("snr_db,trials,accepted,rate,low,high\n{rows}")
    }
}
