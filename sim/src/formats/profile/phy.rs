//! The shape of a profile's packets: field by field, or as a named parameter set.

use firstpath_model::phy::{Code, Fcs, Format, ParameterSet, Preamble};
use firstpath_model::{Prf, StsLayout};

use crate::formats::input::{self, Keys, Result, Table, Value};

#[rustfmt::skip]
pub(super) const PHY: Keys = Keys {
    path: "phy",
    rows: &[
        (&["code"], "Preamble code, 1 to 32. 9 to 24 usually go with BPRF, and 25 to 32 with HPRF", "Required"),
        (&["spreading"], "Chips for each code element: 16 or 64 for codes 1 to 8, and otherwise 4", "16 or 4"),
        (&["sync_symbols"], "16 to 4096. If unsure, give the shorter", "Required"),
        (&["sfd"], r#"IEEE's 0 to 4, `"legacy_long"`, `"decawave8"`, or 2 to 64 of `+`, `-` and `0` with a `-` among them. Qorvo's `sfdType` 0 to 3 are `0`, `"decawave8"`, `"----+-+--++--+00"` and `2`"#, "Required"),
        (&["channel"], "0 to 15. Of the wide 4, 7, 11 and 15, only the middle 500 MHz is used", "Required"),
        (&["rise_ns"], "[The rise](security.md#the-rise), 0 to 1000", "2.4"),
        (&["set"], "[A parameter set](frames.md#parameter-sets)", ""),
        (&["sp", "mode"], "[The packet type and mode](frames.md). SP0 needs no `[sts]`", "3; `bprf` up to code 24, then `hprf_6m81`"),
        (&["fcs"], r#"`"crc16"` or `"crc32"`"#, r#"`"crc16"`"#),
        (&["psdu_octets"], "The length that [an SP2 header](frames.md#sp2) must give, FCS included", ""),
        (&["sts_gaps"], "The four extra gaps from which an HPRF SP2 header picks, or one for all: 0 to 127 units of 4 chips", ""),
    ],
};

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
