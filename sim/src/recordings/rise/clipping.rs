//! Whether a converter was driven past its range, which may be narrower than that of its words.

use firstpath_model::phy::Iq;

use crate::formats::sigmf::Datatype;

/// Fewer clipped samples than this do not move an average.
const LEAST_CLIPPED: usize = 16;

/// The index of the first of `samples` at a limit. `gap` is a stretch with no pulses.
pub(super) fn first_clipped(samples: &[Iq], gap: &[Iq], datatype: Datatype) -> Option<usize> {
    // One converter of several, whose offsets may differ.
    let mut levels = Vec::from_iter(gap.iter().step_by(8).map(|sample| sample.re.to_bits()));
    levels.sort_unstable();
    levels.dedup();
    let is_noisy = levels.len() > 5;

    let at_limit = |sign: f32| {
        let values = || samples.iter().flat_map(|it| [it.re * sign, it.im * sign]);
        let top = values().fold(0.0, f32::max);
        let next = values().filter(|&value| value < top).fold(f32::MIN, f32::max);
        let [at_top, at_next] = [top, next].map(|level| values().filter(|&it| it == level).count());
        let is_full = !datatype.is_float() && f64::from(top) >= datatype.full_scale();
        // Noise makes each level rarer than the one inside it. With none, every pulse is alike.
        let is_clipped = at_top >= LEAST_CLIPPED && (is_full || is_noisy && at_top > 2 * at_next);
        values().position(|value| value == top).filter(|_| is_clipped).map(|part| part / 2)
    };
    [1.0, -1.0].into_iter().filter_map(at_limit).min()
}
