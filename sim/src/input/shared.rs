//! The `[core]` and `[sts]` tables, which several formats share.

use firstpath_model::sts::Key;
use firstpath_model::{CoreParams, Prf, StsLayout};

use super::{Result, Table, hex128};

/// The keys of `[core]`.
pub const CORE_KEYS: &[&str] = &[
    "sample_bits",
    "cancel_taps",
    "cancel_frac_bits",
    "weight_bits",
    "clamp_bits",
    "energy_rule",
    "lanes",
];

/// The keys of `[sts]` that [`key`], [`v`] and [`layout`] read.
pub const STS_KEYS: &[&str] = &["key", "v", "prf", "segment_length", "segments"];

/// The `[core]` table under `root`, with defaults for what it leaves out.
pub fn core(root: &Table) -> Result<CoreParams> {
    let table = root.table("core", CORE_KEYS)?;
    let mut core = CoreParams::default();
    type Field = fn(&mut CoreParams) -> &mut u32;
    let fields: [(&str, Field); 6] = [
        ("sample_bits", |core| &mut core.sample_bits),
        ("cancel_taps", |core| &mut core.cancel_taps),
        ("cancel_frac_bits", |core| &mut core.cancel_frac_bits),
        ("weight_bits", |core| &mut core.weight_bits),
        ("clamp_bits", |core| &mut core.clamp_bits),
        ("lanes", |core| &mut core.lanes),
    ];
    for (key, field) in fields {
        match table.get(key) {
            Ok(value) => *field(&mut core) = value.unwrap_or(*field(&mut core)),
            Err(error) => {
                // The model owns the ranges, so ask it for this one.
                let mut probe = CoreParams::default();
                *field(&mut probe) = u32::MAX;
                let range = probe.validate().err().map(|invalid| invalid.remedy);
                return Err(error.with_remedy(range.unwrap_or_default()));
            }
        }
    }
    core.energy_rule = table.get_or("energy_rule", !core.is_sign())?;
    table.locate(core.validate())?;
    Ok(core)
}

/// The `[core]` table that [`core`] reads back as `core`.
pub fn core_toml(core: &CoreParams) -> String {
    let CoreParams {
        sample_bits,
        cancel_taps,
        cancel_frac_bits,
        weight_bits,
        clamp_bits,
        energy_rule,
        lanes,
        ..
    } = core;
    format!(
        "[core]\nsample_bits = {sample_bits}\ncancel_taps = {cancel_taps}\n\
         cancel_frac_bits = {cancel_frac_bits}\nweight_bits = {weight_bits}\n\
         clamp_bits = {clamp_bits}\nenergy_rule = {energy_rule}\nlanes = {lanes}\n"
    )
}

/// `prf`, `segment_length` and `segments` of an `[sts]` table, with defaults for those left out.
pub fn layout(sts: &Table) -> Result<StsLayout> {
    let default = StsLayout::default();
    let prf = sts.choice("prf", &[Prf::Hprf, Prf::Bprf].map(|prf| (prf.name(), prf)))?;
    let length = sts.get_or("segment_length", default.segment_length());
    let length = length.map_err(|error| error.with_remedy("use 16, 32, 64, 128 or 256"))?;
    let segments = sts.ranged("segments", 1..=4)?.unwrap_or(default.segments());
    sts.locate(StsLayout::new(prf.unwrap_or(default.prf()), length, segments))
}

/// `key` of an `[sts]` table.
pub fn key(sts: &Table) -> Result<Option<Key>> {
    sts.parsed("key", |text| hex128("key", text).map(Key::new))
}

/// `v` of an `[sts]` table.
pub fn v(sts: &Table) -> Result<Option<u128>> {
    sts.parsed("v", |text| hex128("v", text))
}
