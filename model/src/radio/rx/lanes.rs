//! Each lane's settings, from its path and the estimate.

use super::{Settings, edge};
use super::estimate::{Estimate, FRACTION_BITS};
use super::level::OCTAVE;
use super::picker::Path;
use crate::{Complex, CoreParams, LaneSettings};

/// The front end's samples have this many bits, whatever the core's.
const FRONT_BITS: u32 = 8;
/// The most halvings of a lane's gain for a louder path before it.
const MOST_BACKOFF: i32 = 2;

/// k of the energy rule, the same for every path. With it, a lane whose clamp is full accepts
/// after 96 pulses at rho = 2^-48, and still gains if only 62% of the signs are right.
pub fn energy_shift(core: &CoreParams) -> u32 {
    if core.energy_rule { core.clamp_bits + 1 } else { 0 }
}

/// I or Q of the front end's sample, as the core gets it.
pub fn core_sample(core: &CoreParams, part: i32) -> i16 {
    (part << core.sample_bits >> FRONT_BITS) as i16
}

/// The `lanes` block, for one lane, given the paths of the lanes `before` it.
pub fn settings(
    core: &CoreParams,
    settings: &Settings,
    estimate: &Estimate,
    path: &Path,
    before: &[Option<Path>],
) -> LaneSettings {
    // The tap's size is under 2^(exponent + 1), so the weight fits.
    let exponent = path.tap_level / (2 * OCTAVE);
    let [re, im] = estimate.taps[path.tap].map(|part| part << (core.weight_bits - 1) >> (exponent + 1));
    let mut lane = LaneSettings::new(path.tap as u32, Complex::new(re, im), edge::shared_threshold(core, settings.threshold));
    lane.energy_shift = energy_shift(core);

    // x is up to 2^(k - 1) Re(y conj(h)) over the larger of |h|^2 and the interference. Without
    // the energy rule, a lane does best by clamping nearly everything.
    let k = core.clamp_bits as i32 + if core.energy_rule { 1 } else { 5 };
    let divisor = path.tap_level.max(estimate.interference_level()) / OCTAVE;
    // An earlier path cannot be cancelled. If it is forged and loud, it would fill this lane's clamp.
    let loudest = before.iter().flatten().map(|path| path.level / OCTAVE).max().unwrap_or(0);
    let divisor = loudest.clamp(divisor, divisor + MOST_BACKOFF);
    let scale_bits = (core.weight_bits + core.cancel_bits()) as i32;
    lane.shift = (scale_bits + divisor - exponent - k - 15).clamp(0, 31) as u32;

    let (least, most) = core.cancel_range().into_inner();
    let fit = |part: i32| {
        let dropped = FRONT_BITS + FRACTION_BITS;
        let rounded = ((i64::from(part) << core.cancel_bits()) + (1 << (dropped - 1))) >> dropped;
        rounded.clamp(least.into(), most.into()) as i32
    };
    let later = estimate.taps[path.tap..].iter().step_by(settings.layout.prf().spacing_samples());
    let later = later.skip(1).take(core.cancel_taps as usize);
    lane.cancel = later.map(|&[re, im]| Complex::new(fit(re), fit(im))).collect();
    lane
}
