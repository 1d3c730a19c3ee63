//! The `[core]`, `[radio]` and `[sts]` tables, which several formats share.

use std::sync::LazyLock;

use firstpath_model::radio::RadioParams;
use firstpath_model::sts::Key;
use firstpath_model::{CoreParams, Prf, StsLayout};
use serde_json::{Map, Value, from_value, json};

use super::{Result, Table, WordOrder, hex128};

/// The keys that `[core]` had in the first release. [`core_keys`] has them all.
#[doc(hidden)]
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
pub const STS_KEYS: &[&str] =
    &["key", "v", "prf", "segment_length", "segments", "key_order", "v_order"];

/// The keys of `[radio]`.
pub(crate) const RADIO_KEYS: &[&str] =
    &["adc_bits", "separate_iq", "adc_rate_msps", "dac_rate_msps", "rise_ns", "edge_lane"];

/// Each key of `[core]`, with its default.
static CORE_DEFAULTS: LazyLock<Map<String, Value>> =
    LazyLock::new(|| from_value(json!(CoreParams::default())).expect("a struct is a map"));

/// The keys of `[core]`: the fields of [`CoreParams`].
pub fn core_keys() -> &'static [&'static str] {
    static KEYS: LazyLock<Vec<&str>> =
        LazyLock::new(|| CORE_DEFAULTS.keys().map(String::as_str).collect());
    &KEYS
}

/// The `[core]` table under `root`, with defaults for what it leaves out.
pub fn core(root: &Table) -> Result<CoreParams> {
    core_over(root, CoreParams::default())
}

/// The `[core]` and `[radio]` tables. With the second, even empty, the first has its defaults.
#[doc(hidden)]
pub fn core_with_radio(root: &Table) -> Result<CoreParams> {
    let Some(radio) = radio(root)? else { return core(root) };
    let mut base = CoreParams::for_radio();
    base.radio = Some(radio);
    core_over(root, base)
}

/// The `[radio]` table under `root`, if there is one.
#[doc(hidden)]
pub fn radio(root: &Table) -> Result<Option<RadioParams>> {
    radio_over(root, RadioParams::default())
}

/// The same with `radio` for what it leaves out.
pub(crate) fn radio_over(root: &Table, mut radio: RadioParams) -> Result<Option<RadioParams>> {
    let table = root.table("radio", RADIO_KEYS)?;
    radio.adc_bits = table.ranged("adc_bits", 8..=16)?.unwrap_or(radio.adc_bits);
    radio.separate_iq = table.get_or("separate_iq", radio.separate_iq)?;
    radio.edge_lane = table.get_or("edge_lane", radio.edge_lane)?;
    for (key, oversampling) in [
        ("adc_rate_msps", &mut radio.adc_oversampling),
        ("dac_rate_msps", &mut radio.dac_oversampling),
    ] {
        if let Some(msps) = table.get::<f64>(key)? {
            // The model refuses 0, and names the rates that there are.
            *oversampling = RadioParams::oversampling_of(msps * 1e6).unwrap_or(0);
        }
    }
    table.locate(radio.validate())?;
    let rise_ns = table.ranged("rise_ns", RadioParams::RISE_NS)?.unwrap_or(radio.rise_ns());
    Ok(table.is_present().then_some(radio.with_rise_ns(rise_ns)))
}

/// The `[core]` table under `root`, with `base` for what it leaves out.
#[doc(hidden)]
pub fn core_over(root: &Table, base: CoreParams) -> Result<CoreParams> {
    let table = root.table("core", core_keys())?;
    let with = |given| from_value::<CoreParams>(given).expect("each value has its default's type");
    let mut given: Map<String, Value> = from_value(json!(base)).expect("a struct is a map");
    for (key, default) in CORE_DEFAULTS.iter() {
        let value = match default.is_boolean() {
            true => table.get::<bool>(key)?.map(Value::from),
            false => {
                table.get::<u32>(key).map(|value| value.map(Value::from)).map_err(|error| {
                    // The model owns the ranges, so ask it for this one.
                    let range = with(json!({ key: u32::MAX })).validate().err();
                    error.with_remedy(range.map(|invalid| invalid.remedy).unwrap_or_default())
                })?
            }
        };
        given.extend(value.map(|value| (key.clone(), value)));
    }
    let mut core = with(given.into());
    core.radio = base.radio;
    core.energy_rule = table.get_or("energy_rule", !core.is_sign())?;
    table.locate(core.validate())?;
    Ok(core)
}

/// The `[core]` table that [`core()`] reads back as `core`.
pub fn core_toml(core: &CoreParams) -> String {
    format!("[core]\n{}", toml::to_string(core).expect("numbers and flags are TOML"))
}

/// The same for `[radio]`, or nothing if `core` has none.
pub(crate) fn radio_toml(core: &CoreParams) -> String {
    let keys = |radio| toml::to_string(&radio).expect("numbers and flags are TOML");
    core.radio.map_or(String::new(), |radio| format!("\n[radio]\n{}", keys(radio)))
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

/// `key` of an `[sts]` table, in its `key_order`.
pub fn key(sts: &Table) -> Result<Option<Key>> {
    Ok(ordered(sts, "key", "key_order")?.map(Key::new))
}

/// `v` of an `[sts]` table, in its `v_order`.
pub fn v(sts: &Table) -> Result<Option<u128>> {
    ordered(sts, "v", "v_order")
}

fn ordered(sts: &Table, key: &'static str, order: &'static str) -> Result<Option<u128>> {
    let order = sts.choice(order, &WordOrder::NAMES)?.unwrap_or_default();
    sts.parsed(key, |text| hex128(key, text).map(|written| order.apply(written)))
}
