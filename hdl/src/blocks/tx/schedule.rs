//! When a packet must begin, and when its RMARKER left.
//!
//! ```text
//! start = ceil((at_ticks - delay_ticks - 154) / 512) - (sync_symbols + sfd_length) x symbol
//! ```
//!
//! A symbol is 127 or 91 clocks, so the product is three additions and needs no DSP slice. The
//! timestamp is read off `now` as the framer passes RMARKER, so it does not rest on this sum.

use super::DELAY_TICKS_BITS;
use super::framer::Framer;
use super::shaper::Shaper;
use crate::blocks::rx::widths::*;
use crate::prelude::*;

const CLOCK_TICKS_BITS: u32 = TICKS_BITS - NOW_BITS;
const SIGN: usize = NOW_BITS as usize - 1;
/// From a pulse's first sample to its peak: 2.4 samples.
const PEAK_TICKS: i64 = 154;
/// From the framer's `run` to the port, and from its `rmarker`.
const RUN_CLOCKS: u32 = Framer::LATENCY_CLOCKS + Shaper::LATENCY_CLOCKS;
const RMARKER_CLOCKS: u32 = RUN_CLOCKS - 1;
/// Takes a time at the antenna to `now` two clocks before `due`, rounding up.
const START_TICKS: i64 = PEAK_TICKS - 511 + 512 * (RUN_CLOCKS as i64 + 2);
const STAMP_TICKS: i64 = PEAK_TICKS + 512 * RMARKER_CLOCKS as i64;

/// Counts down to the clock on which SYNC must begin for RMARKER to leave the antenna at a given
/// tick, or within a clock after it.
#[derive(Block, Default)]
#[block(name = "tx_schedule", latency = 6)]
pub struct Schedule {
    pub now: Num<In>,
    pub at_ticks: Num<In>,
    pub delay_ticks: Num<In>,
    pub code: Num<In>,
    pub sync_symbols: Num<In>,
    pub sfd_length: Num<In>,
    /// The framer has reached RMARKER.
    pub rmarker: Flag<In>,
    /// The framer must run from this clock.
    pub due: Flag<OutReg>,
    /// That clock has passed, or is over half a turn of the counter ahead.
    pub late: Flag<OutReg>,
    /// It is read off the counter, so it is right however the packet began.
    pub stamp_ticks: Num<OutReg>,

    start_offset: Num<Reg>,
    stamp_offset: Num<Reg>,
    target: Num<Reg>,
    symbols: Num<Reg>,
    long_preamble: Num<Reg>,
    excess: Num<Reg>,
    preamble: Num<Reg>,
    start: Num<Reg>,
    remaining: Num<Reg>,
}

impl Schedule {
    /// From the settings until the earliest first pulse is on the port.
    pub const LEAD_CLOCKS: u32 = Self::LATENCY_CLOCKS + RUN_CLOCKS;

    pub fn new() -> Self {
        let symbols_bits = SYNC_SYMBOLS_BITS + 1;
        Self {
            now: unsigned(NOW_BITS),
            at_ticks: unsigned(TICKS_BITS),
            delay_ticks: unsigned(DELAY_TICKS_BITS),
            code: unsigned(CODE_BITS),
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            stamp_ticks: unsigned(TICKS_BITS),
            start_offset: unsigned(DELAY_TICKS_BITS + 1),
            stamp_offset: unsigned(DELAY_TICKS_BITS + 1),
            target: unsigned(NOW_BITS),
            symbols: unsigned(symbols_bits),
            long_preamble: unsigned(symbols_bits + 7),
            excess: unsigned(symbols_bits + 6),
            preamble: unsigned(symbols_bits + 7),
            start: unsigned(NOW_BITS),
            remaining: unsigned(NOW_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Schedule {
    fn update(&mut self) {
        self.start_offset.next = self.delay_ticks.val() + START_TICKS;
        self.target.next =
            wrap((self.at_ticks.val() - self.start_offset.val()) >> CLOCK_TICKS_BITS);

        /// A symbol takes 127 clocks, or 36 fewer with a short code.
        self.symbols.next = self.sync_symbols.val() + self.sfd_length.val();
        self.long_preamble.next = wrap((self.symbols.val() << 7) - self.symbols.val());
        if self.code.val() >= FIRST_SHORT_CODE {
            self.excess.next = (self.symbols.val() << 5) + (self.symbols.val() << 2);
        } else {
            self.excess.next = 0;
        }
        self.preamble.next = wrap(self.long_preamble.val() - self.excess.val());

        self.start.next = wrap(self.target.val() - self.preamble.val());
        self.remaining.next = wrap(self.start.val() - self.now.val());
        self.due.next = self.remaining.val() == 0;
        self.late.next = self.remaining.val().get_bit(SIGN);

        self.stamp_offset.next = self.delay_ticks.val() + STAMP_TICKS;
        if self.rmarker.val() {
            self.stamp_ticks.next =
                wrap((self.now.val() << CLOCK_TICKS_BITS) + self.stamp_offset.val());
        }
    }
}
