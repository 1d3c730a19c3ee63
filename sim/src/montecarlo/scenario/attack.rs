//! A scenario's `[attack]`.

use firstpath_model::link::{Attack, Channel, Relay, Strategy};

use super::{GAIN_DB, only_with, span};
use crate::formats::input::{Result, Table};

const KEYS: &[&str] = &[
    "kind",
    "gain_db",
    "delay",
    "forge_sync",
    "overshadow",
    "step",
    "history",
    "period",
    "clock_ppm",
    "advance_ns",
    "spike_db",
];

pub(super) fn attack(root: &Table) -> Result<Option<Attack>> {
    let table = root.table("attack", KEYS)?;
    if !table.is_present() {
        return Ok(None);
    }
    let step = table.ranged("step", 1..=64)?.unwrap_or(2);
    let history = table.ranged("history", 0..=255)?.unwrap_or(15);
    let period = table.ranged("period", 1..=1024)?.unwrap_or(4);
    let clock_ppm = table.ranged("clock_ppm", 0.0..=1000.0)?;
    let mut relay = Relay::default();
    let advances = -Relay::MAX_ADVANCE_NS..=Relay::MAX_ADVANCE_NS;
    relay.clock_ppm = clock_ppm.unwrap_or(relay.clock_ppm);
    relay.advance_ns = span(&table, "advance_ns", advances)?.unwrap_or(relay.advance_ns);
    relay.spike_db = span(&table, "spike_db", GAIN_DB)?.unwrap_or(relay.spike_db);
    let kinds = [
        ("adaptive", Strategy::Adaptive { step, history }),
        ("cicada", Strategy::Cicada { period }),
        ("slow_clock", Strategy::SlowClock { clock_ppm: clock_ppm.unwrap_or(80.0) }),
        ("ghost_peak", Strategy::GhostPeak),
        ("forged_sync", Strategy::ForgedSync),
        ("silent", Strategy::Silent),
        ("relay", Strategy::Relay(relay)),
    ];
    let strategy = table.choice("kind", &kinds)?.ok_or_else(|| table.missing("kind"))?;
    let is = |kind: &str| kinds.contains(&(kind, strategy));
    for (key, owners) in [
        ("step", &["adaptive"][..]),
        ("history", &["adaptive"]),
        ("period", &["cicada"]),
        ("clock_ppm", &["slow_clock", "relay"]),
        ("advance_ns", &["relay"]),
        ("spike_db", &["relay"]),
    ] {
        let named: Vec<_> = owners.iter().map(|kind| format!("`kind = \"{kind}\"`")).collect();
        only_with(&table, key, owners.iter().any(|kind| is(kind)), &named.join(" or "))?;
    }
    only_with(&table, "delay", !is("relay"), "other attacks; a relay has `advance_ns`")?;
    only_with(&table, "forge_sync", !is("relay"), "other attacks; a relay always forges one")?;
    let mut attack = Attack::new(strategy);
    attack.gain_db = table.ranged("gain_db", GAIN_DB)?.unwrap_or(attack.gain_db);
    attack.delay = table.ranged("delay", 0.0..=Channel::MAX_DELAY)?;
    attack.forge_sync = table.get_or("forge_sync", attack.forge_sync)?;
    attack.overshadow = table.get_or("overshadow", attack.overshadow)?;
    Ok(Some(attack))
}
