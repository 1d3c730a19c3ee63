//! How often each attacker is accepted early, against rho.

use firstpath_model::link::{Attack, Link, ReceiverKind, Relay, Strategy, Whole};
use firstpath_model::phy::Preamble;
use firstpath_model::threshold::{Bound, Headroom};
use firstpath_model::{Prf, StsLayout};
use firstpath_sim::formats::input::Result;
use firstpath_sim::montecarlo::exact_interval;

use super::Relation::*;
use super::study::{BAD_LUCK, EARLY_TAP, Study, attacks, link_with, most_hits, one_path, steps};
use crate::plot::{Chart, Series};
use crate::simulate::rho_text;

const SNR_DB: f64 = 20.0;

/// Each attack's wins, and the trials that it had.
struct Wins {
    rho: f64,
    counts: Vec<(u64, u64)>,
}

/// The shortest packet has 1,024 pulses, which makes rare events cheap to count.
fn short_link(clamp_bits: u32, bound: Bound, rho: f64) -> Result<Link> {
    let mut link = link_with(clamp_bits, bound, rho);
    link.layout = StsLayout::new(Prf::Bprf, 16, 1)?;
    (link.channel, link.taps) = (one_path(), vec![EARLY_TAP]);
    Ok(link)
}

impl Wins {
    fn count(
        study: &Study,
        link: &Link,
        attacks: impl IntoIterator<Item = Attack>,
        trials: impl Fn(Strategy) -> u64,
    ) -> Result<Self> {
        let (mut link, mut counts) = (link.clone(), Vec::new());
        for mut attack in attacks {
            // Loud enough that silence reads as exactly 0.
            attack.gain_db = 60.0;
            (link.attack, link.seed) = (Some(attack), link.seed + 1);
            if link.is_whole() {
                // A slow clock is then just inside the receiver's limit.
                let slow =
                    matches!(attack.strategy, Strategy::SlowClock { .. } | Strategy::Relay(_));
                link.clock_ppm = if slow { Headroom::HONEST_PPM } else { 0.0 };
            }
            let point = study.count(&link, SNR_DB, trials(attack.strategy))?;
            let wins = point.stamps.map_or(point.accepted, |stamps| stamps.past_headroom);
            counts.push((wins, point.trials));
        }
        Ok(Self { rho: link.rho, counts })
    }

    /// Every attack must have had the same trials. However few, the limit is never over twice rho.
    fn claim_bound(&self, study: &mut Study, label: &str) {
        let (rho, (worst, trials)) =
            (self.rho, self.counts.iter().copied().max().unwrap_or_default());
        let limit =
            most_hits(rho, trials, self.counts.len()).min((2.0 * rho * trials as f64) as u64);
        let name = format!("{label}, rho = {rho:e}: most wins by any attack in {trials} trials");
        study.claim(name, AtMost, limit as f64, worst as f64);
    }

    /// The silent attacker's rate over rho, and how far bad luck could move that.
    fn silent(&self) -> (f64, f64) {
        let (wins, trials) = self.counts[attacks().len() - 1];
        let [low, high] = exact_interval(wins, trials, 1.0 - BAD_LUCK);
        (wins as f64 / trials as f64 / self.rho, (high - low) / 2.0 / self.rho)
    }

    fn bars(&self, label: &str, place: f64) -> Series {
        let bar = |(x, &(wins, trials)): (f64, &(u64, u64))| {
            let ends = exact_interval(wins, trials, 0.95).map(|end| end / self.rho);
            (x, wins as f64 / trials as f64 / self.rho, ends)
        };
        Series::bars(label, steps(place, 1.0, self.counts.len() as u32).zip(&self.counts).map(bar))
    }
}

fn pulse_attacks() -> [Attack; 6] {
    attacks().map(|attack| attack.1)
}

fn chart(title: &str, more_names: &[&'static str]) -> Chart {
    let names = [&attacks().map(|attack| attack.0), more_names].concat();
    Chart::new(&format!("{title}, with 95% intervals"), "Attack", "Rate over rho").categories(names)
}

pub(super) fn one_in_a_hundred(study: &mut Study) -> Result<()> {
    each_rule(study, 1e-2, study.pick(5000, 20_000))
}

pub(super) fn one_in_a_thousand(study: &mut Study) -> Result<()> {
    each_rule(study, 1e-3, study.pick(20_000, 50_000))
}

fn each_rule(study: &mut Study, rho: f64, trials: u64) -> Result<()> {
    let mut chart = chart(&format!("False acceptance at rho = {}", rho_text(rho)), &[]);
    let rules = [
        ("Sign core, binomial", 1, Bound::Binomial),
        ("6-bit clamp, azuma", 6, Bound::Azuma),
        ("6-bit clamp, energy", 6, Bound::Energy),
    ];
    for (place, (label, clamp_bits, bound)) in steps(-0.24, 0.16, 3).zip(rules) {
        let wins =
            Wins::count(study, &short_link(clamp_bits, bound, rho)?, pulse_attacks(), |_| trials)?;
        wins.claim_bound(study, label);
        chart = chart.with(wins.bars(label, place));
    }

    // Only the silent attacker has a claim here, and it takes this many to tell 1.9 rho from rho.
    let for_the_plot = study.pick(trials / 4, trials);
    let trials =
        |strategy| if strategy == Strategy::Silent { (200.0 / rho) as u64 } else { for_the_plot };
    let wins = Wins::count(study, &short_link(6, Bound::Gaussian, rho)?, pulse_attacks(), trials)?;
    let (rate, doubt) = wins.silent();
    let name =
        format!("The silent attacker beats the Gaussian threshold at {rho:e}: rate over rho");
    study.claim(name, Within(doubt), 1.9, rate);
    let chart =
        chart.with(wins.bars("6-bit clamp, gaussian", 0.24)).with(Series::level("rho", 1.0));
    study.plot(&format!("false-acceptance-{rho:e}"), chart)
}

pub(super) fn sequential(study: &mut Study) -> Result<()> {
    const RHO: f64 = 1e-2;
    let mut chart = chart("The sequential verdict at rho = 1e-2", &["Relay"]);
    let rules = [
        ("Sign core, azuma", 1, Bound::Azuma),
        ("6-bit clamp, azuma", 6, Bound::Azuma),
        ("6-bit clamp, energy", 6, Bound::Energy),
    ];
    let trials = study.pick(5000, 20_000);
    for (place, (label, clamp_bits, bound)) in steps(-0.24, 0.16, 3).zip(rules) {
        let mut link = short_link(clamp_bits, bound, RHO)?;
        link.core.sequential = true;
        let wins = Wins::count(study, &link, pulse_attacks(), |_| trials)?;
        wins.claim_bound(study, &format!("Sequential: {label}"));
        if bound == Bound::Energy {
            // Attackers who stay far under rho would also stay under it with a wrong threshold.
            let name =
                "Sequential: the silent attacker uses much of the energy bound: rate over rho";
            study.claim(name, AtLeast, 0.3, wins.silent().0);
        }
        chart = chart.with(wins.bars(label, place));
    }

    let trials = study.pick(100, 2000);
    let mut link = short_link(6, Bound::Energy, RHO)?;
    link.preamble = Preamble::new(link.preamble.code().clone(), 16, link.preamble.sfd().clone())?;
    (link.receiver, link.core.sequential) = (ReceiverKind::Whole(Whole::default()), true);
    let relay = Attack::new(Strategy::Relay(Relay::default()));
    let wins = Wins::count(study, &link, pulse_attacks().into_iter().chain([relay]), |_| trials)?;
    wins.claim_bound(study, "Sequential: whole receiver, past the headroom");
    study.plot(
        "sequential-bound",
        chart.with(wins.bars("Whole receiver", 0.24)).with(Series::level("rho", 1.0)),
    )
}
