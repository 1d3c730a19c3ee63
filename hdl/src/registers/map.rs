//! The registers of `NAME_axi`.

use firstpath_model::cycle::Fault;

use super::ID_VALUE;
use super::table::{Access, Field, FieldRules, Register, RegisterRules, register_table};

fn number(digits: &str) -> u32 {
    digits.parse().unwrap_or(0)
}

/// The registers from address 0.
pub(crate) const GLOBAL_TABLE: &[Register] = register_table! {
    ID[1] @ 0x00 ReadOnly "Identifies the core." {
        ID_MAGIC[0, 32] "0x46505448, which is FPTH in ASCII.".constant(|_| ID_VALUE)
    }
    VERSION[1] @ 0x04 ReadOnly "The release of firstpath that generated the core." {
        VERSION_PATCH[0, 8] "Patch number.".constant(|_| number(env!("CARGO_PKG_VERSION_PATCH")))
        VERSION_MINOR[8, 8] "Minor number.".constant(|_| number(env!("CARGO_PKG_VERSION_MINOR")))
        VERSION_MAJOR[16, 8] "Major number.".constant(|_| number(env!("CARGO_PKG_VERSION_MAJOR")))
    }
    CORE[1] @ 0x08 ReadOnly "The configuration that was built." {
        CORE_SAMPLE_BITS[0, 5] "Signed bits in each of I and Q.".constant(|core| core.sample_bits)
        CORE_CANCEL_FRAC_BITS[5, 3] "Fraction bits of a cancel tap."
            .constant(|core| core.cancel_frac_bits)
        CORE_CANCEL_TAPS[8, 7] "Cancel taps in each lane.".constant(|core| core.cancel_taps)
        CORE_ENERGY_RULE[15, 1] "The verdict uses the energy rule."
            .constant(|core| core.energy_rule.into())
        CORE_WEIGHT_BITS[16, 5] "Signed bits in each part of the weight."
            .constant(|core| core.weight_bits)
        CORE_SEQUENTIAL[21, 1] "The verdict is sequential."
            .constant(|core| core.sequential.into())
        CORE_SECURE_BUS[22, 1] "Non-secure accesses are refused."
            .constant(|core| core.secure_bus.into())
        CORE_CLAMP_BITS[24, 4] "Signed bits after the clamp.".constant(|core| core.clamp_bits)
        CORE_LANES[28, 4] "Lanes.".constant(|core| core.lanes)
    }
    CONTROL[1] @ 0x0c WriteOnly "Writing 1 to a bit acts once." {
        CONTROL_ARM[0, 1] "Declares the settings complete. Any later write to a setting, the key or V disarms, and a packet that starts while disarmed fails."
        CONTROL_ABORT[1, 1] "Ends the packet in progress with no accept."
        CONTROL_WIPE[2, 1] "Erases the key, aborts and disarms."
    }
    STATUS[1] @ 0x10 ReadOnly "The core's state now." {
        STATUS_READY[0, 1] "The STS and the cancel taps are in place for the next packet."
        STATUS_ARMED[1, 1] "The settings have been declared complete."
        STATUS_BUSY[2, 1] "A packet is in progress."
        STATUS_KEYED[3, 1] "A whole key has been written since the last wipe."
        STATUS_PACKET[16, 16] "The number of the last packet that started. The first is 1, it wraps, and a reset leaves it as it is."
    }
    INTERRUPT[1] @ 0x14 ReadWrite "Interrupt control." {
        INTERRUPT_ENABLE[0, 1] "irq is high while this and the result's valid bit are set."
            .cleared_by_reset()
    }
    LAYOUT[1] @ 0x18 ReadWrite "The next packet's STS.".setting() {
        LAYOUT_BPRF[0, 1] "1 for BPRF, 0 for HPRF."
        LAYOUT_LENGTH_CODE[8, 3] "The segment length is 16 shifted left by this, 0 to 4."
        LAYOUT_EXTRA_SEGMENTS[16, 2] "Segments after the first."
    }
    COUNTER[1] @ 0x1c ReadOnly "The next packet's counter." {
        COUNTER_NEXT[0, 32] "The low 32 bits of V. Every start moves it past that packet's blocks, unless it comes during a reset."
    }
    KEY[4] @ 0x20 WriteOnly "The next packet's AES key, least significant word first.".setting() {
        KEY_WORD[0, 32] "32 bits of the key."
    }
    V[4] @ 0x30 WriteOnly "The next packet's V, least significant word first. Word 0 is the counter."
        .setting() {
        V_WORD[0, 32] "32 bits of V."
    }
    RESULT[1] @ 0x40 ReadOnly "The last packet that ended. One read gives its verdict and its number." {
        RESULT_VALID[0, 1] "This result has not been acknowledged."
        RESULT_OVERRUN[1, 1] "It replaced a result that had not been acknowledged."
        RESULT_FAULT[4, 3] "Why the packet failed, or 0 if it ran to its end. After a reset it is 3, even if no packet was in progress."
            .named(|| Fault::ALL.iter().map(|&(fault, name, doc)| (fault as u32, name, doc)).collect())
        RESULT_ACCEPT[8, 8] "One bit for each lane that accepted. 0 after a fault, and once acknowledged."
            .keeps(|core| core.lanes)
        RESULT_PACKET[16, 16] "The packet's number."
    }
    RESULT_COUNTER[1] @ 0x44 ReadOnly "Which STS the result belongs to." {
        RESULT_COUNTER_FIRST[0, 32] "The counter when that packet started."
    }
    ACKNOWLEDGE[1] @ 0x48 WriteOnly "Retires the result, unless a newer one has replaced it." {
        ACKNOWLEDGE_PACKET[16, 16] "The number of the result to retire. Writing back the value of RESULT does it."
    }
};

/// Each lane's registers. Any write to a lane's page disarms the core.
pub(crate) const LANE_TABLE: &[Register] = register_table! {
    TAP[1] @ 0x000 ReadWrite "The next packet's candidate and scaling." {
        TAP_POSITION[0, 8] "The candidate first path, in samples after the start of the STS."
        TAP_SHIFT[8, 5] "Right shift before the clamp."
        TAP_ENERGY_SHIFT[16, 4] "k of the energy rule."
    }
    WEIGHT[1] @ 0x004 ReadWrite "The next packet's weight. The core keeps the low weight_bits of each part, so a value that does not fit wraps, with no error." {
        WEIGHT_RE[0, 16] "Real part, signed.".signed().keeps(|core| core.weight_bits)
        WEIGHT_IM[16, 16] "Imaginary part, signed.".signed().keeps(|core| core.weight_bits)
    }
    THRESHOLD[1] @ 0x008 ReadWrite "The next packet's threshold." {
        THRESHOLD_VALUE[0, 32] "1 to 131072 times the clamp's limit. Any other value fails the packet."
    }
    METRIC[1] @ 0x010 ReadOnly "The result's metric." {
        METRIC_VALUE[0, 32] "Signed.".signed().latched()
    }
    ENERGY[1] @ 0x014 ReadOnly "The result's energy." {
        ENERGY_VALUE[0, 32] "0 in a core without the energy rule.".latched()
    }
    CANCEL_RE[64] @ 0x200 WriteOnly "The next packet's cancel taps; word 0 is one pulse after the candidate. A write that lacks a strobe gets SLVERR and changes no tap."
        .whole_words().words(|core| core.cancel_taps) {
        CANCEL_RE_VALUE[0, 32] "Real part, signed. The core keeps the low sample_bits + cancel_frac_bits, so a value that does not fit wraps."
            .signed().keeps(|core| core.cancel_bits())
    }
    CANCEL_IM[64] @ 0x300 WriteOnly "The same taps' imaginary parts."
        .whole_words().words(|core| core.cancel_taps) {
        CANCEL_IM_VALUE[0, 32] "Imaginary part, signed.".signed().keeps(|core| core.cancel_bits())
    }
    ACCEPT_PULSES[1] @ 0x018 ReadOnly "Only in a sequential core: how early the result's lane accepted."
        .only_if(|core| core.sequential) {
        ACCEPT_PULSES_VALUE[0, 18] "The pulses at the first test that passed, or 0 if the lane did not accept."
            .latched().cleared_by_reset()
    }
};
