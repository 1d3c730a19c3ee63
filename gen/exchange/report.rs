//! A run of exchanges as JSON, and as text.

use std::fmt;

use firstpath_model::link::exchange::{Leg, Outcome, Setup, Threat};
use firstpath_model::link::{Attack, Strategy};
use firstpath_model::radio::host::TICKS_PER_NS;
use firstpath_model::radio::rx::Cause;
use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_sim::cosim::Engine;
use serde::Serialize;

use crate::table::table;

/// All that a run gave. Its first fields are the last exchange's.
#[derive(Clone, Debug, Serialize)]
pub struct ExchangeReport {
    #[serde(flatten)]
    last: Verdict,
    /// No exchange gave an `at_most_m` under the true distance.
    pub ok: bool,
    true_distance_m: f64,
    engine: &'static str,
    exchanges: Vec<Exchange>,
    #[serde(skip)]
    attack: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Verdict {
    secure: bool,
    distance_m: Option<f64>,
    at_most_m: Option<f64>,
    clock_offset_ppm: Option<f64>,
    reason: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Exchange {
    #[serde(flatten)]
    verdict: Verdict,
    packets: Vec<LegReport>,
}

#[derive(Clone, Debug, Serialize)]
struct LegReport {
    message: &'static str,
    /// The true time of its RMARKER, if it was sent.
    time_us: Option<f64>,
    sent_ticks: Option<u64>,
    received_ticks: Option<u64>,
    cause: &'static str,
    counter: u32,
    headroom_ns: Option<f64>,
    snr_db: Option<f64>,
    candidates: usize,
    accepted: usize,
}

impl Verdict {
    pub fn of(outcome: &Outcome) -> Self {
        let range = outcome.range.as_ref().ok();
        Self {
            secure: range.is_some(),
            distance_m: range.map(|it| it.distance_m),
            at_most_m: range.map(|it| it.at_most_m),
            clock_offset_ppm: range.map(|it| it.clock_offset_ppm),
            reason: outcome.range.clone().err(),
        }
    }
}

impl LegReport {
    fn of(Leg { message, sent, sent_s, heard, .. }: &Leg) -> Self {
        let (report, sent_ticks) = (&heard.report, sent.and_then(Result::ok));
        let secure = report.cause == Cause::Secure;
        Self {
            message: message.name(),
            time_us: sent_ticks.map(|_| sent_s * 1e6),
            sent_ticks,
            received_ticks: secure.then_some(report.rmarker_ticks),
            cause: report.cause.name(),
            counter: report.counter,
            headroom_ns: (report.headroom_ticks > 0)
                .then(|| f64::from(report.headroom_ticks) / TICKS_PER_NS),
            snr_db: (!heard.lanes.is_empty()).then(|| report.snr_db()),
            candidates: heard.lanes.iter().filter(|it| it.position_ticks.is_some()).count(),
            accepted: heard.lanes.iter().filter(|it| it.accept).count(),
        }
    }

    fn row(&self, from_a: bool) -> Vec<String> {
        let or_dash = |text: Option<String>| text.unwrap_or_else(|| "-".into());
        vec![
            format!("{} {}", if from_a { "A to B" } else { "B to A" }, self.message),
            or_dash(self.time_us.map(|us| format!("{us:.1} us"))),
            self.cause.into(),
            format!("{} of {}", self.accepted, self.candidates),
            or_dash(self.snr_db.map(|db| format!("{db:.1} dB"))),
            or_dash(self.headroom_ns.map(|ns| format!("{:.0} cm", ns * LIGHT_M_PER_S * 1e-7))),
        ]
    }
}

impl ExchangeReport {
    /// `outcomes` has one or more.
    pub fn new(setup: &Setup, engine: Engine, outcomes: &[Outcome]) -> Self {
        let exchange = |outcome: &Outcome| Exchange {
            verdict: Verdict::of(outcome),
            packets: outcome.legs.iter().map(LegReport::of).collect(),
        };
        let exchanges: Vec<_> = outcomes.iter().map(exchange).collect();
        // The ends' clocks scale a distance, and its timestamps are whole ticks.
        let least_m = setup.distance_m * (1.0 - setup.clock_ppm.abs() * 1e-6) - 0.005;
        Self {
            last: exchanges[exchanges.len() - 1].verdict.clone(),
            ok: exchanges.iter().all(|it| it.verdict.at_most_m.is_none_or(|m| m >= least_m)),
            true_distance_m: setup.distance_m,
            engine: engine.name(),
            exchanges,
            attack: setup.threat.map(|threat| describe(threat, setup.advance_m)),
        }
    }
}

/// What the attacker tried, in two lines.
fn describe(threat: Threat, advance_m: f64) -> String {
    let (Threat::Attack(Attack { gain_db, .. }) | Threat::Replay { gain_db }) = threat;
    let mut aim = format!("{advance_m} m early");
    let method = match threat {
        Threat::Replay { .. } => "played the packet before each one again",
        Threat::Attack(attack) => match attack.strategy {
            Strategy::Adaptive { .. } => {
                aim = "early".into();
                "sent pulses made from the STS so far, to raise a false early path"
            }
            Strategy::GhostPeak => {
                aim = "early".into();
                "sent random pulses over the STS, to raise a false early path"
            }
            Strategy::Cicada { .. } => "sent a steady train of early pulses during the STS",
            Strategy::ForgedSync => "sent an early preamble, and guessed each pulse of the STS",
            Strategy::SlowClock { .. } => {
                "started early on a slow clock, and copied the STS once it had fallen behind"
            }
            Strategy::Silent => {
                "sent an early preamble, guessed at the STS, and fell silent when ahead"
            }
            Strategy::Relay(_) => {
                "relayed each packet on a slow clock, with the sender out of earshot"
            }
            _ => "sent pulses of its own",
        },
    };
    format!(
        "An attacker at {gain_db:+} dB over the first path tried to make each packet {aim}.\nIt {method}."
    )
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.distance_m.zip(self.at_most_m) {
            Some((distance_m, at_most_m)) => {
                // Upwards, as it is a bound. Adding 0 turns -0.00 into 0.00.
                let [near, up] = [(distance_m * 100.0).round(), (at_most_m * 100.0).ceil()];
                write!(f, "{:.2} m, and at most {:.2} m", near / 100.0 + 0.0, up / 100.0)
            }
            None => write!(f, "No distance: {}", self.reason.as_deref().unwrap_or_default()),
        }
    }
}

impl fmt::Display for ExchangeReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.attack.iter().try_for_each(|attack| writeln!(f, "{attack}\n"))?;
        if let [Exchange { packets, verdict }] = &self.exchanges[..] {
            let header = ["packet", "sent at", "result", "lanes accepted", "SNR", "headroom"];
            let rows = packets.iter().zip([true, false, true]).map(|(it, from_a)| it.row(from_a));
            writeln!(f, "{}\n\n{verdict}", table(&header, rows))?;
        } else {
            let mut exchanges = self.exchanges.iter().enumerate();
            exchanges.try_for_each(|(number, it)| writeln!(f, "{number:>3}  {}", it.verdict))?;
        }
        if !self.ok {
            let truth_m = self.true_distance_m;
            writeln!(
                f,
                "FAILED: the true distance, {truth_m} m, is more than the radios allowed for."
            )?;
        }
        Ok(())
    }
}
