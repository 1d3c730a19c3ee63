//! What some Xilinx devices hold.

use firstpath_sim::yosys::Resources;
use serde::Serialize;

/// Devices, and their LUTs, flip-flops, 36 Kb block RAMs and DSP slices.
const DEVICES: &[(&[&str], [u32; 4])] = &[
    (&["7a15t"], [10_400, 20_800, 25, 45]),
    (&["7a35t"], [20_800, 41_600, 50, 90]),
    (&["7a50t", "7s50"], [32_600, 65_200, 75, 120]),
    (&["7a100t"], [63_400, 126_800, 135, 240]),
    (&["7a200t"], [134_600, 269_200, 365, 740]),
    (&["7k325t"], [203_800, 407_600, 445, 840]),
    (&["7z010"], [17_600, 35_200, 60, 80]),
    (&["7z020"], [53_200, 106_400, 140, 220]),
    (&["7z045"], [218_600, 437_200, 545, 900]),
    (&["zu9eg"], [274_080, 548_160, 912, 2_520]),
    (&["zu28dr", "zu48dr"], [425_280, 850_560, 1_080, 4_272]),
];

/// Resources as percentages of a part's.
#[derive(Serialize)]
pub struct Share {
    pub lut: f64,
    pub ff: f64,
    pub carry: f64,
    pub dsp: f64,
    pub bram: f64,
}

/// The device, after the prefix that gives its grade: commercial, automotive or defence.
fn device(part: &str) -> &str {
    part.get(2..).unwrap_or_default()
}

pub fn is_7_series(part: &str) -> bool {
    device(part).starts_with('7')
}

/// None for a part that is not listed.
pub fn share(part: &str, used: &Resources) -> Option<Share> {
    let names_it = |name: &&str| device(part).starts_with(name);
    let &(_, [lut, ff, bram36, dsp]) =
        DEVICES.iter().find(|(names, _)| names.iter().any(names_it))?;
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
