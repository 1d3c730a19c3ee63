//! What every experiment uses: trials, claims, plots and a little statistics.

use firstpath_model::link::{Attack, Channel, Link, Path, Simulator, Strategy};
use firstpath_model::threshold::Bound;
use firstpath_sim::formats::input::Result;
use firstpath_sim::montecarlo::{self, Point, exact_interval};
use rayon::prelude::*;

use super::{Claim, Effort, Figures, Relation};
use crate::plot::Chart;
use crate::simulate::svg;

/// The chance that a claim on a sound receiver fails by bad luck.
pub(super) const BAD_LUCK: f64 = 1e-3;

/// Two pulses before the first path's peak, where the adaptive attack aims.
pub(super) const EARLY_TAP: u32 = 112;

/// What the experiments have found so far.
pub(super) struct Study {
    effort: Effort,
    pub figures: Figures,
    /// Done to each link before it is simulated, but not before its theory is worked out. Tests
    /// plant their faults here.
    pub tamper: fn(&mut Link),
}

impl Study {
    pub fn new(effort: Effort) -> Self {
        Self { effort, figures: Figures::default(), tamper: |_| () }
    }

    pub fn pick<T>(&self, quick: T, full: T) -> T {
        if self.effort == Effort::Quick { quick } else { full }
    }

    /// A tenth of `full` in a quick run.
    pub fn trials(&self, full: u64) -> u64 {
        self.pick(full / 10, full)
    }

    pub fn claim(
        &mut self,
        name: impl Into<String>,
        relation: Relation,
        expected: f64,
        measured: f64,
    ) {
        self.figures.claims.push(Claim::new(name.into(), relation, expected, measured));
    }

    pub fn plot(&mut self, name: &str, chart: Chart) -> Result<()> {
        self.figures.files.push((format!("{name}.svg"), svg(&chart)?));
        Ok(())
    }

    pub fn simulator(&self, link: &Link) -> Result<Simulator> {
        let mut link = link.clone();
        (self.tamper)(&mut link);
        Ok(Simulator::new(&link)?)
    }

    pub fn count(&self, link: &Link, snr_db: f64, trials: u64) -> Result<Point> {
        Ok(montecarlo::count(&self.simulator(link)?, snr_db, 0..trials, drop))
    }

    /// What `measure` gives for each trial, in order.
    pub fn each_trial<T: Send>(
        &self,
        link: &Link,
        trials: u64,
        measure: impl Fn(&mut Simulator, u64) -> T + Sync + Send,
    ) -> Result<Vec<T>> {
        let simulator = self.simulator(link)?;
        Ok((0..trials).into_par_iter().map_init(|| simulator.clone(), measure).collect())
    }
}

/// The paper's link, with a core of `clamp_bits` that decides by `bound`.
pub(super) fn link_with(clamp_bits: u32, bound: Bound, rho: f64) -> Link {
    let mut link = Link::default();
    (link.core.clamp_bits, link.core.energy_rule) = (clamp_bits, bound == Bound::Energy);
    (link.bound, link.rho) = (Some(bound), rho);
    link
}

/// The paper's first path, with no echo.
pub(super) fn one_path() -> Channel {
    Channel::Paths(vec![Path::new(Channel::paper().first_delay(), 0.0)])
}

/// Each attack that sends pulses, with a forged SYNC. The silent one is last.
pub(super) fn attacks() -> [(&'static str, Attack); 6] {
    [
        ("Adaptive", Strategy::Adaptive { step: 2, history: 15 }),
        ("Ghost peak", Strategy::GhostPeak),
        ("Cicada", Strategy::Cicada { period: 4 }),
        ("Forged SYNC", Strategy::ForgedSync),
        ("Slow clock", Strategy::SlowClock { clock_ppm: 79.0 }),
        ("Silent", Strategy::Silent),
    ]
    .map(|(name, strategy)| {
        let mut attack = Attack::new(strategy);
        attack.forge_sync = true;
        attack.overshadow = matches!(strategy, Strategy::SlowClock { .. });
        (name, attack)
    })
}

/// `count` evenly spaced values from `first` on.
pub(super) fn steps(first: f64, step: f64, count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |n| first + step * f64::from(n))
}

/// NaN if there are no values or if one is NaN, so that what was not measured passes no claim.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |a: f64, b: f64| if a.is_nan() || a > b { a } else { b };
    values.into_iter().reduce(larger).unwrap_or(f64::NAN)
}

/// The largest count that a rate of exactly `rate` could give in any of `runs` runs of `trials`.
pub(super) fn most_hits(rate: f64, trials: u64, runs: usize) -> u64 {
    let confidence = 1.0 - 2.0 * BAD_LUCK / runs as f64;
    let possible = |&hits: &u64| exact_interval(hits, trials, confidence)[0] <= rate;
    (0..trials).take_while(possible).last().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_of_nothing_or_of_a_nan_is_no_number() {
        assert_eq!(largest([-3.0, -1.0, -2.0]), -1.0);
        for values in [&[][..], &[f64::NAN, 1.0], &[1.0, f64::NAN]] {
            assert!(largest(values.iter().copied()).is_nan());
        }
    }

    #[test]
    fn the_limit_on_wins_would_catch_the_gaussian_threshold() {
        assert!((200..270).contains(&most_hits(1e-2, 20_000, 6)));
        assert!((50..85).contains(&most_hits(1e-3, 50_000, 6)));
    }
}
