//! The shape of a profile's packets: field by field, or as a named parameter set.

use firstpath_model::phy::{Code, Fcs, Format, ParameterSet, Preamble};
use firstpath_model::{Prf, StsLayout};

use crate::formats::input::{self, Result, Table, Value};

pub(super) const PHY_KEYS: &[&str] = &[
    "set",
    "code",
    "spreading",
    "sync_symbols",
    "sfd",
    "channel",
    "rise_ns",
    "sp",
    "mode",
    "fcs",
    "sts_gaps",
    "psdu_octets",
];

const FCS_NAMES: &[(&str, Fcs)] =
    &[("crc16", Fcs::Crc16), ("crc32", Fcs::Crc32), ("16", Fcs::Crc16), ("32", Fcs::Crc32)];

/// A key that is given overrides the set's. With no set, the PRF is by default HPRF, or else the
/// code's usual one if `prf_follows_code`.
pub(super) fn read(
    phy: &Table,
    sts: &Table,
    prf_follows_code: bool,
) -> Result<(Preamble, StsLayout, Format)> {
    let set: Option<ParameterSet> = phy.parsed("set", str::parse)?;
    let preamble = preamble(phy, set.as_ref())?;
    let format = format(phy, set.as_ref())?;
    phy.locate(format.validate(preamble.code()))?;

    let given = input::layout(sts)?;
    let usual = match set {
        Some(set) => set.layout,
        None if prf_follows_code && preamble.code().index() <= 24 => {
            StsLayout::new(Prf::Bprf, given.segment_length(), given.segments())?
        }
        None => given,
    };
    let source = |key| if sts.value(key).is_some() { given } else { usual };
    let (length, segments) =
        (source("segment_length").segment_length(), source("segments").segments());
    Ok((preamble, StsLayout::new(source("prf").prf(), length, segments)?, format))
}

fn preamble(phy: &Table, set: Option<&ParameterSet>) -> Result<Preamble> {
    let mut code = Code::new(phy.require::<Value>("code")?.ranged(1..=32)?)?;
    if let Some(chips) = phy.get("spreading")? {
        code = phy.locate(code.with_spreading(chips))?;
    }
    let symbols = phy.ranged("sync_symbols", 16..=4096)?.or(set.map(|set| set.sync_symbols));
    let symbols = symbols.ok_or_else(|| phy.missing("sync_symbols"))?;
    let sfd = phy.parsed("sfd", str::parse)?.or(set.map(|set| set.sfd.clone()));
    phy.locate(Preamble::new(code, symbols, sfd.ok_or_else(|| phy.missing("sfd"))?))
}

fn format(phy: &Table, set: Option<&ParameterSet>) -> Result<Format> {
    let mut format = Format::default();
    format.sp = phy.parsed("sp", str::parse)?.or(set.map(|set| set.sp)).unwrap_or(format.sp);
    format.mode = phy.parsed("mode", str::parse)?.or(set.map(|set| set.mode));
    format.fcs = phy.choice("fcs", FCS_NAMES)?.unwrap_or(format.fcs);
    format.psdu_octets = phy.get("psdu_octets")?;
    let Some(values) = phy.get::<Vec<Value>>("sts_gaps")? else { return Ok(format) };
    let gaps = values.iter().map(|gap| gap.ranged(0..=127)).collect::<Result<Vec<u8>>>()?;
    format.sts_gaps = Some(match gaps[..] {
        [gap] => [gap; 4],
        [a, b, c, d] => [a, b, c, d],
        _ => {
            let cause = format!("`sts_gaps` has {} values", gaps.len());
            return Err(phy.error("sts_gaps", cause, "give four, or one that stands for all"));
        }
    });
    Ok(format)
}
