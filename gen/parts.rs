//! What some Xilinx devices hold.

use firstpath_sim::tools::yosys::Resources;
use serde::Serialize;

/// Devices; their LUTs, flip-flops, 36 Kb block RAMs and DSP slices; and their packages' pins.
type Family = (&'static [&'static str], [u32; 4], &'static [u32]);

const DEVICES: &[Family] = &[
    (&["7a15t"], [10_400, 20_800, 25, 45], &[236, 256, 324, 325, 484]),
    (&["7a35t"], [20_800, 41_600, 50, 90], &[236, 256, 324, 325, 484]),
    (&["7a50t"], [32_600, 65_200, 75, 120], &[236, 256, 324, 325, 484]),
    (&["7s50"], [32_600, 65_200, 75, 120], &[196, 324, 484]),
    (&["7a100t"], [63_400, 126_800, 135, 240], &[256, 324, 484, 676]),
    (&["7a200t"], [134_600, 269_200, 365, 740], &[484, 676, 1156]),
    (&["7k325t"], [203_800, 407_600, 445, 840], &[676, 900]),
    (&["7z010"], [17_600, 35_200, 60, 80], &[225, 400]),
    (&["7z020"], [53_200, 106_400, 140, 220], &[400, 484]),
    (&["7z045"], [218_600, 437_200, 545, 900], &[676, 900]),
    (&["zu9eg"], [274_080, 548_160, 912, 2_520], &[900, 1156]),
    (&["zu28dr", "zu48dr"], [425_280, 850_560, 1_080, 4_272], &[1156, 1517]),
];

/// Resources as percentages of a part's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Share {
    /// Of its LUTs.
    pub lut: f64,
    /// Of its flip-flops.
    pub ff: f64,
    /// Of its carry chains.
    pub carry: f64,
    /// Of its DSP slices.
    pub dsp: f64,
    /// Of its block RAM.
    pub bram: f64,
}

/// The device, after the prefix that gives its grade: commercial, automotive or defence.
fn device(part: &str) -> &str {
    part.get(2..).unwrap_or_default()
}

pub fn is_7_series(part: &str) -> bool {
    device(part).starts_with('7')
}

/// The part's row, and what follows the device in its name.
fn find(part: &str) -> Option<(&'static Family, &str)> {
    DEVICES.iter().find_map(|family| {
        Some((family, family.0.iter().find_map(|name| device(part).strip_prefix(name))?))
    })
}

/// A note, unless `part` is a listed device in one of its packages, with its grades.
pub fn doubt(part: &str) -> Option<String> {
    let is_whole = |((_, _, pins), rest): (&Family, &str)| {
        let (package, speed) = match rest.split('-').collect::<Vec<_>>()[..] {
            [package, speed] if is_7_series(part) => (package, speed),
            ["", package, speed, "e" | "i" | "q" | "m"] if !is_7_series(part) => (package, speed),
            _ => return false,
        };
        let count = package.trim_start_matches(|c: char| c.is_ascii_lowercase());
        count.parse().is_ok_and(|count| pins.contains(&count))
            && matches!(speed.trim_end_matches(['L', 'I', 'Q', 'M', 'V']), "1" | "2" | "3")
    };
    (!find(part).is_some_and(is_whole)).then(|| {
        format!(
            "The part {part} is unknown to firstpath, so the Vivado scripts get it unchecked. A \
             whole name has a device, a package and a speed grade, as xc7a100tcsg324-1 and \
             xczu48dr-ffvg1517-2-e have. Vivado's `get_parts` lists them."
        )
    })
}

/// None for a part that is not listed.
pub fn share(part: &str, used: &Resources) -> Option<Share> {
    let (&(_, [lut, ff, bram36, dsp], _), _) = find(part)?;
    let percent = |used: u32, all: u32| (1e4 * f64::from(used) / f64::from(all)).round() / 100.0;
    Some(Share {
        lut: percent(used.lut, lut),
        ff: percent(used.ff, ff),
        // There is a carry bit for each LUT.
        carry: percent(4 * used.carry, lut),
        dsp: percent(used.dsp, dsp),
        bram: percent(used.bram, 2 * bram36),
    })
}
