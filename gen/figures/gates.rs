//! The receiver in gates, on its bit-true model, beside the floating-point one. No setting changes
//! from one claim to the next, and nor does the converter's gain.

use firstpath_model::link::{Channel, Link, ReceiverKind, Relay, Stamp, Strategy, Whole};
use firstpath_model::threshold::Headroom;
use firstpath_model::{CoreParams, Prf};
use firstpath_sim::formats::input::Result;

use super::Relation::*;
use super::study::{Study, attacks, largest, most_hits, one_path, steps};
use super::whole::{CM_PER_NS, bprf, honest, relay_wins, under_echo};
use crate::plot::{Chart, Series};

const SNR_AXIS: &str = "SNR of the first path (dB)";
const CLOCK_PPM: f64 = 38.0;

/// 64 symbols of SYNC, an SFD of 8 and a segment length of 64, from a sender within 38 ppm.
fn floating(prf: Prf, channel: Channel) -> Result<Link> {
    let mut link = if prf == Prf::Bprf { bprf(channel)? } else { honest(channel) };
    (link.clock_ppm, link.clock_spread_ppm) = (-CLOCK_PPM, 2.0 * CLOCK_PPM);
    Ok(link)
}

fn gates(prf: Prf, channel: Channel) -> Result<Link> {
    let (mut link, mut whole) = (floating(prf, channel)?, Whole::default());
    whole.gates = true;
    (link.core, link.receiver) = (CoreParams::for_radio(), ReceiverKind::Whole(whole));
    Ok(link)
}

/// The trials at one SNR.
struct Batch {
    snr_db: f64,
    trials: u64,
    stamps: Vec<Stamp>,
}

impl Batch {
    fn run(study: &Study, link: &Link, snr_db: f64, trials: u64) -> Result<Self> {
        let stamps =
            study.each_trial(link, trials, |it, n| it.trial(snr_db, n).reception?.stamp())?;
        Ok(Self { snr_db, trials, stamps: stamps.into_iter().flatten().collect() })
    }

    fn misses(&self) -> f64 {
        (self.trials - self.stamps.len() as u64) as f64
    }

    fn miss_rate(&self) -> f64 {
        self.misses() / self.trials as f64
    }

    /// Of every timestamp, however far out.
    fn rms_error_cm(&self) -> f64 {
        let sum: f64 = self.stamps.iter().map(|stamp| stamp.advance_ns.powi(2)).sum();
        (sum / self.stamps.len() as f64).sqrt() * CM_PER_NS
    }

    fn median_headroom_cm(&self) -> f64 {
        let mut headrooms_ns: Vec<_> = self.stamps.iter().map(|stamp| stamp.headroom_ns).collect();
        headrooms_ns.sort_by(f64::total_cmp);
        headrooms_ns.get(headrooms_ns.len() / 2).map_or(f64::NAN, |ns| ns * CM_PER_NS)
    }
}

fn curve(label: &str, batches: &[Batch], measure: impl Fn(&Batch) -> f64) -> Series {
    let points = batches.iter().map(|batch| (batch.snr_db, measure(batch)));
    Series::line(label, points.filter(|point| point.1.is_finite()).collect::<Vec<_>>())
}

/// `quick` and `full` are the trials at each SNR.
fn sweep(
    study: &Study,
    link: &Link,
    snrs_db: impl Iterator<Item = f64>,
    (quick, full): (u64, u64),
) -> Result<Vec<Batch>> {
    snrs_db.map(|snr_db| Batch::run(study, link, snr_db, study.pick(quick, full))).collect()
}

pub(super) fn lone_path(study: &mut Study) -> Result<()> {
    let mut misses = Chart::new("A lone path: gates and floating point", SNR_AXIS, "Miss rate");
    let mut errors = Chart::new("The timestamp's error on a lone path", SNR_AXIS, "rms error (cm)");
    let mut headrooms =
        Chart::new("Each packet's own headroom on a lone path", SNR_AXIS, "Median headroom (cm)");
    for prf in [Prf::Bprf, Prf::Hprf] {
        let (link, name) =
            (gates(prf, one_path())?, format!("Gates, {}", prf.name().to_uppercase()));
        let weakest = Batch::run(study, &link, -10.0, study.pick(40, 2000))?;
        let (trials, limit) = (weakest.trials, most_hits(0.01, weakest.trials, 2) as f64);
        let claim = format!("{name}: misses in {trials} at -10 dB, for 99% secure");
        study.claim(claim, AtMost, limit, weakest.misses());
        study.claim(
            format!("{name}: rms error at -10 dB (cm)"),
            AtMost,
            5.0,
            weakest.rms_error_cm(),
        );

        let mut batches = sweep(study, &link, steps(-5.0, 5.0, 10), (4, 300))?;
        let (trials, limit) = (batches[0].trials, most_hits(0.01, batches[0].trials, 20) as f64);
        let claim = format!("{name}: most misses in {trials} at any SNR from -5 to +40 dB");
        study.claim(claim, AtMost, limit, largest(batches.iter().map(Batch::misses)));
        let worst_cm = largest(batches[1..].iter().map(Batch::rms_error_cm));
        study.claim(
            format!("{name}: largest rms error from 0 to +40 dB (cm)"),
            AtMost,
            3.0,
            worst_cm,
        );
        let at_10_db = batches.iter().find(|batch| batch.snr_db == 10.0);
        let median_cm = at_10_db.map_or(f64::NAN, Batch::median_headroom_cm);
        study.claim(format!("{name}: median headroom at +10 dB (cm)"), AtMost, 45.0, median_cm);

        batches.insert(0, weakest);
        errors = errors.with(curve(&name, &batches, Batch::rms_error_cm));
        headrooms = headrooms.with(curve(&name, &batches, Batch::median_headroom_cm));
        let mut faint = sweep(study, &link, steps(-16.0, 1.0, 6), (3, 200))?;
        faint.extend(batches.into_iter().take(2));
        misses = misses.with(curve(&name, &faint, Batch::miss_rate));
    }
    let (link, name) = (floating(Prf::Bprf, one_path())?, "Floating point, BPRF");
    let faint = sweep(study, &link, steps(-22.0, 1.0, 9).chain([-10.0, -5.0]), (2, 200))?;
    study.plot("gates-sensitivity", misses.with(curve(name, &faint, Batch::miss_rate)))?;
    let batches = sweep(study, &link, steps(-10.0, 10.0, 6), (3, 100))?;
    study.plot("gates-error", errors.with(curve(name, &batches, Batch::rms_error_cm)))?;
    study.plot("gates-headroom", headrooms.with(curve(name, &batches, Batch::median_headroom_cm)))
}

/// The same behind an ADC at `oversampling` times 998.4 MS/s, on channel 9 if that can take it.
fn behind_adc(oversampling: u32, channel: Channel) -> Result<(Link, String)> {
    let mut link = gates(Prf::Bprf, channel)?;
    let radio = link.core.radio.get_or_insert_default();
    radio.adc_oversampling = oversampling;
    if let (Err(_), ReceiverKind::Whole(whole)) = (radio.check_channel(9), &mut link.receiver) {
        whole.channel = 5;
    }
    let name = format!("Gates at {:.1} MS/s", radio.adc_rate_hz() / 1e6);
    Ok((link, name))
}

pub(super) fn edge_lane(study: &mut Study) -> Result<()> {
    for (oversampling, limits_cm) in [(1, [45.0, 65.0, 110.0]), (3, [60.0, 80.0, 130.0])] {
        let (mut link, name) = behind_adc(oversampling, one_path())?;
        (link.clock_ppm, link.clock_spread_ppm) = (-20.0, 40.0);
        let batches = sweep(study, &link, [10.0, 0.0, -10.0].into_iter(), (21, 200))?;
        for (batch, limit_cm) in batches.iter().zip(limits_cm) {
            let claim = format!(
                "{name}, clocks within 20 ppm: median headroom at {:+} dB (cm)",
                batch.snr_db
            );
            study.claim(claim, AtMost, limit_cm, batch.median_headroom_cm());
        }

        // On the sender's own clock, and so little ahead that the edge lane reads the spike.
        let mut near = Relay::default();
        (near.clock_ppm, near.advance_ns) = (0.0, [0.0, 2.5]);
        let mut gaps_cm = Vec::new();
        for (relay, most_cm) in [(Relay::default(), f64::INFINITY), (near, limits_cm[1])] {
            let wins = relay_wins(study, &link, relay, study.pick(40, 400))?;
            let gap_cm = |win: &(f64, f64)| win.1 - win.0;
            let closest =
                -largest(wins.iter().filter(|win| win.1 <= most_cm).map(|win| -gap_cm(win)));
            let lane = if most_cm.is_finite() { "an edge lane's" } else { "its packet's" };
            study.claim(
                format!("{name}, relay: the closest that it comes to {lane} headroom (cm)"),
                AtMost,
                20.0,
                closest,
            );
            gaps_cm.extend(wins.iter().map(gap_cm));
        }
        let claim =
            format!("{name}, relay: the most by which a win passes its packet's headroom (cm)");
        study.claim(claim, AtMost, 0.0, largest(gaps_cm.iter().map(|gap| -gap)));
    }
    Ok(())
}

pub(super) fn real_samples(study: &mut Study) -> Result<()> {
    for oversampling in 2..=5 {
        let (link, name) = behind_adc(oversampling, one_path())?;
        let weakest = Batch::run(study, &link, -10.0, study.pick(10, 300))?;
        let (trials, limit) = (weakest.trials, most_hits(0.01, weakest.trials, 4) as f64);
        let claim = format!("{name}: misses in {trials} at -10 dB, for 99% secure");
        study.claim(claim, AtMost, limit, weakest.misses());
        let stronger = sweep(study, &link, [10.0, 30.0].into_iter(), (3, 40))?;
        let worst_cm = largest(stronger.iter().chain([&weakest]).map(Batch::rms_error_cm));
        let claim = format!("{name}: largest rms error at -10, +10 and +30 dB (cm)");
        study.claim(claim, AtMost, study.pick(4, 3) as f64, worst_cm);

        let trials = study.pick(6, 100);
        let stamped =
            study.count(&behind_adc(oversampling, under_echo())?.0, -10.0, trials)?.accepted;
        let claim = format!(
            "{name}: a -10 dB first path, 25 dB under an echo, misses in {trials}, for 95% stamped"
        );
        study.claim(claim, AtMost, most_hits(0.05, trials, 4) as f64, (trials - stamped) as f64);
    }
    Ok(())
}

pub(super) fn weak_first_path(study: &mut Study) -> Result<()> {
    for prf in [Prf::Bprf, Prf::Hprf] {
        let trials = study.pick(30, 1000);
        let stamped = study.count(&gates(prf, under_echo())?, -10.0, trials)?.accepted;
        let name = format!(
            "Gates, {}: a -10 dB first path, 25 dB under an echo, misses in {trials}, for 95% stamped",
            prf.name().to_uppercase()
        );
        study.claim(name, AtMost, most_hits(0.05, trials, 2) as f64, (trials - stamped) as f64);
    }
    Ok(())
}

pub(super) fn attackers(study: &mut Study) -> Result<()> {
    let mut link = gates(Prf::Bprf, one_path())?;
    (link.clock_ppm, link.clock_spread_ppm) = (Headroom::HONEST_PPM, 0.0);
    let mut past_cm = Vec::new();
    for (_, attack) in attacks() {
        link.attack = Some(attack);
        let is_slow = matches!(attack.strategy, Strategy::SlowClock { .. });
        let first_tap = link.channel.first_tap();
        for lead in if is_slow { [2, 4, 8] } else { [3, 8, 16] } {
            link.taps = vec![first_tap - lead];
            let batches = sweep(study, &link, [-10.0, 10.0].into_iter(), (1, 50))?;
            let stamps = batches.iter().flat_map(|batch| &batch.stamps);
            past_cm.extend(stamps.map(|it| (it.advance_ns - it.headroom_ns) * CM_PER_NS));
        }
    }
    let name = "Gates, six attackers: the most by which a timestamp passes its own headroom (cm)";
    study.claim(name, AtMost, 0.0, largest(past_cm));

    let mut wins = Vec::new();
    for prf in [Prf::Bprf, Prf::Hprf] {
        let link = gates(prf, one_path())?;
        wins.extend(relay_wins(study, &link, Relay::default(), study.pick(40, 1200))?);
    }
    let name = "Gates, relay: the most by which a win passes its packet's own headroom (cm)";
    study.claim(name, AtMost, 0.0, largest(wins.iter().map(|win| win.0 - win.1)));
    let top_cm = wins.iter().map(|win| win.1).fold(100.0, f64::max);
    let title = "The relay against the receiver in gates";
    let chart =
        Chart::new(title, "Timestamp advance that won (cm)", "The packet's own headroom (cm)")
            .with(Series::specks("A win", wins))
            .with(Series::reference("Advance = headroom", [(0.0, 0.0), (top_cm, top_cm)]));
    study.plot("gates-relay", chart)
}
