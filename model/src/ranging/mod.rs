//! Double-sided two-way ranging on timestamps of 40 or 32 bits that wrap.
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
//! assert_eq!(format!("{:.3} m", exchange.at_most_m([1.5; 3])?), "10.448 m");
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod timestamps;

pub use timestamps::Timestamps;

use crate::Invalid;

/// The speed of light in a vacuum.
pub const LIGHT_M_PER_S: f64 = 299_792_458.0;

/// The ranging counter runs at 128 times the chip rate: a tick is about 15.65 ps.
pub const TICKS_PER_S: f64 = 128.0 * 499.2e6;

/// The largest timestamp. The counter wraps to 0 after it, every 17.2 s.
pub const MAX_TIMESTAMP: u64 = (1 << 40) - 1;

/// How fast two clocks' offset is taken to change at most, unless another rate is stated.
pub const MAX_DRIFT_PPM_PER_S: f64 = 1.0;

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
        Self::with_bits(a, b, 40)
    }

    /// The same for timestamps that were cut to their low `bits`, 32 to 40. A turn of 32 bits takes
    /// 67.2 ms.
    pub fn with_bits(a: [u64; 3], b: [u64; 3], bits: u32) -> Result<Self, Invalid> {
        Invalid::check_range("bits", bits, 32..=40)?;
        let largest = (1 << bits) - 1;
        for timestamp in a.into_iter().chain(b) {
            Invalid::check_range("timestamp", timestamp, 0..=largest)?;
        }
        let intervals = |t: [u64; 3]| [0, 1].map(|i| t[i + 1].wrapping_sub(t[i]) & largest);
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

    /// The time of flight.
    pub fn flight_ns(&self) -> f64 {
        self.flight_ticks() / TICKS_PER_S * 1e9
    }

    /// The distance in a vacuum. [`Timestamps::doubt`] says whether it can be right.
    pub fn distance_m(&self) -> f64 {
        self.flight_ticks() / TICKS_PER_S * LIGHT_M_PER_S
    }

    /// The distance if the poll, the response and the final message were each stamped early by all
    /// of their headroom. It grows with each of the three, so no smaller error gives more. It
    /// also counts a drift of [`MAX_DRIFT_PPM_PER_S`].
    ///
    /// It holds only if no packet was held for a turn of the counter, which the timestamps cannot
    /// show. [`Timestamps::doubt_of_turns`] checks that against another clock.
    pub fn at_most_m(&self, headroom_ns: [f64; 3]) -> Result<f64, Invalid> {
        self.at_most_with_drift_m(headroom_ns, MAX_DRIFT_PPM_PER_S)
    }

    /// The same for clocks whose offset changes by at most `max_drift_ppm_per_s`.
    pub fn at_most_with_drift_m(
        &self,
        headroom_ns: [f64; 3],
        max_drift_ppm_per_s: f64,
    ) -> Result<f64, Invalid> {
        Invalid::check_range("max_drift_ppm_per_s", max_drift_ppm_per_s, 0.0..=1e6)?;
        headroom_ns.into_iter().try_for_each(check_headroom)?;
        let [poll, response, last] = headroom_ns.map(|ns| ns * 1e-9 * TICKS_PER_S);
        let [round_a, reply_a, round_b, reply_b] =
            [self.round_a, self.reply_a, self.round_b, self.reply_b].map(|ticks| ticks as f64);
        // A later arrival lengthens the round that it ends, and shortens the reply that it starts.
        // Only the changes are formed here, as the products themselves nearly cancel.
        let top = poll * (reply_a - response)
            + response * (round_b + reply_b)
            + last * (round_a + response);
        let bottom = round_a + reply_a + round_b + reply_b + last - poll;
        let more_ticks = (top - self.flight_ticks() * (last - poll)) / bottom;
        // The formula cancels a steady offset, but not one that differs between the two rounds.
        let drift_ticks = max_drift_ppm_per_s * 1e-6 * round_a * round_b / (4.0 * TICKS_PER_S);
        Ok(self.distance_m() + (more_ticks + drift_ticks) / TICKS_PER_S * LIGHT_M_PER_S)
    }

    /// How much faster B's clock runs than A's. Both time the span from poll to final message.
    pub fn clock_offset_ppm(&self) -> f64 {
        let (span_a, span_b) = (self.round_a + self.reply_a, self.round_b + self.reply_b);
        (span_b as f64 - span_a as f64) / span_a as f64 * 1e6
    }
}

/// No receiver gives less, so a smaller headroom is a field that was left empty, or in other units.
pub(crate) const LEAST_HEADROOM_NS: f64 = 0.01;

fn check_headroom(ns: f64) -> Result<(), Invalid> {
    if (LEAST_HEADROOM_NS..=10_000.0).contains(&ns) {
        return Ok(());
    }
    Err(Invalid::new(
        "headroom_ns",
        format!("a `headroom_ns` of {ns:?} is outside {LEAST_HEADROOM_NS} to 10000"),
        "give each packet's own headroom in nanoseconds, as its receiver reported it",
    ))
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

        #[test]
        fn no_early_timestamps_put_the_truth_past_at_most(
            flight in 0..100_000u64,
            [reply_a, reply_b] in [10_000..1u64 << 31, 10_000..1u64 << 31],
            [start_a, start_b] in [0..1u64 << 32, 0..1u64 << 32],
            headroom in [1..2000u64, 1..2000u64, 1..2000u64],
            used in [0.0..1.0, 0.0..1.0, 0.0..1.0f64],
        ) {
            let at_most_m = |[poll, response, last]: [u64; 3]| {
                let end = 2 * flight + reply_b + reply_a;
                let a = [0, 2 * flight + reply_b - response, end];
                let b = [2000 - poll, 2000 + reply_b, 2000 + end - last];
                let from = |start: u64| move |time: u64| (start + time) & 0xffff_ffff;
                let exchange = Exchange::with_bits(a.map(from(start_a)), b.map(from(start_b)), 32);
                let headroom_ns = headroom.map(|ticks| ticks as f64 / TICKS_PER_S * 1e9);
                exchange.unwrap().at_most_with_drift_m(headroom_ns, 0.0).unwrap()
            };
            let truth_m = flight as f64 / TICKS_PER_S * LIGHT_M_PER_S;
            prop_assert!((at_most_m(headroom) - truth_m).abs() < 1e-9);
            let partly = [0, 1, 2].map(|n| (headroom[n] as f64 * used[n]) as u64);
            prop_assert!(at_most_m(partly) > truth_m - 1e-9);
        }
    }

    #[test]
    fn impossible_timestamps_are_refused() {
        assert!(Exchange::new([0, 1, 1 << 40], [0, 1, 2]).is_err());
        assert!(Exchange::new([7; 3], [7; 3]).is_err());
    }

    #[test]
    fn a_drift_is_counted_by_default() {
        let second = TICKS_PER_S as u64;
        let exchange = Exchange::new([0, second, 3 * second], [0, second, 3 * second]).unwrap();
        let steady_m = exchange.at_most_with_drift_m([1.0; 3], 0.0).unwrap();
        let more_m = exchange.at_most_m([1.0; 3]).unwrap() - steady_m;
        assert!((more_m - 0.5e-6 * LIGHT_M_PER_S).abs() < 1e-6, "{more_m}");
    }
}
