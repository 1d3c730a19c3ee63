//! A profile's `[fira]` table.

use std::path::PathBuf;

use firstpath_model::Invalid;
use firstpath_model::fira::{Session, Slot, StsMode};
use firstpath_model::sts::Key;

use super::Secrets;
use super::key::{KeyNames, Origin};
use crate::formats::input::{self, Error, Keys, Result, Table};

#[rustfmt::skip]
pub(super) const FIRA: Keys = Keys {
    path: "fira",
    rows: &[
        (&["mode", "session_id"], r#"`"static"`, `"dynamic"` or `"provisioned"`; and 32 bits"#, "Required"),
        (&["session_key", "session_key_file", "key_file"], "The session's key, or under either name a file that holds it", "Required unless static"),
        (&["v_upper64"], "The top half of V, as 16 hex digits", "Required if static"),
        (&["slot_us"], "1 to 65,535. 1,200 RSTU are 1,000 us", "2000"),
        (&["slots_per_round"], "Up to a block's slots", "25"),
        (&["slots_per_block", "block_us"], "The block's length, given either way", "200 ms"),
        (&["rotation_rate"], "0 to 31: the key changes every 2^this blocks. Android's Jetpack API uses 0 for provisioned sessions", "No rotation"),
        (&["round_usage"], r#"`"ss_twr_deferred"`, `"ds_twr_deferred"`, `"ss_twr_non_deferred"`, `"ds_twr_non_deferred"`, or 1 to 4"#, "2"),
        (&["multi_node_mode"], r#"`"unicast"`, `"one_to_many"`, `"many_to_many"`, or 0 to 2"#, "0"),
        (&["first"], "`{ block, round, slot }` of the first packet whose SFD was recorded", "All 0"),
    ],
};

const ROUND_USAGES: [(&str, u8); 4] = [
    ("ss_twr_deferred", 1),
    ("ds_twr_deferred", 2),
    ("ss_twr_non_deferred", 3),
    ("ds_twr_non_deferred", 4),
];
const MULTI_NODE_MODES: [(&str, u8); 3] = [("unicast", 0), ("one_to_many", 1), ("many_to_many", 2)];

/// The session, and where its key came from.
pub(super) fn session(fira: &Table, channel: u8, secrets: &Secrets) -> Result<(Session, Origin)> {
    let (mode, origin) = mode(fira, secrets)?;
    let id = fira.parsed("session_id", session_id)?.ok_or_else(|| fira.missing("session_id"))?;
    let mut session = Session::new(mode, id, channel);
    session.round_usage = coded(fira, "round_usage", &ROUND_USAGES)?.unwrap_or(session.round_usage);
    session.multi_node_mode = coded(fira, "multi_node_mode", &MULTI_NODE_MODES)?.unwrap_or(0);
    session.slot_us = fira.ranged("slot_us", 1..=u16::MAX)?.unwrap_or(session.slot_us);
    session.slots_per_round = fira.get_or("slots_per_round", session.slots_per_round)?;
    session.rotation_rate = fira.ranged("rotation_rate", 0..=31)?;

    let slots = fira.ranged("slots_per_block", 1..=u32::MAX)?.map(u64::from);
    let whole_slots_us = slots.map(|slots| slots * u64::from(session.slot_us));
    session.block_us = fira.get("block_us")?.or(whole_slots_us).unwrap_or(session.block_us);
    if let Some(slots) = slots.filter(|&slots| slots != session.slots_per_block()) {
        let cause = format!("`block_us` holds {} slots, not {slots}", session.slots_per_block());
        return Err(fira.error("slots_per_block", cause, "keep only one of the two"));
    }
    let first = fira.table("first", &["block", "round", "slot"])?;
    let (round, slot) = (first.get_or("round", 0)?, first.get_or("slot", 0)?);
    session.first = Slot { block: first.get_or("block", 0)?, round, slot };
    fira.locate(session.validate())?;
    Ok((session, origin))
}

fn mode(fira: &Table, secrets: &Secrets) -> Result<(StsMode, Origin)> {
    type WithKey = fn(Key) -> StsMode;
    let keyed: [(_, Option<WithKey>); 3] = [
        ("static", None),
        ("dynamic", Some(StsMode::Dynamic)),
        ("provisioned", Some(StsMode::Provisioned)),
    ];
    let keyed = fira.choice("mode", &keyed)?.ok_or_else(|| fira.missing("mode"))?;
    if secrets.v.is_some() || secrets.v_order.is_some() {
        let cause = "a `[fira]` session gives each slot its own V";
        return Err(Error::new(cause, "leave out `--v` and `--v-order`, and set `fira.first`"));
    }
    let Some(keyed) = keyed else {
        let unused = ["session_key", "session_key_file", "key_file", "rotation_rate"];
        refuse_any(fira, &unused, "a static session has one key, which is published")?;
        if secrets.key_file.is_some() || secrets.key_order.is_some() {
            let remedy = "leave out `--key-file` and `--key-order`, or change `fira.mode`";
            return Err(Error::new("a static session takes no key", remedy));
        }
        let given = fira.parsed("v_upper64", |text| input::hex("v_upper64", text, 64))?;
        let v_upper64 = given.ok_or_else(|| fira.missing("v_upper64"))? as u64;
        return Ok((StsMode::Static { v_upper64 }, Origin::Profile));
    };
    refuse_any(fira, &["v_upper64"], "only a static session is given part of V")?;
    let mut names = KeyNames { table: "fira", key: "session_key", file: "key_file" };
    if fira.get::<PathBuf>("key_file")?.is_some() {
        refuse_any(fira, &["session_key_file"], "there is a `key_file` as well")?;
    } else {
        names.file = "session_key_file";
    }
    let (key, origin) = secrets.key(fira, &names)?.ok_or_else(|| names.missing(fira))?;
    Ok((keyed(key), origin))
}

/// Refuses the first of `keys` that `table` has, as one that would be ignored is probably a slip.
pub(super) fn refuse_any(table: &Table, keys: &[&'static str], why: &str) -> Result<()> {
    match keys.iter().find(|key| table.value(key).is_some()) {
        Some(key) => Err(table.error(key, format!("`{key}` is not used: {why}"), "remove it")),
        None => Ok(()),
    }
}

/// A choice by its name, or by FiRa's code for it.
fn coded(fira: &Table, key: &'static str, options: &[(&str, u8)]) -> Result<Option<u8>> {
    fira.parsed(key, |text| match options.iter().find(|it| text.trim().parse() == Ok(it.1)) {
        Some(&(_, code)) => Ok(code),
        None => input::choose(key, text, options),
    })
}

/// Android's logs show an id with its top bit set as negative.
fn session_id(text: &str) -> Result<u32, Invalid> {
    let text = text.trim().to_lowercase().replace('_', "");
    let id = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().or_else(|_| text.parse().map(i32::cast_unsigned)).ok(),
    };
    let remedy = "write it in decimal, such as 42, or in hex with 0x in front";
    id.ok_or_else(|| Invalid::new("session_id", "`session_id` is not a 32-bit number", remedy))
}
