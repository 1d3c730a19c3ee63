//! Whether six timestamps can be those of one exchange, and if not, what went wrong.

use std::ops::RangeInclusive;

use super::{Exchange, TICKS_PER_S};
use crate::Invalid;

/// Timing noise takes a little off a distance of 0, and UWB reaches nowhere near the far end.
const POSSIBLE_M: RangeInclusive<f64> = -1.0..=100_000.0;
/// A larger distance is more likely to be a mistake than not.
const USUAL_M: f64 = 10_000.0;
const NAMES: [&str; 6] =
    ["POLL_TX", "POLL_RX", "RESPONSE_TX", "RESPONSE_RX", "FINAL_TX", "FINAL_RX"];
/// Antenna delays of 16,400 ticks each are worth 154 m, so this covers taking them out twice.
const ANTENNA_DELAYS_M: f64 = 200.0;
/// How far a counter may be from the clock that times the whole exchange: 1000 ppm.
const CLOCK_SLACK: f64 = 1e-3;

/// An exchange's timestamps in the order that they happen: the poll sent by A and received by B, the
/// response sent and received, and the final message sent and received.
///
/// ```
/// use firstpath_model::ranging::Timestamps;
///
/// // Cut to 32 bits, and A's counter wraps.
/// let ticks = [0xffff_0000, 500_000, 64_397_600, 63_836_326, 191_631_526, 192_197_062];
/// assert!(Timestamps::new(ticks, 40)?.doubt(40.0)?.is_some());
/// let timestamps = Timestamps::new(ticks, 32)?;
/// assert_eq!((timestamps.doubt(40.0)?, timestamps.exchange().flight_ticks()), (None, 2131.0));
/// # Ok::<(), firstpath_model::Invalid>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timestamps {
    ticks: [u64; 6],
    bits: u32,
    exchange: Exchange,
}

impl Timestamps {
    /// Each has `bits` bits: 40, or 32 if they were cut.
    pub fn new(ticks: [u64; 6], bits: u32) -> Result<Self, Invalid> {
        Invalid::check_range("bits", bits, 32..=40)?;
        if let Some(index) = ticks.iter().position(|time| time >> bits != 0) {
            let (name, time) = (NAMES[index], ticks[index]);
            let cause =
                format!("number {}, {name}, is {time}, which is over {bits} bits", index + 1);
            let remedy = format!(
                "give a count from 0 to {}, and check `--bits`, which is 32 to 40",
                (1u64 << bits) - 1
            );
            return Err(Invalid::new("timestamp", cause, remedy));
        }
        let [a, b] = by_device(ticks);
        Ok(Self { ticks, bits, exchange: Exchange::with_bits(a, b, bits)? })
    }

    /// Their intervals, which give the distance.
    pub fn exchange(&self) -> Exchange {
        self.exchange
    }

    /// Why the distance cannot be right, and the likely cause, if it is impossible or the clocks
    /// are more than `max_clock_ppm` apart.
    pub fn doubt(&self, max_clock_ppm: f64) -> Result<Option<String>, Invalid> {
        Invalid::check_range("max_clock_ppm", max_clock_ppm, 0.0..=1000.0)?;
        let fault = self.fault(max_clock_ppm);
        Ok(fault.map(|fault| format!("{fault}. {}", self.likely_cause(max_clock_ppm))))
    }

    /// A warning for a distance that passes [`doubt`](Self::doubt), but is over 10 km.
    pub fn note(&self, max_clock_ppm: f64) -> Option<String> {
        let far = self.fault(max_clock_ppm).is_none() && self.exchange.distance_m() > USUAL_M;
        far.then(|| format!("This is further than UWB usually reaches. {}", self.general_causes()))
    }

    /// Why a packet may have been held for a whole turn of the counter, and the remedy. It would
    /// then look early. `elapsed_ms` is the most that another clock allows from before the poll was
    /// sent to after the final message was received.
    pub fn doubt_of_turns(&self, elapsed_ms: Option<f64>) -> Result<Option<String>, Invalid> {
        let ms = |ticks: u64| ticks as f64 / TICKS_PER_S * 1e3;
        let Exchange { round_a, reply_a, round_b, reply_b } = self.exchange;
        let (span_a, span_b) = (ms(round_a + reply_a), ms(round_b + reply_b));
        let (span_ms, turn_ms) = (span_a.max(span_b), ms(1 << self.bits));
        // A turn that the timestamps hide would lengthen one device's span by all of it.
        let limit_ms = ((span_a.min(span_b) + turn_ms) * (1.0 - CLOCK_SLACK) * 10.0).floor() / 10.0;
        let turn = match turn_ms < 1e3 {
            true => format!("{turn_ms:.1} ms"),
            false => format!("{:.1} s", turn_ms / 1e3),
        };
        let hidden = format!(
            "A packet that is held for a turn of the counter, {turn}, looks early. Time the whole \
             exchange on another clock, and give that as `--elapsed-ms`: it must be at most {limit_ms}."
        );
        let Some(elapsed_ms) = elapsed_ms else { return Ok(Some(hidden)) };
        Invalid::check_range("elapsed_ms", elapsed_ms, 0.0..=1e9)?;
        if elapsed_ms < span_ms * (1.0 - CLOCK_SLACK) {
            return Ok(Some(format!(
                "The timestamps span {span_ms:.3} ms, which is more than `--elapsed-ms`. Count from \
                 before the poll is sent to after the final message is received."
            )));
        }
        Ok((elapsed_ms > limit_ms).then_some(hidden))
    }

    fn general_causes(&self) -> String {
        format!(
            "Check the order of the timestamps, that all are from one exchange and count 15.65 ps, \
             and that no interval lasts {}.",
            if self.bits == 32 { "67 ms" } else { "a whole turn of the counter" }
        )
    }

    fn fault(&self, max_clock_ppm: f64) -> Option<String> {
        let (&least_m, &most_m) = (POSSIBLE_M.start(), POSSIBLE_M.end());
        if !self.clocks_agree(max_clock_ppm) {
            Some(format!("the clocks are over {max_clock_ppm} ppm apart"))
        } else if !POSSIBLE_M.contains(&self.exchange.distance_m()) {
            Some(format!("it is impossible, being outside {least_m} to {most_m} m"))
        } else {
            // A wrap on each side can cancel, and leave a distance that is only metres out.
            self.wraps_at_32_bits().then(|| "it rests on an interval of over 17 s".into())
        }
    }

    fn clocks_agree(&self, max_clock_ppm: f64) -> bool {
        // Clocks 20 ppm either side of true are 40.0008 ppm apart, and each span is rounded to a tick.
        let slack_ppm = 1e-3 + 2e6 / (self.exchange.round_a + self.exchange.reply_a) as f64;
        self.exchange.clock_offset_ppm().abs() <= max_clock_ppm + slack_ppm
    }

    fn wraps_at_32_bits(&self) -> bool {
        let wraps =
            |times: &[u64; 3]| times.iter().all(|time| time >> 32 == 0) && !times.is_sorted();
        self.bits > 32 && by_device(self.ticks).iter().any(wraps)
    }

    fn likely_cause(&self, max_clock_ppm: f64) -> String {
        let fits = |ticks: [u64; 6], bits| {
            Self::new(ticks, bits).is_ok_and(|other| {
                other.fault(max_clock_ppm).is_none() && other.exchange.distance_m() <= USUAL_M
            })
        };
        let cut = self.ticks.map(|time| time & 0xffff_ffff);
        let some_cut = by_device(self.ticks).iter().any(|times| times.iter().all(|t| t >> 32 == 0));
        if self.bits > 32 && some_cut && fits(cut, 32) {
            return match cut == self.ticks {
                true => "These seem to be 32-bit timestamps that wrapped: give `--bits 32`.",
                false => "Some seem to be cut to 32 bits: cut them all, and give `--bits 32`.",
            }
            .into();
        }
        let distance_m = self.exchange.distance_m();
        if self.clocks_agree(max_clock_ppm) && (-ANTENNA_DELAYS_M..0.0).contains(&distance_m) {
            return "The antenna delays may be too large or taken out twice, or a timestamp is early."
                .into();
        }
        let [a0, a1, a2, b0, b1, b2] = self.ticks;
        if fits([a0, b0, b1, a1, a2, b2], self.bits) {
            return "A's three timestamps seem to come first: give all six in the order that they \
                    happen."
                .into();
        }
        let pairs = (0..6).flat_map(|second| (0..second).map(move |first| (first, second)));
        let mut mended = pairs.filter(|&(first, second)| {
            let mut ticks = self.ticks;
            ticks.swap(first, second);
            fits(ticks, self.bits)
        });
        // A swap can fit by chance, so it is never the only cause given.
        let swap = mended.next().map(|(first, second)| {
            format!(" Swapping timestamps {} and {} would fit.", first + 1, second + 1)
        });
        self.general_causes() + &swap.unwrap_or_default()
    }
}

fn by_device(
    [poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx]: [u64; 6],
) -> [[u64; 3]; 2] {
    [[poll_tx, response_rx, final_tx], [poll_rx, response_tx, final_rx]]
}
