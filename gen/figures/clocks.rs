//! Clocks that are off: an attacker's on purpose, and honest devices' by their tolerance.

use firstpath_model::link::{Attack, Channel, Path, Strategy};
use firstpath_model::phy::pulse;
use firstpath_model::ranging::{Exchange, LIGHT_M_PER_S, MAX_TIMESTAMP, TICKS_PER_S};
use firstpath_model::threshold::{Bound, Headroom, Security};
use firstpath_model::{Prf, SAMPLE_RATE_HZ, StsLayout};
use firstpath_sim::formats::input::Result;

use super::Relation::*;
use super::study::{Study, link_with, steps};
use crate::plot::{Chart, Series};

pub(super) fn slow_clock(study: &mut Study) -> Result<()> {
    const TAP: u32 = 120;
    const MAX_CLOCK_PPM: f64 = 40.0;
    let mut link = link_with(6, Bound::Energy, Security::DEFAULT_RHO);
    link.layout = StsLayout::new(Prf::Hprf, 32, 1)?;
    let headroom = Headroom::new(&link.layout, MAX_CLOCK_PPM)?;
    let name = "Slow-clock headroom for K = 32 and a limit of 40 ppm (ns)";
    study.claim(name, Within(0.05), 2.6, headroom.slow_clock_ns);

    let title = "A relay on a slow clock wins only inside the headroom (K = 32)";
    let mut chart = Chart::new(title, "Timestamp advance (ns)", "Share of packets accepted");
    let (mut furthest_ns, mut wins_beyond) = (0f64, 0);
    for clock_ppm in [0.0, Headroom::HONEST_PPM + MAX_CLOCK_PPM] {
        // The latest start that still reaches the tap leaves the most time to listen.
        let mut attack = Attack::new(Strategy::SlowClock { clock_ppm });
        (attack.delay, attack.gain_db) = (Some(f64::from(TAP) - 0.25), 50.0);
        (link.attack, link.taps) = (Some(attack), vec![TAP]);
        let mut rates = Vec::new();
        for advance_ns in steps(1.05, 0.2, 31) {
            let timestamp = f64::from(TAP) - pulse::PEAK_SAMPLES;
            let first_path = Path::new(timestamp + advance_ns * 1e-9 * SAMPLE_RATE_HZ, 0.0);
            (link.channel, link.seed) = (Channel::Paths(vec![first_path]), link.seed + 1);
            let point = study.count(&link, 10.0, study.trials(200))?;
            furthest_ns = if point.rate > 0.5 { furthest_ns.max(advance_ns) } else { furthest_ns };
            wins_beyond += if advance_ns > headroom.total_ns() { point.accepted } else { 0 };
            rates.push((advance_ns, point.rate));
        }
        chart = chart.with(Series::line(&format!("Attacker {clock_ppm} ppm slow"), rates));
    }
    let name = "Slow clock: the largest advance that wins, against the pulse's own headroom (ns)";
    study.claim(name, AtLeast, headroom.pulse_ns + headroom.slow_clock_ns / 2.0, furthest_ns);
    let name =
        format!("Slow clock: wins beyond the whole headroom of {:.2} ns", headroom.total_ns());
    study.claim(name, AtMost, 0.0, wins_beyond as f64);
    let upright = |label, ns| Series::reference(label, [(ns, 0.0), (ns, 1.0)]);
    let chart = chart.with(upright("Corollaries 1 and 2", headroom.pulse_ns));
    study.plot("slow-clock", chart.with(upright("", headroom.total_ns())))
}

/// The mean error in ps over many exchanges, with replies of 1 to 9 ms and counters that wrap.
fn mean_error_ps(distance_m: f64, [ppm_a, ppm_b]: [f64; 2]) -> Result<f64> {
    const EXCHANGES: u32 = 2000;
    let flight = distance_m / LIGHT_M_PER_S * TICKS_PER_S;
    let mut sum_ticks = 0.0;
    for n in steps(1.0, 1.0, EXCHANGES) {
        // Multiples of irrational numbers spread evenly, so the rounding to ticks averages out.
        let [reply_a, reply_b, start_a, start_b] =
            [2f64, 3.0, 5.0, 7.0].map(|x| (n * x.sqrt()).fract());
        let [reply_a, reply_b] =
            [reply_a, reply_b].map(|share| (1.0 + 8.0 * share) * 1e-3 * TICKS_PER_S);
        let counter = |start: f64, ppm: f64| {
            let before_wrap = MAX_TIMESTAMP as f64 - start * 1e9;
            move |time: f64| {
                (before_wrap + time * (1.0 + ppm * 1e-6)).round() as u64 & MAX_TIMESTAMP
            }
        };
        let end = 2.0 * flight + reply_b + reply_a;
        let a = [0.0, 2.0 * flight + reply_b, end].map(counter(start_a, ppm_a));
        let b = [0.0, reply_b, end].map(counter(start_b, ppm_b));
        sum_ticks += Exchange::new(a, b)?.flight_ticks() - flight;
    }
    Ok(sum_ticks / f64::from(EXCHANGES) / TICKS_PER_S * 1e12)
}

pub(super) fn ranging_error(study: &mut Study) -> Result<()> {
    let title = "Double-sided two-way ranging with clock offsets (lines are the paper's formula)";
    let mut chart = Chart::new(title, "Distance (m)", "Mean error in the time of flight (ps)");
    for ppm in [[20.0, 20.0], [20.0, -20.0], [-20.0, -20.0]] {
        let formula = |distance_m: f64| distance_m / LIGHT_M_PER_S * 1e6 * (ppm[0] + ppm[1]) / 2.0;
        let errors =
            steps(0.0, 50.0, 7).map(|distance_m| Ok((distance_m, mean_error_ps(distance_m, ppm)?)));
        let errors: Vec<_> = errors.collect::<Result<_>>()?;
        let (label, (far_m, far_ps)) = (format!("{:+} and {:+} ppm", ppm[0], ppm[1]), errors[6]);
        let name = format!("Ranging error at {far_m} m with clocks of {label} (ps)");
        study.claim(name, Within(0.5), formula(far_m), far_ps);
        let line =
            Series::line("", [0.0, far_m].map(|distance_m| (distance_m, formula(distance_m))));
        chart = chart.with(Series::dots(&label, errors)).with(line);
    }
    study.plot("ranging-error", chart)
}
