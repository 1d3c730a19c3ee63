//! A channel's taps as the fixed-point words that a lane takes.

use crate::{Complex, CoreParams};

/// The cancel tap nearest to a finite `echo`, and the power that it leaves uncancelled.
pub(super) fn cancel_tap(core: &CoreParams, echo: Complex<f64>) -> (Complex<i32>, f64) {
    // Most of a channel is empty, and this runs for every tap of every trial.
    if echo == Complex::ZERO {
        return (Complex::ZERO, 0.0);
    }
    let (least, most) = core.cancel_range().into_inner();
    let scale = f64::from(1 << core.cancel_frac_bits);
    let fit = |part: f64| ((part * scale).round_ties_even() as i32).clamp(least, most);
    let tap = Complex::new(fit(echo.re), fit(echo.im));
    (tap, (echo - Complex::new(f64::from(tap.re), f64::from(tap.im)) / scale).norm_sqr())
}

/// The longest weight along `path`, and its shift, that together multiply by `gain`.
pub(super) fn weight(core: &CoreParams, path: Complex<f64>, gain: f64) -> (Complex<i32>, u32) {
    let length = path.norm_sqr().sqrt();
    let direction = if length > 0.0 { path / length } else { Complex::ONE };
    let (least, most) = core.weight_range().into_inner();
    let longest = (f64::from(most) + 0.49) / direction.re.abs().max(direction.im.abs());
    // A cast truncates and saturates, so adding a half rounds without a library call.
    let part = |x: f64| ((x + 0.5f64.copysign(x)) as i32).clamp(least, most);
    let of_length = |length| Complex::new(part(direction.re * length), part(direction.im * length));
    if core.is_sign() {
        return (of_length(longest), 0);
    }
    let shift = libm::log2(longest / gain).floor().clamp(0.0, 31.0) as u32;
    (of_length(libm::ldexp(gain, shift as i32).clamp(0.75, longest)), shift)
}
