//! The register map of `NAME_axi`. The hardware, the manual, the SystemRDL file and the C header
//! all come from this one table.

use firstpath_model::CoreParams;

use crate::constants::Constants;

/// Bits in a byte address.
pub const ADDRESS_BITS: u32 = 14;
/// Lane i has its registers from `LANE_BASE + i * LANE_STRIDE`.
pub const LANE_BASE: u32 = 0x2000;
pub const LANE_STRIDE: u32 = 0x400;
/// "FPTH" in ASCII.
pub const ID_VALUE: u32 = 0x4650_5448;

/// Bits of `s_axis_tuser`: the start of the STS, lost samples, and three of the start's phase.
pub const TUSER_START: usize = 0;
pub const TUSER_LOST: usize = 1;
pub const TUSER_PHASE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// A write gets SLVERR.
    ReadOnly,
    /// Reads as 0.
    WriteOnly,
    ReadWrite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Begins with the register's name.
    pub name: &'static str,
    pub lowest_bit: u32,
    pub bits: u32,
    pub doc: &'static str,
}

/// A 32-bit register, or `words` of them 4 bytes apart. Bits in no field read as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    pub name: &'static str,
    pub offset: u32,
    pub words: u32,
    pub access: Access,
    pub doc: &'static str,
    pub fields: &'static [Field],
}

/// Makes the table, and a constant for each offset and each field's lowest bit for the hardware.
macro_rules! register_table {
    ($(#[$doc:meta])* $table:ident, $constants:ident; $(
        $name:ident[$words:literal] @ $offset:literal $access:ident $register_doc:literal {
            $($field:ident[$lowest:literal, $bits:literal] $field_doc:literal)*
        }
    )*) => {
        $(#[$doc])*
        pub const $table: &[Register] = &[$(Register {
            name: stringify!($name),
            offset: $offset,
            words: $words,
            access: Access::$access,
            doc: $register_doc,
            fields: &[$(Field {
                name: stringify!($field),
                lowest_bit: $lowest,
                bits: $bits,
                doc: $field_doc,
            }),*],
        }),*];

        $(
            pub(crate) const $name: i64 = $offset;
            $(pub(crate) const $field: usize = $lowest;)*
        )*

        pub(crate) fn $constants() -> Constants {
            crate::constants::constants![$($name, $($field,)*)*]
        }
    };
}

register_table! {
    /// The registers from address 0.
    GLOBAL, global_constants;
    ID[1] @ 0x00 ReadOnly "Identifies the core." {
        ID_MAGIC[0, 32] "0x46505448, which is FPTH in ASCII."
    }
    VERSION[1] @ 0x04 ReadOnly "The release of firstpath that generated the core." {
        VERSION_PATCH[0, 8] "Patch number."
        VERSION_MINOR[8, 8] "Minor number."
        VERSION_MAJOR[16, 8] "Major number."
    }
    CORE[1] @ 0x08 ReadOnly "The configuration that was built." {
        CORE_SAMPLE_BITS[0, 5] "Signed bits in each of I and Q."
        CORE_CANCEL_FRAC_BITS[5, 3] "Fraction bits of a cancel tap."
        CORE_CANCEL_TAPS[8, 7] "Cancel taps in each lane."
        CORE_ENERGY_RULE[15, 1] "The verdict uses the energy rule."
        CORE_WEIGHT_BITS[16, 5] "Signed bits in each part of the weight."
        CORE_CLAMP_BITS[24, 4] "Signed bits after the clamp."
        CORE_LANES[28, 4] "Lanes."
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
        STATUS_PACKET[16, 16] "The number of the last packet that started. The first is 1, and it wraps."
    }
    INTERRUPT[1] @ 0x14 ReadWrite "Interrupt control." {
        INTERRUPT_ENABLE[0, 1] "irq is high while this and the result's valid bit are set."
    }
    LAYOUT[1] @ 0x18 ReadWrite "The next packet's STS." {
        LAYOUT_BPRF[0, 1] "1 for BPRF, 0 for HPRF."
        LAYOUT_LENGTH_CODE[8, 3] "The segment length is 16 shifted left by this, 0 to 4."
        LAYOUT_EXTRA_SEGMENTS[16, 2] "Segments after the first."
    }
    COUNTER[1] @ 0x1c ReadOnly "The next packet's counter." {
        COUNTER_NEXT[0, 32] "The low 32 bits of V. Every start moves it past that packet's blocks."
    }
    KEY[4] @ 0x20 WriteOnly "The next packet's AES key, least significant word first." {
        KEY_WORD[0, 32] "32 bits of the key."
    }
    V[4] @ 0x30 WriteOnly "The next packet's V, least significant word first. Word 0 is the counter." {
        V_WORD[0, 32] "32 bits of V."
    }
    RESULT[1] @ 0x40 ReadOnly "The last packet that ended. One read gives its verdict and its number." {
        RESULT_VALID[0, 1] "This result has not been acknowledged."
        RESULT_OVERRUN[1, 1] "It replaced a result that had not been acknowledged."
        RESULT_FAULT[4, 3] "Why the packet failed, or 0 if it ran to its end."
        RESULT_ACCEPT[8, 8] "One bit for each lane that accepted. 0 after a fault, and once acknowledged."
        RESULT_PACKET[16, 16] "The packet's number."
    }
    RESULT_COUNTER[1] @ 0x44 ReadOnly "Which STS the result belongs to." {
        RESULT_COUNTER_FIRST[0, 32] "The counter when that packet started."
    }
    ACKNOWLEDGE[1] @ 0x48 WriteOnly "Retires the result, unless a newer one has replaced it." {
        ACKNOWLEDGE_PACKET[16, 16] "The number of the result to retire. Writing back the value of RESULT does it."
    }
}

register_table! {
    /// Each lane's registers. A core has only the first `cancel_taps` words of each cancel array.
    LANE, lane_constants;
    TAP[1] @ 0x000 ReadWrite "The next packet's candidate and scaling." {
        TAP_POSITION[0, 8] "The candidate first path, in samples after the start of the STS."
        TAP_SHIFT[8, 5] "Right shift before the clamp."
        TAP_ENERGY_SHIFT[16, 4] "k of the energy rule."
    }
    WEIGHT[1] @ 0x004 ReadWrite "The next packet's weight. The core keeps weight_bits of each part." {
        WEIGHT_RE[0, 16] "Real part, signed."
        WEIGHT_IM[16, 16] "Imaginary part, signed."
    }
    THRESHOLD[1] @ 0x008 ReadWrite "The next packet's threshold." {
        THRESHOLD_VALUE[0, 32] "1 to 131072 times the clamp's limit. Any other value fails the packet."
    }
    METRIC[1] @ 0x010 ReadOnly "The result's metric." {
        METRIC_VALUE[0, 32] "Signed."
    }
    ENERGY[1] @ 0x014 ReadOnly "The result's energy." {
        ENERGY_VALUE[0, 32] "0 in a core without the energy rule."
    }
    CANCEL_RE[64] @ 0x200 WriteOnly "The next packet's cancel taps; word 0 is one pulse after the candidate. A write that lacks a strobe gets SLVERR and changes no tap." {
        CANCEL_RE_VALUE[0, 32] "Real part, signed. The core keeps sample_bits + cancel_frac_bits of it."
    }
    CANCEL_IM[64] @ 0x300 WriteOnly "The same taps' imaginary parts." {
        CANCEL_IM_VALUE[0, 32] "Imaginary part, signed."
    }
}

/// What `VERSION` reads.
pub fn version_value() -> u32 {
    let part = |text: &str| text.parse::<u32>().unwrap_or(0);
    part(env!("CARGO_PKG_VERSION_MAJOR")) << VERSION_MAJOR
        | part(env!("CARGO_PKG_VERSION_MINOR")) << VERSION_MINOR
        | part(env!("CARGO_PKG_VERSION_PATCH")) << VERSION_PATCH
}

/// What `CORE` reads.
pub fn core_value(core: &CoreParams) -> u32 {
    core.sample_bits << CORE_SAMPLE_BITS
        | core.cancel_frac_bits << CORE_CANCEL_FRAC_BITS
        | core.cancel_taps << CORE_CANCEL_TAPS
        | u32::from(core.energy_rule) << CORE_ENERGY_RULE
        | core.weight_bits << CORE_WEIGHT_BITS
        | core.clamp_bits << CORE_CLAMP_BITS
        | core.lanes << CORE_LANES
}
