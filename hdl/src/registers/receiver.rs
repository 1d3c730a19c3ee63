//! The receiver's registers. One that means what it does in `NAME_axi` has the same offset.

use firstpath_model::radio::rx::Cause;

use super::table::{Access, Field, FieldRules, Register, RegisterRules, register_table};
use crate::blocks::rx::widths::ESTIMATE_TAPS;
use crate::lang::prelude::{Role, Settings, unsigned};

/// Every setting in the table that the bus stores. A block gets one by having an input of its name.
pub(crate) fn rx_settings<R: Role>() -> Settings<R> {
    settings_of(|register| register.is_setting() && register.access == Access::ReadWrite)
}

/// Only those of the STS's layout.
pub(crate) fn rx_layout<R: Role>() -> Settings<R> {
    settings_of(|register| register.name == "LAYOUT")
}

fn settings_of<R: Role>(wanted: fn(&Register) -> bool) -> Settings<R> {
    let fields = RECEIVER_TABLE.iter().filter(|it| wanted(it)).flat_map(|it| it.fields);
    fields.map(|field| (field.port(), field.doc, unsigned(field.bits))).collect()
}

fn meaning(cause: Cause) -> &'static str {
    match cause {
        Cause::Secure => "A lane validated its path, and the result has a timestamp.",
        Cause::NoPathValidated => {
            "No lane accepted: the key or V is not the sender's, the signal is too weak, or the STS is forged."
        }
        Cause::ClockOffset => "The sender's clock is further off than CLOCK_LIMIT.",
        Cause::Headroom => "A lane accepted, but with more headroom than MAX_HEADROOM.",
        Cause::SamplesLost => "A beat was lost after the SFD, or another packet's SYNC cut in.",
        Cause::Aborted => {
            "A stop, a wipe or a write to a setting came while the lanes were at work."
        }
        Cause::Timeout => "The window closed with no packet.",
        Cause::NotReady => "No whole key had been written, or V had only just been.",
        _ => "A setting is out of its range.",
    }
}

pub(crate) const RECEIVER_TABLE: &[Register] = register_table! {
    CONTROL[1] @ 0x0c WriteOnly "Writing 1 to a bit acts once. STOP and WIPE win over the others." {
        CONTROL_LISTEN[0, 1] "Listens for every packet. Each takes the next V."
        CONTROL_STOP[1, 1] "Stops listening, and ends a packet in progress with no timestamp. So does a write to a setting, or a reset. Each uses up the V of an open window, or of a packet whose SYNC has been heard, unless it is a write to the counter. There is a result only if the lanes had started."
        CONTROL_WIPE[2, 1] "Erases the key, and stops."
        CONTROL_LISTEN_ONCE[3, 1] "Opens a window that ends with one packet, after TIMEOUT, or with a stop. Each uses up one V. Written again while the window is open, it only starts TIMEOUT again."
    }
    STATUS[1] @ 0x10 ReadOnly "The receiver's state now." {
        STATUS_READY[0, 1] "The STS is in place for the next packet."
        STATUS_LISTENING[1, 1] "A packet would be received."
        STATUS_BUSY[2, 1] "A packet is in progress."
        STATUS_KEYED[3, 1] "A whole key has been written since the last wipe."
        STATUS_STATE[4, 3] "0 searching, 1 choosing a lock, 2 tracking SYNC, 3 past the SFD."
        STATUS_PACKET[16, 16] "The number of the newest result. The first is 1, it wraps, and a reset leaves it as it is."
    }
    INTERRUPT[1] @ 0x14 ReadWrite "Interrupt control." {
        INTERRUPT_ENABLE[0, 1] "irq is high while this and the result's valid bit are set."
            .cleared_by_reset()
    }
    LAYOUT[1] @ 0x18 ReadWrite "The STS.".setting() {
        LAYOUT_BPRF[0, 1] "1 for BPRF, 0 for HPRF.".port("bprf")
        LAYOUT_LENGTH_CODE[8, 3] "The segment length is 16 shifted left by this, 0 to 4."
            .port("length_code")
        LAYOUT_EXTRA_SEGMENTS[16, 2] "Segments after the first.".port("extra_segments")
    }
    COUNTER[1] @ 0x1c ReadOnly "The next packet's counter." {
        COUNTER_NEXT[0, 32] "The low 32 bits of V. Every attempt moves it past that packet's blocks."
    }
    KEY[4] @ 0x20 WriteOnly "The AES key, least significant word first.".setting() {
        KEY_WORD[0, 32] "32 bits of the key."
    }
    V[4] @ 0x30 WriteOnly "The next packet's V, least significant word first. Word 0 is the counter."
        .setting() {
        V_WORD[0, 32] "32 bits of V."
    }
    RESULT[1] @ 0x40 ReadOnly "The oldest result that has not been acknowledged. It and the registers up to CARRIER_OFFSET do not change while VALID is set; the newest result waits behind it." {
        RESULT_VALID[0, 1] "A result is held."
        RESULT_OVERRUN[1, 1] "Results between the last one and this were dropped."
        RESULT_SECURE[2, 1] "A result is held and its timestamp was validated. Trust no timestamp without this bit."
        RESULT_CAUSE[4, 4] "Why there is no timestamp, or 0 if there is one.".latched()
            .named(|| Cause::ALL.iter().map(|&it| (it as u32, it.name(), meaning(it))).collect())
        RESULT_ACCEPT[8, 8] "One bit for each lane that accepted. 0 after a fault, and once acknowledged."
            .keeps(|core| core.lanes)
        RESULT_PACKET[16, 16] "The result's number."
    }
    RESULT_COUNTER[1] @ 0x44 ReadOnly "Which STS the result belongs to." {
        RESULT_COUNTER_FIRST[0, 32] "The counter when that packet started.".latched()
    }
    ACKNOWLEDGE[1] @ 0x48 WriteOnly "Retires the result, and lets the next take its place." {
        ACKNOWLEDGE_PACKET[16, 16] "The number of the result to retire. Writing back the value of RESULT does it."
    }
    RMARKER_LOW[1] @ 0x4c ReadOnly "The result's timestamp: when the validated first path's pulse peaked for RMARKER, less ANTENNA_DELAY. 0 unless the cause is 0." {
        RMARKER_LOW_TICKS[0, 32] "Bits 31 to 0.".latched()
    }
    RMARKER_HIGH[1] @ 0x50 ReadOnly "The rest of the timestamp." {
        RMARKER_HIGH_TICKS[0, 8] "Bits 39 to 32.".latched()
    }
    HEADROOM[1] @ 0x54 ReadOnly "How early an attacker could have made the result's timestamp." {
        HEADROOM_TICKS[0, 16] "The true first path is no later than the timestamp plus this. 0 unless the packet is secure, or was refused for its headroom."
            .latched()
        HEADROOM_LANE[16, 3] "The lane that gave the timestamp.".latched()
    }
    STRONGEST_LOW[1] @ 0x58 ReadOnly "The same instant for the result's strongest path. It is not validated: never range with it." {
        STRONGEST_LOW_TICKS[0, 32] "Bits 31 to 0.".latched()
    }
    STRONGEST_HIGH[1] @ 0x5c ReadOnly "The rest of that time." {
        STRONGEST_HIGH_TICKS[0, 8] "Bits 39 to 32.".latched()
    }
    SIGNAL[1] @ 0x60 ReadOnly "The result's strength." {
        SIGNAL_SNR[0, 16] "The validated path's peak, or else the strongest's, over the noise in one sample: a signed logarithm with 128 to a factor of 2 in power."
            .signed().keeps(|_| 14).latched()
        SIGNAL_GAIN_STEP[16, 4] "Halvings from the most digital gain.".latched()
    }
    CLOCK_OFFSET[1] @ 0x64 ReadOnly "The sender's clock against this one, for the result." {
        CLOCK_OFFSET_VALUE[0, 32] "Signed, in units of 2^-26. A fast sender is positive."
            .signed().keeps(|_| 18).latched()
    }
    CARRIER_OFFSET[1] @ 0x68 ReadOnly "The sender's carrier against this one, for the result." {
        CARRIER_OFFSET_VALUE[0, 32] "Signed, in 2^-24 turns a clock, which is 7.44 Hz."
            .signed().keeps(|_| 18).latched()
    }
    PREAMBLE[1] @ 0x80 ReadWrite "What to search for.".setting() {
        PREAMBLE_CODE[0, 6] "The preamble code, 9 to 32. A change takes 131 clocks."
            .port("code")
        PREAMBLE_CHANNEL[8, 4] "The channel, 1 to 15. Its frequency turns the carrier offset into the clock offset, and tunes the mixers of real samples. One that a real ADC folds on to DC or half its rate is refused."
            .port("channel")
        PREAMBLE_SYNC_SYMBOLS[16, 13] "Symbols in SYNC, 32 or more.".port("sync_symbols")
    }
    SFD[1] @ 0x84 ReadWrite "The start-of-frame delimiter. The standard's are 0: `0+0-+00-`, 1: `--+-`, 2: `---+--+-`, 3: `-----++--+-+--+-` and 4: `-------+--+--+-+-+---++---+-++--`. For the usual SFD 2, write 8 here, 0xff to SFD_NONZERO and 0xb7 to SFD_NEGATIVE.".setting() {
        SFD_LENGTH[0, 6] "Its symbols, 4 to 32."
    }
    SFD_NONZERO[1] @ 0x88 ReadWrite "The SFD's symbols that are sent.".setting() {
        SFD_NONZERO_SYMBOLS[0, 32] "1 for + or -. Bit 0 is the first symbol. An SFD of only zeros is refused."
            .port("sfd_nonzero")
    }
    SFD_NEGATIVE[1] @ 0x8c ReadWrite "The SFD's symbols that are inverted.".setting() {
        SFD_NEGATIVE_SYMBOLS[0, 32] "1 for -. Bit 0 is the first symbol.".port("sfd_negative")
    }
    THRESHOLD[1] @ 0x90 ReadWrite "Every lane's threshold, which sets the chance of a false acceptance."
        .setting() {
        THRESHOLD_VALUE[0, 32] "1 to 131072 times the clamp's limit. Any other value fails the packet. The energy rule's k is clamp_bits + 1. Work it out for `lanes` candidates: the receiver itself adds the share of an edge lane."
            .port("threshold")
    }
    CLOCK_LIMIT[1] @ 0x94 ReadWrite "The largest clock offset of an honest sender.".setting() {
        CLOCK_LIMIT_VALUE[0, 13] "In units of 2^-26, so 40 ppm is 2684. A packet that is further off is refused. The headroom allows for a sender that is this fast, or 40 ppm if that is more. Whatever it holds, the receiver follows a carrier only up to 490 kHz off, or 686 kHz with codes 25 to 32: on channel 9, 61 or 85 ppm."
            .port("clock_limit")
    }
    RISE[1] @ 0x98 ReadWrite "From the first instant at which a sample can show a pulse's polarity to that pulse's peak, through the sender's filters and this end's."
        .setting() {
        RISE_TICKS[0, 12] "It is added to every headroom, so too small a value understates them. 2.4 ns is 154. It powers up as the configuration's `rise_ns`, and a headroom never counts less than that."
            .powers_up_as(|core| core.radio.unwrap_or_default().rise_ticks())
    }
    MAX_HEADROOM[1] @ 0x9c ReadWrite "A packet with more headroom is refused.".setting() {
        MAX_HEADROOM_TICKS[0, 16] "0 for no limit."
    }
    TIMEOUT[1] @ 0xa0 ReadWrite "How long a window waits for an SFD.".setting() {
        TIMEOUT_CLOCKS[0, 32] "0 for ever."
    }
    ANTENNA_DELAY[1] @ 0xa4 ReadWrite "From the antenna to the sample port.".setting() {
        ANTENNA_DELAY_TICKS[0, 20] "It is taken from the result's two times, as it was when listening began. Too large a value shortens every distance."
    }
    MISSED[1] @ 0xc0 ReadOnly "Locks that led to no packet." {
        MISSED_SFDS[0, 16] "Preambles with no SFD after them, since power-up. It wraps."
    }
    NOISE[1] @ 0xc4 ReadOnly "The last channel estimate's noise. This and all below are for diagnosis: the next SFD rewrites them, so read them while not listening." {
        NOISE_LEVEL[0, 13] "128 log2 of its power in one sample, on the taps' scale."
    }
    LANE[8] @ 0x100 ReadOnly "The candidate that each lane was given.".words(|core| core.lanes) {
        LANE_POSITION_TICKS[0, 14] "Where it peaks, after tap 0 of the estimate."
        LANE_USED[16, 1] "The lane had a candidate."
    }
    LANE_PULSES[8] @ 0x120 ReadOnly "How early each lane accepted.".words(|core| core.lanes) {
        LANE_PULSES_VALUE[0, 18] "The pulses at the first test that passed. 0 if none did, or if the core is not sequential."
    }
    ESTIMATE[512] @ 0x800 ReadOnly "The channel estimate: 288 taps, one sample apart."
        .words(|_| ESTIMATE_TAPS) {
        ESTIMATE_RE[0, 16] "Real part, signed.".signed()
        ESTIMATE_IM[16, 16] "Imaginary part, signed.".signed()
    }
};
