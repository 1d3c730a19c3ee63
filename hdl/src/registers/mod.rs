//! The register maps: that of `NAME_axi`, and a [`Map`] for each of the radio's tops. The hardware,
//! the manual, the SystemRDL file and the C header all come from these tables.

mod map;
mod radio;
mod receiver;
mod table;
mod transmitter;

use firstpath_model::CoreParams;

pub(crate) use map::{GLOBAL_TABLE, LANE_TABLE};
pub(crate) use radio::COMMON_TABLE;
pub use radio::Map;
pub(crate) use receiver::{RECEIVER_TABLE, rx_layout, rx_settings};
pub use table::{Access, Field, Register};
pub(crate) use transmitter::TRANSMITTER_TABLE;

/// Bits in a byte address.
pub const ADDRESS_BITS: u32 = 14;
/// Lane i has its registers from `LANE_BASE + i * LANE_STRIDE`.
pub const LANE_BASE: u32 = 0x2000;
/// Bytes from one lane's registers to the next's.
pub const LANE_STRIDE: u32 = 0x400;
/// "FPTH" in ASCII.
pub const ID_VALUE: u32 = 0x4650_5448;

/// The bit of `s_axis_tuser` that marks the start of the STS.
pub const TUSER_START: usize = 0;
/// The bit that says that samples were lost.
pub const TUSER_LOST: usize = 1;
/// The lowest of the three bits of the start's phase.
pub const TUSER_PHASE: usize = 2;

/// The registers from address 0 that every core has.
pub const GLOBAL: &[Register] = table::in_every_core(GLOBAL_TABLE);
/// The lane registers that every core has, but for cancel words past its `cancel_taps`.
pub const LANE: &[Register] = table::in_every_core(LANE_TABLE);

/// The registers from address 0 that `core` has, by offset.
pub fn global(core: &CoreParams) -> Vec<Register> {
    table::in_core(GLOBAL_TABLE, core)
}

/// The registers of each of `core`'s lanes, by offset, with only the words that it has.
pub fn lane(core: &CoreParams) -> Vec<Register> {
    table::in_core(LANE_TABLE, core)
}

/// What `VERSION` reads.
pub fn version_value() -> u32 {
    table::constant_value(GLOBAL_TABLE, "VERSION", &CoreParams::default())
}

/// What `CORE` reads.
pub fn core_value(core: &CoreParams) -> u32 {
    table::constant_value(GLOBAL_TABLE, "CORE", core)
}
