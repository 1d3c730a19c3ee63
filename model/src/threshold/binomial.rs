//! The tail of a sum of fair coins. Every inexact step rounds up, so a tail is never too small,
//! and is exact whenever it fits a double.

/// Each positive value of the sum of `coins` signs, largest first, with `candidates` times the
/// chance of reaching it.
pub(super) fn tails(coins: u32, candidates: u32) -> impl Iterator<Item = (u32, f64)> {
    const RESCALE_BITS: i32 = 500;
    let rescale = libm::ldexp(1.0, RESCALE_BITS);
    // `ways` and `total` count outcomes, in units of 2^exponent of all of them.
    let (mut ways, mut total, mut exponent) = (1.0, 0.0, -(coins as i32));
    (0..coins.div_ceil(2)).map(move |losses| {
        total = add_up(total, ways);
        ways = divide_up(multiply_up(ways, (coins - losses).into()), (losses + 1).into());
        if total > rescale {
            (ways, total, exponent) = (ways / rescale, total / rescale, exponent + RESCALE_BITS);
        }
        (coins - 2 * losses, libm::ldexp(multiply_up(total, candidates.into()), exponent))
    })
}

fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum - a.max(b) < a.min(b) { sum.next_up() } else { sum }
}

fn multiply_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a.mul_add(b, -product) > 0.0 { product.next_up() } else { product }
}

fn divide_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient.mul_add(b, -a) < 0.0 { quotient.next_up() } else { quotient }
}
