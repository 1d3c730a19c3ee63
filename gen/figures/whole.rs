//! The whole receiver, from raw samples: its sensitivity, its headroom, and a relay against it.

use firstpath_model::link::{
    Attack, Channel, Link, Path, ReceiverKind, Relay, Stamp, Strategy, Whole,
};
use firstpath_model::phy::{Code, Preamble};
use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_model::threshold::Headroom;
use firstpath_model::{Prf, StsLayout};
use firstpath_sim::formats::input::Result;
use firstpath_sim::montecarlo::Point;

use super::Relation::*;
use super::study::{Study, largest, most_hits, one_path, steps};
use crate::plot::{Chart, Series};
use crate::simulate::miss_rates;

pub(super) const CM_PER_NS: f64 = LIGHT_M_PER_S * 1e-7;

/// The default core with the sequential verdict, as a profile has it, and a sender within 20 ppm.
pub(super) fn honest(channel: Channel) -> Link {
    let mut link = Link::default();
    (link.receiver, link.channel) = (ReceiverKind::Whole(Whole::default()), channel);
    (link.clock_ppm, link.clock_spread_ppm, link.core.sequential) = (-20.0, 40.0, true);
    link
}

/// The same with code 9, 64 SYNC symbols and a segment length of 64.
pub(super) fn bprf(channel: Channel) -> Result<Link> {
    let mut link = honest(channel);
    link.preamble = Preamble::new(Code::new(9)?, 64, link.preamble.sfd().clone())?;
    link.layout = StsLayout::new(Prf::Bprf, 64, 1)?;
    Ok(link)
}

pub(super) fn sensitivity(study: &mut Study) -> Result<()> {
    let title = "From raw samples, the packet must be found before a lane can check it";
    let mut chart = Chart::new(title, "SNR of the first path (dB)", "Miss rate").log_y(1e-3);
    let lane = Link::default();
    let tuning = *study.simulator(&lane)?.tuning().expect("a lane has a tuning");
    for (label, channel, enough_db) in
        [("One path", one_path(), -16.0), ("The paper's channel", Channel::paper(), -19.5)]
    {
        let link = honest(channel);
        let trials = study.pick(150, 1000);
        let claimed = study.count(&link, enough_db, trials)?;
        let name = format!(
            "Whole receiver, {}: misses in {trials} at {enough_db} dB, for 99% detection",
            label.to_lowercase()
        );
        study.claim(
            name,
            AtMost,
            most_hits(0.01, trials, 1) as f64,
            (trials - claimed.accepted) as f64,
        );
        let below = steps(enough_db - 5.0, 1.0, 5)
            .map(|snr_db| study.count(&link, snr_db, study.pick(10, 300)));
        let points = below.chain([Ok(claimed)]).collect::<Result<Vec<_>>>()?;
        chart = chart.with(miss_rates(label, &points));
    }
    let theory = steps(-24.0, 0.05, 80).map(|snr_db| (snr_db, tuning.miss_rate(snr_db)));
    study
        .plot("sensitivity-whole", chart.with(Series::reference("A lane told the channel", theory)))
}

/// No number unless nearly every packet was stamped on its first path, as an echo's stamp or a
/// lucky few would flatter the median.
fn median_headroom_cm(point: &Point) -> f64 {
    let median = point.stamps.as_ref().and_then(|stamps| stamps.median_headroom_cm);
    median.filter(|_| point.rate >= 0.9).map_or(f64::NAN, f64::from)
}

/// A first path, and an echo 25 dB stronger and 20 to 60 samples later.
pub(super) fn under_echo() -> Channel {
    let first_delay = one_path().first_delay();
    let mut echo = Path::new(first_delay + 20.0, 25.0);
    echo.delay_spread = 40.0;
    Channel::Paths(vec![Path::new(first_delay, 0.0), echo])
}

pub(super) fn headroom(study: &mut Study) -> Result<()> {
    let title = "Each packet's own headroom: BPRF, clocks within 20 ppm, rho = 2^-48";
    let mut chart = Chart::new(title, "SNR of the first path (dB)", "Median headroom (cm)");
    let mut targets = Vec::new();
    for (label, channel, limits) in [
        ("One path", one_path(), &[(10.0, 45.0), (-10.0, 95.0)][..]),
        ("25 dB under an echo", under_echo(), &[(-10.0, 190.0)]),
    ] {
        let (link, mut medians) = (bprf(channel)?, Vec::new());
        for snr_db in steps(-15.0, 5.0, 8) {
            let limit_cm = limits.iter().find(|limit| limit.0 == snr_db).map(|limit| limit.1);
            let trials = if limit_cm.is_some() { study.pick(41, 401) } else { study.pick(3, 61) };
            let median_cm = median_headroom_cm(&study.count(&link, snr_db, trials)?);
            if let Some(limit_cm) = limit_cm {
                study.claim(
                    format!("{label}, at {snr_db:+} dB: median headroom (cm)"),
                    AtMost,
                    limit_cm,
                    median_cm,
                );
            }
            medians.extend(median_cm.is_finite().then_some((snr_db, median_cm)));
        }
        chart = chart.with(Series::line(label, medians));
        targets.extend(limits);
    }
    study.plot("headroom", chart.with(Series::dots("The claims' limits", targets)))
}

/// The advance and the headroom, in cm, of each early timestamp that the relay got.
pub(super) fn relay_wins(
    study: &Study,
    link: &Link,
    relay: Relay,
    trials: u64,
) -> Result<Vec<(f64, f64)>> {
    let mut link = link.clone();
    (link.clock_ppm, link.clock_spread_ppm) = (Headroom::HONEST_PPM, 0.0);
    link.attack = Some(Attack::new(Strategy::Relay(relay)));
    // The forged SYNC's SNR decides the lanes' settings, so the relay tries several.
    let forged_snrs_db = [-10.0, 5.0, 20.0, 35.0];
    let gain_db = link.attack.map_or(0.0, |attack| attack.gain_db);
    let stamps = study.each_trial(&link, trials, |simulator, n| {
        let snr_db = forged_snrs_db[n as usize % forged_snrs_db.len()] - gain_db;
        simulator.trial(snr_db, n).reception?.stamp()
    })?;
    let in_cm = |stamp: Stamp| (stamp.advance_ns * CM_PER_NS, stamp.headroom_ns * CM_PER_NS);
    Ok(stamps.into_iter().flatten().map(in_cm).filter(|win| win.0 > 0.0).collect())
}

pub(super) fn relay(study: &mut Study) -> Result<()> {
    const LIMIT_CM: f64 = 50.0;
    const CLOSE_CM: f64 = 20.0;
    let mut link = bprf(one_path())?;
    let mut relay = Relay::default();
    let sequential = relay_wins(study, &link, relay, study.pick(120, 1200))?;
    link.core.sequential = false;
    let final_only = relay_wins(study, &link, relay, study.pick(40, 400))?;
    let mut limited = Whole::default();
    limited.max_headroom_cm = Some(LIMIT_CM);
    (link.core.sequential, link.receiver) = (true, ReceiverKind::Whole(limited));
    // Only a lane on raw samples gives so little headroom, and it wants a spike of a pulse's size.
    (relay.advance_ns, relay.spike_db) = ([0.0, 2.5], [-6.0, 12.0]);
    let limited = relay_wins(study, &link, relay, study.pick(60, 600))?;

    let past_cm = |&(advance_cm, headroom_cm): &(f64, f64)| advance_cm - headroom_cm;
    let all = [&sequential, &final_only, &limited].into_iter().flatten();
    let name = "Relay: the most by which a win passes its packet's own headroom (cm)";
    study.claim(name, AtMost, 0.0, largest(all.map(past_cm)));
    let mut gaps_cm: Vec<_> =
        sequential.iter().filter(|win| win.0 > 100.0).map(|win| -past_cm(win)).collect();
    gaps_cm.sort_by(f64::total_cmp);
    let name = "Relay: the median by which its wins of over 1 m fall short of their headroom (cm)";
    study.claim(name, AtMost, CLOSE_CM, gaps_cm.get(gaps_cm.len() / 2).map_or(f64::NAN, |&cm| cm));
    let name = format!("Relay: its largest win with max_headroom_cm = {LIMIT_CM} (cm)");
    study.claim(name, AtMost, LIMIT_CM, largest(limited.iter().map(|win| win.0)));

    let top_cm = largest(sequential.iter().chain(&final_only).map(|win| win.1));
    let title = "A relay wins up to each packet's own headroom, and never past it";
    let chart =
        Chart::new(title, "Timestamp advance that won (cm)", "The packet's own headroom (cm)")
            .with(Series::specks("Sequential verdict", sequential))
            .with(Series::specks("Final verdict only", final_only))
            .with(Series::specks("Sequential, 50 cm limit", limited))
            .with(Series::reference("Advance = headroom", [(0.0, 0.0), (top_cm, top_cm)]));
    study.plot("relay", chart)
}
