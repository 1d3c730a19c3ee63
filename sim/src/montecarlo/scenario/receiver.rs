//! A scenario's `[receiver]`.

use firstpath_model::link::{Estimator, Link, ReceiverKind, Whole};
use firstpath_model::threshold::Bound;
use firstpath_model::{CoreParams, Invalid, LaneSettings, receiver};

use super::{GAIN_DB, is_relay, only_with};
use crate::formats::input::{self, Keys, Result, Table, Value};

#[rustfmt::skip]
pub(super) const RECEIVER: Keys = Keys {
    path: "receiver",
    rows: &[
        (&["kind", "cir"], "[The receiver and its estimate](simulation.md#receivers)", "`lane`; `exact`, or `least_squares` for `cir_threshold`"),
        (&["tap"], "0 to 255, or a list for the lanes. For `whole`, where an attacker aims", "The first path's peak; for `whole`, 16 before"),
        (&["beta"], "For `float`, the rms before a clamp to +-1. `inf` keeps only signs", "0.25 for `energy`, or else `inf`"),
        (&["residual_db"], "An error in the first cancel tap, over the first path", "None"),
        (&["engine", "rate_hz"], "For `whole`: `float` or `model`, and the sample rate", "`float`; 998.4e6"),
        (&["tolerance_ns"], "For `whole`, how near is on time. Allow more in `cm1` to `cm4`, where paths merge", "1"),
    ],
};

/// What runs the whole receiver, as `receive --engine` names it, and whether that is the gates' model.
pub(super) const ENGINES: [(&str, bool); 2] = [("float", false), ("model", true)];

/// An attacker aims this far before the first path, unless it is given a tap.
const AIM_SAMPLES: u32 = 16;

/// Each `kind`.
pub(super) fn kinds() -> [(&'static str, ReceiverKind); 4] {
    [
        ("lane", ReceiverKind::Lane),
        ("float", ReceiverKind::Float { beta: None }),
        ("cir_threshold", ReceiverKind::CirThreshold),
        ("whole", ReceiverKind::Whole(Whole::default())),
    ]
}

pub(super) fn receiver(root: &Table, [phy, security]: [&Table; 2], link: &mut Link) -> Result<()> {
    let table = root.section(&RECEIVER)?;
    link.receiver = table.choice("kind", &kinds())?.unwrap_or(link.receiver);
    let float = matches!(link.receiver, ReceiverKind::Float { .. });
    only_with(&table, "beta", float, "`kind = \"float\"`")?;
    for (table, key) in [
        (&table, "engine"),
        (&table, "rate_hz"),
        (&table, "tolerance_ns"),
        (phy, "channel"),
        (security, "max_clock_ppm"),
        (security, "max_headroom_cm"),
    ] {
        only_with(table, key, link.is_whole(), "`kind = \"whole\"` in `[receiver]`")?;
    }
    if float {
        link.receiver = ReceiverKind::Float { beta: table.parsed("beta", beta)? };
    }
    if link.is_whole() { whole(&table, [phy, security], link) } else { taps(&table, link) }?;

    let gates = matches!(link.receiver, ReceiverKind::Whole(whole) if whole.gates);
    only_with(root, "radio", gates, "`engine = \"model\"` in `[receiver]`")?;
    if gates {
        let mut radio = CoreParams::for_radio();
        radio.radio = input::radio(root)?.or(radio.radio);
        radio.sequential = link.bound != Some(Bound::Binomial);
        link.core = input::core_over(root, radio)?;
    }
    Ok(())
}

fn whole(table: &Table, [phy, security]: [&Table; 2], link: &mut Link) -> Result<()> {
    for key in ["cir", "residual_db"] {
        only_with(table, key, false, "a receiver that is given its estimate")?;
    }
    let aims = link.attack.is_some() && !is_relay(link);
    only_with(table, "tap", aims, "an attack that aims at it; the whole receiver picks its own")?;
    let aim = link.channel.first_tap().saturating_sub(AIM_SAMPLES).min(LaneSettings::MAX_TAP);
    link.taps = vec![table.ranged("tap", 0..=LaneSettings::MAX_TAP)?.unwrap_or(aim)];

    let mut whole = Whole::default();
    whole.gates = table.choice("engine", &ENGINES)?.unwrap_or(whole.gates);
    whole.channel = phy.ranged("channel", 0..=15)?.unwrap_or(whole.channel);
    whole.rate_hz = table.parsed("rate_hz", rate_hz)?.unwrap_or(whole.rate_hz);
    whole.tolerance_ns = table.get_or("tolerance_ns", whole.tolerance_ns)?;
    whole.max_clock_ppm = security.get_or("max_clock_ppm", whole.max_clock_ppm)?;
    whole.max_headroom_cm = security.get("max_headroom_cm")?;
    link.receiver = ReceiverKind::Whole(whole);
    Ok(())
}

fn taps(table: &Table, link: &mut Link) -> Result<()> {
    let thresholds = link.receiver == ReceiverKind::CirThreshold;
    only_with(table, "residual_db", !thresholds, "a receiver that cancels echoes")?;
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

fn rate_hz(text: &str) -> Result<f64, Invalid> {
    let refuse = || Invalid::new("rate_hz", "`rate_hz` is not a number", "write it like 998.4e6");
    let rate_hz = input::number(text).ok_or_else(refuse)?;
    receiver::check_rate(rate_hz).map(|()| rate_hz)
}
