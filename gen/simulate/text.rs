//! A run's results in words and tables.

use firstpath_sim::montecarlo::{Point, ScenarioReport, Shard};

use crate::table::table as columns;

/// How the receiver was set, and a row of counts for each SNR. The tables are also Markdown.
pub fn table(report: &ScenarioReport) -> String {
    let taps: Vec<_> = report.taps.iter().map(u32::to_string).collect();
    let mut facts = vec![format!("receiver {}", report.receiver)];
    facts.extend(report.engine.as_ref().map(|engine| format!("engine {engine}")));
    facts.extend((!taps.is_empty()).then(|| format!("tap {}", taps.join(" or "))));
    facts.push(format!("rho {}", rho_text(report.rho)));
    facts.extend(report.bound.as_ref().map(|bound| format!("bound {bound}")));
    facts.extend(report.sequential.then(|| "sequential".into()));
    facts.extend(report.threshold.map(|threshold| format!("threshold {threshold}")));
    facts.extend((report.shard != Shard::WHOLE).then(|| format!("shard {}", report.shard)));

    let mut lines = vec![format!("{}: {}", report.scenario, facts.join(", "))];
    lines.extend(report.unsafe_because.as_ref().map(|reason| format!("UNSAFE: {reason}.")));
    let accepted = match (report.engine.is_some(), report.early) {
        (false, false) => None,
        (false, true) => {
            Some("Every tap is earlier than the first path, so each acceptance is a false one.")
        }
        (true, false) => Some("A trial is accepted if its secure timestamp is on the first path."),
        (true, true) => Some(
            "A trial is accepted if its secure timestamp is early. rho bounds those past the headroom.",
        ),
    };
    lines.extend(accepted.map(Into::into));
    let lines: Vec<_> = lines.iter().map(|line| line.replace(char::is_control, " ")).collect();
    let mut parts = vec![lines.join("\n"), counts(&report.points)];
    parts.extend(report.engine.is_some().then(|| stamps(&report.points)));
    parts.join("\n\n")
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

fn counts(points: &[Point]) -> String {
    let mut header = vec![
        "SNR (dB)",
        "Trials",
        "Accepted",
        "Rate",
        "95% interval",
        "First accepted",
        "First refused",
    ];
    let sequential = points.iter().any(|point| point.median_accept_pulses.is_some());
    header.extend(sequential.then_some("Median pulses"));
    let rows = points.iter().map(|point| {
        // Near 1, enough places to show a single miss.
        let places = (point.trials.max(1).ilog10() as usize).max(4);
        let rate =
            |rate: f64| if rate > 0.99 { format!("{rate:.places$}") } else { rate_text(rate) };
        let mut row = vec![
            point.snr_db.to_string(),
            point.trials.to_string(),
            point.accepted.to_string(),
            rate(point.rate),
            point.interval.map(rate).join(" to "),
            or_blank(point.first_accepted),
            or_blank(point.first_refused),
        ];
        row.extend(sequential.then(|| or_blank(point.median_accept_pulses)));
        row
    });
    columns(&header, rows)
}

fn stamps(points: &[Point]) -> String {
    let header = [
        "SNR (dB)",
        "Found",
        "Secure",
        "Late",
        "Early",
        "Past headroom",
        "Median headroom (cm)",
        "Largest advance (cm)",
        "Refused",
    ];
    let rows = points.iter().filter_map(|point| {
        let stamps = point.stamps.as_ref()?;
        let counts = [stamps.found, stamps.secure, stamps.late, stamps.early, stamps.past_headroom];
        let refused = stamps.refused.iter().map(|(cause, count)| format!("{cause} {count}"));
        let rest = [
            or_blank(stamps.median_headroom_cm),
            or_blank(stamps.largest_advance_cm.map(|cm| format!("{cm:.1}"))),
            refused.collect::<Vec<_>>().join(", "),
        ];
        let counts = counts.map(|count| count.to_string());
        Some([point.snr_db.to_string()].into_iter().chain(counts).chain(rest).collect())
    });
    columns(&header, rows)
}

/// A probability as people write it: 2^-48 for a small power of two, and otherwise 1e-6.
#[doc(hidden)]
pub fn rho_text(rho: f64) -> String {
    let bits = rho.log2();
    if bits.fract() == 0.0 && bits < -3.0 { format!("2^{bits}") } else { format!("{rho:e}") }
}

/// A rate to four places, or to three figures if it is small.
#[doc(hidden)]
pub fn rate_text(rate: f64) -> String {
    if rate > 0.0 && rate < 0.01 { format!("{rate:.2e}") } else { format!("{rate:.4}") }
}
