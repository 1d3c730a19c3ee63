//! A scenario's `[attack]`.

use firstpath_model::link::{Attack, Channel, Relay, Strategy};

use super::{GAIN_DB, only_with, span};
use crate::formats::input::{Keys, Result, Table};

#[rustfmt::skip]
pub(super) const ATTACK: Keys = Keys {
    path: "attack",
    rows: &[
        (&["kind", "gain_db"], "[The attacker](simulation.md#attackers), and its path over the first", "No attack; 20"),
        (&["delay"], "When its pulses start", "2 before `tap`; with the first path for `adaptive` and `ghost_peak`"),
        (&["forge_sync"], "It puts a false path on `tap`", "On for `forged_sync`, `slow_clock` and `silent`"),
        (&["overshadow"], "The sender's STS is not heard", "On for `relay`"),
        (&["step", "history", "period"], "The first two are for `adaptive`, and the last for `cicada`", "2, 15, 4"),
        (&["clock_ppm"], "How much slower its clock is than the sender's", "80 for `slow_clock`, 79 for `relay`"),
        (&["advance_ns", "spike_db"], "For `relay`, its lead, and its spikes over its SYNC. Each may be a range", "0 to 12; -10 to 50"),
    ],
};

pub(super) fn attack(root: &Table) -> Result<Option<Attack>> {
    let table = root.section(&ATTACK)?;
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
