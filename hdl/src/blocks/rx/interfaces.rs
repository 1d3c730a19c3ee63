//! What the receiver tells its host. Its settings come from the register table.

use super::widths::*;
use crate::prelude::*;

interface! {
    /// One packet's result, which holds until the next.
    RxResult(core: &CoreParams) as "result" {
        /// High for one clock when the result changes.
        done: Flag<Fore> = flag(),
        /// 0 if the packet is secure, or else why not.
        cause: Num<Fore> = unsigned(CAUSE_BITS),
        /// When RMARKER came on the earliest path that was accepted. 0 unless secure.
        rmarker_ticks: Num<Fore> = unsigned(TICKS_BITS),
        /// How much earlier than the truth an attacker could have made that.
        headroom_ticks: Num<Fore> = unsigned(HEADROOM_BITS),
        /// When RMARKER came on the strongest path. It is not secure.
        strongest_ticks: Num<Fore> = unsigned(TICKS_BITS),
        /// The path's signal-to-noise ratio, signed, with 128 to a factor of 2.
        snr: Num<Fore> = signed(SNR_BITS),
        /// Signed, in units of 2^-26. A fast transmitter is positive.
        clock_offset: Num<Fore> = signed(OFFSET_BITS),
        /// Signed, in units of 2^-24 turns a clock.
        carrier_offset: Num<Fore> = signed(OFFSET_BITS),
        /// The digital gain.
        gain_step: Num<Fore> = unsigned(GAIN_STEP_BITS),
        /// The low 32 bits of the packet's V.
        counter: Num<Fore> = unsigned(COUNTER_BITS),
        /// Each lane's verdict.
        accept: Flags<Fore> = flag().bus(core.lanes),
        /// The lane that was stamped.
        lane: Num<Fore> = unsigned(LANE_BITS),
    }
}

interface! {
    /// The receiver's state now, and the last channel estimate, for diagnosis.
    RxStatus(core: &CoreParams) as "status" {
        /// Which tap of the last channel estimate to show.
        tap_index: Num<Back> = unsigned(TAP_INDEX_BITS),
        /// That tap, signed, 4 clocks later, unless paths are being picked.
        tap_re: Num<Held> = signed(ESTIMATE_BITS),
        /// Its imaginary part.
        tap_im: Num<Held> = signed(ESTIMATE_BITS),
        /// The level of the estimate's noise.
        noise_level: Num<Fore> = unsigned(NOISE_LEVEL_BITS),
        /// Each lane's candidate, after tap 0.
        position_ticks: Bus<Fore> = unsigned(POSITION_BITS).bus(core.lanes),
        /// Each lane has a candidate.
        used: Flags<Fore> = flag().bus(core.lanes),
        /// Each lane's pulses at the first test that passed. Only a sequential core has it.
        accept_pulses: Bus<Fore> = unsigned(PULSES_BITS).bus(core.lanes * u32::from(core.sequential)),
        /// A packet would be received.
        listening: Flag<Fore> = flag(),
        /// A packet is between its SFD and its result.
        busy: Flag<Held> = flag(),
        /// The core could start a packet.
        ready: Flag<Fore> = flag(),
        /// A whole key has been written since the last wipe.
        keyed: Flag<Fore> = flag(),
        /// The low 32 bits of the next packet's V.
        next_counter: Num<Fore> = unsigned(COUNTER_BITS),
        /// What the front end is doing.
        state: Num<Fore> = unsigned(STATE_BITS),
        /// High for one clock when a preamble ends with no SFD.
        missing_sfd: Flag<Fore> = flag(),
    }
}
