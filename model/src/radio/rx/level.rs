//! Powers as logarithms, in which ratios are differences.

/// A factor of 2 in power, which is 3.01 dB.
pub const OCTAVE: i32 = 128;

/// The `level` block: 128 log2(power), from its 8 leading bits. No power gives 0.
pub fn level(power: i64) -> i32 {
    let Some(exponent) = power.checked_ilog2() else { return 0 };
    let leading = (power << 7 >> exponent) as f64 / 128.0;
    OCTAVE * exponent as i32 + (f64::from(OCTAVE) * libm::log2(leading)).round() as i32
}

/// A difference of levels, in decibels.
pub fn decibels(level: i32) -> f64 {
    f64::from(level) / f64::from(OCTAVE) * 10.0 * std::f64::consts::LOG10_2
}

/// Of a complex number.
pub fn power(value: [i32; 2]) -> i64 {
    value.map(i64::from).iter().map(|part| part * part).sum()
}
