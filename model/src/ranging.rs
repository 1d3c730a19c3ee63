//! Double-sided two-way ranging on 40-bit timestamps that wrap.
//!
//! ```
//! use firstpath_model::ranging::Exchange;
//!
//! // A flight of 2,131 ticks, replies of 1 ms and 2 ms, and A's counter about to wrap.
//! let a = [0xff_ffff_0000, 63_836_326, 191_631_526];
//! let b = [500_000, 64_397_600, 192_197_062];
//! let exchange = Exchange::new(a, b)?;
//! assert_eq!(exchange.flight_ticks(), 2131.0);
//! assert_eq!(format!("{:.3} m", exchange.distance_m()), "9.998 m");
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

use crate::Invalid;

/// The speed of light in a vacuum.
pub const LIGHT_M_PER_S: f64 = 299_792_458.0;

/// The ranging counter runs at 128 times the chip rate: a tick is about 15.65 ps.
pub const TICKS_PER_S: f64 = 128.0 * 499.2e6;

/// The largest timestamp. The counter wraps to 0 after it, every 17.2 s.
pub const MAX_TIMESTAMP: u64 = (1 << 40) - 1;

/// The four intervals of a poll, a response and a final message, in each device's own ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exchange {
    /// From A sending the poll to A receiving the response.
    pub round_a: u64,
    /// From A receiving the response to A sending the final message.
    pub reply_a: u64,
    /// From B sending the response to B receiving the final message.
    pub round_b: u64,
    /// From B receiving the poll to B sending the response.
    pub reply_b: u64,
}

impl Exchange {
    /// Each device's timestamps of the poll, the response and the final message, in that order.
    /// A sends the poll. No interval may last a whole turn of the counter.
    pub fn new(a: [u64; 3], b: [u64; 3]) -> Result<Self, Invalid> {
        for timestamp in a.into_iter().chain(b) {
            Invalid::check_range("timestamp", timestamp, 0..=MAX_TIMESTAMP)?;
        }
        let intervals = |t: [u64; 3]| [0, 1].map(|i| t[i + 1].wrapping_sub(t[i]) & MAX_TIMESTAMP);
        let ([round_a, reply_a], [reply_b, round_b]) = (intervals(a), intervals(b));
        if round_a + reply_a == 0 || round_b + reply_b == 0 {
            return Err(Invalid::new(
                "timestamp",
                "a device's three timestamps are all the same, so no time passed",
                "give each device's times of the poll, the response and the final message",
            ));
        }
        Ok(Self { round_a, reply_a, round_b, reply_b })
    }

    /// The product formula. Noise can make it negative at short range.
    pub fn flight_ticks(&self) -> f64 {
        // The products take 80 bits and nearly cancel, so only their difference may be rounded.
        let product = |x: u64, y: u64| i128::from(x) * i128::from(y);
        let top = product(self.round_a, self.round_b) - product(self.reply_a, self.reply_b);
        let bottom = i128::from(self.round_a + self.reply_a + self.round_b + self.reply_b);
        (top / bottom) as f64 + (top % bottom) as f64 / bottom as f64
    }

    pub fn flight_ns(&self) -> f64 {
        self.flight_ticks() / TICKS_PER_S * 1e9
    }

    pub fn distance_m(&self) -> f64 {
        self.flight_ticks() / TICKS_PER_S * LIGHT_M_PER_S
    }

    /// How much faster B's clock runs than A's. Both time the span from poll to final message.
    pub fn clock_offset_ppm(&self) -> f64 {
        let (span_a, span_b) = (self.round_a + self.reply_a, self.round_b + self.reply_b);
        (span_b as f64 - span_a as f64) / span_a as f64 * 1e6
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn exact_for_any_reply_and_any_wrap(
            flight in prop_oneof![Just(0), 0..100_000u64],
            [reply_a, reply_b] in [1..MAX_TIMESTAMP - 200_000, 1..MAX_TIMESTAMP - 200_000],
            [start_a, start_b] in [0..=MAX_TIMESTAMP, 0..=MAX_TIMESTAMP],
        ) {
            let a = [0, 2 * flight + reply_b, 2 * flight + reply_b + reply_a];
            let b = [0, reply_b, 2 * flight + reply_b + reply_a];
            let from = |start: u64| move |time: u64| (start + time) & MAX_TIMESTAMP;
            let exchange = Exchange::new(a.map(from(start_a)), b.map(from(start_b))).unwrap();
            prop_assert_eq!(exchange.flight_ticks(), flight as f64);
            prop_assert_eq!(exchange.clock_offset_ppm(), 0.0);
        }
    }

    #[test]
    fn impossible_timestamps_are_refused() {
        assert!(Exchange::new([0, 1, 1 << 40], [0, 1, 2]).is_err());
        assert!(Exchange::new([7; 3], [7; 3]).is_err());
    }
}
