//! The whole receiver: converter samples in, secure timestamp out.

pub mod front;
pub mod widths;

use self::widths::*;
use crate::prelude::*;

/// The front end, the channel estimate, the choice of candidates, the core and the timestamp, on
/// plain ports.
#[derive(Block, Default)]
pub struct Receiver {
    /// Stops listening and clears the result. The key and V stay.
    pub rst: Flag<In>,
    /// A free-running count of clocks.
    pub now: Num<In>,
    /// 8 samples, earliest first, signed, each I then Q.
    pub beat: Bus<In>,
    /// The beat is missing, or the converter overflowed.
    pub lost: Flag<In>,

    /// A pulse: listen for every packet.
    pub listen: Flag<In>,
    /// A pulse: listen for one packet, or until the time-out.
    pub listen_once: Flag<In>,
    /// A pulse: stop listening, and abort any packet. It must come with every write to a setting.
    pub stop: Flag<In>,
    /// A pulse: stop, and erase the key.
    pub wipe: Flag<In>,

    /// The preamble code, 9 to 32.
    pub code: Num<In>,
    /// The UWB channel.
    pub channel: Num<In>,
    /// Symbols in SYNC, 32 or more.
    pub sync_symbols: Num<In>,
    /// Symbols in the SFD, 4 to 32.
    pub sfd_length: Num<In>,
    /// The SFD's symbols that are not 0. Bit 0 is the first.
    pub sfd_nonzero: Num<In>,
    /// Those that are -1.
    pub sfd_negative: Num<In>,
    /// 1 for a pulse every 16 samples, 0 for every 8.
    pub bprf: Flag<In>,
    /// A segment has 16384 << length_code samples, 0 to 4.
    pub length_code: Num<In>,
    /// Segments after the first.
    pub extra_segments: Num<In>,
    /// Every lane's threshold.
    pub threshold: Num<In>,
    /// The largest clock offset that is not refused, in units of 2^-26.
    pub clock_limit: Num<In>,
    /// How long a pulse takes to rise to its peak.
    pub rise_ticks: Num<In>,
    /// The largest headroom that is not refused, or 0 for no limit.
    pub max_headroom_ticks: Num<In>,
    /// How long listen_once waits for an SFD, or 0 for ever.
    pub timeout_clocks: Num<In>,
    /// The AES key. Its first byte is in the high bits.
    pub key: Bus<In>,
    /// Writes each byte of key, and stops.
    pub key_load: Bus<In, bool>,
    /// V. Its low 32 bits are the counter.
    pub v: Bus<In>,
    /// Writes each byte of v, and stops.
    pub v_load: Bus<In, bool>,

    /// High for one clock when the result changes.
    pub done: Flag<OutReg>,
    /// 0 if the packet is secure, or else why not.
    pub cause: Num<OutReg>,
    /// When RMARKER came on the earliest path that was accepted. 0 unless secure.
    pub rmarker_ticks: Num<OutReg>,
    /// How much earlier than the truth an attacker could have made that.
    pub headroom_ticks: Num<OutReg>,
    /// When RMARKER came on the strongest path. It is not secure.
    pub strongest_ticks: Num<OutReg>,
    /// The strongest path's signal-to-noise ratio, signed, with 128 to a factor of 2.
    pub snr: Num<OutReg>,
    /// Signed, in units of 2^-26. A fast transmitter is positive.
    pub clock_offset: Num<OutReg>,
    /// Signed, in units of 2^-24 turns a clock.
    pub carrier_offset: Num<OutReg>,
    /// The digital gain.
    pub gain_step: Num<OutReg>,
    /// The low 32 bits of the packet's V.
    pub counter: Num<OutReg>,
    /// Each lane's verdict.
    pub accept: Bus<OutReg, bool>,
    /// The lane that was stamped.
    pub lane: Num<OutReg>,

    /// Which tap of the last channel estimate to show.
    pub tap_index: Num<In>,
    /// That tap, signed, 4 clocks later, unless an estimate is being made.
    pub tap_re: Num<OutReg>,
    /// Its imaginary part.
    pub tap_im: Num<OutReg>,
    /// The level of the estimate's noise.
    pub noise_level: Num<OutReg>,
    /// Each lane's candidate, after tap 0.
    pub position_ticks: Bus<OutReg>,
    /// Each lane has a candidate.
    pub used: Bus<OutReg, bool>,
    /// Each lane's pulses at the first test that passed. Only a sequential core has it.
    pub accept_pulses: Bus<OutReg>,

    /// A packet would be received.
    pub listening: Flag<OutReg>,
    /// A packet is between its SFD and its result.
    pub busy: Flag<OutReg>,
    /// The core could start a packet.
    pub ready: Flag<OutReg>,
    /// A whole key has been written since the last wipe.
    pub keyed: Flag<OutReg>,
    /// The low 32 bits of the next packet's V.
    pub next_counter: Num<OutReg>,
    /// What the front end is doing.
    pub state: Num<OutReg>,
    /// High for one clock when a preamble ends with no SFD.
    pub missing_sfd: Flag<OutReg>,
}

impl Receiver {
    pub fn new(core: &CoreParams) -> Self {
        let lanes = core.lanes;
        Self {
            now: unsigned(NOW_BITS),
            beat: signed(core.radio.unwrap_or_default().adc_bits).bus(PARTS * BEAT_SAMPLES),
            code: unsigned(CODE_BITS),
            channel: unsigned(CHANNEL_BITS),
            sync_symbols: unsigned(SYNC_SYMBOLS_BITS),
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            sfd_negative: unsigned(SFD_BITS),
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            threshold: unsigned(WORD_BITS),
            clock_limit: unsigned(CLOCK_LIMIT_BITS),
            rise_ticks: unsigned(RISE_BITS),
            max_headroom_ticks: unsigned(HEADROOM_BITS),
            timeout_clocks: unsigned(TIMEOUT_BITS),
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            cause: unsigned(CAUSE_BITS),
            rmarker_ticks: unsigned(TICKS_BITS),
            headroom_ticks: unsigned(HEADROOM_BITS),
            strongest_ticks: unsigned(TICKS_BITS),
            snr: signed(SNR_BITS),
            clock_offset: signed(OFFSET_BITS),
            carrier_offset: signed(OFFSET_BITS),
            gain_step: unsigned(GAIN_STEP_BITS),
            counter: unsigned(COUNTER_BITS),
            accept: flag().bus(lanes),
            lane: unsigned(LANE_BITS),
            tap_index: unsigned(TAP_INDEX_BITS),
            tap_re: signed(ESTIMATE_BITS),
            tap_im: signed(ESTIMATE_BITS),
            noise_level: unsigned(NOISE_LEVEL_BITS),
            position_ticks: unsigned(POSITION_BITS).bus(lanes),
            used: flag().bus(lanes),
            accept_pulses: unsigned(PULSES_BITS).bus(if core.sequential { lanes } else { 0 }),
            next_counter: unsigned(COUNTER_BITS),
            state: unsigned(STATE_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Receiver {
    fn update(&mut self) {
        join!(self => self: listening = listen);
    }
}
