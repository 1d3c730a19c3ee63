//! The maps of the radio's tops: what they all have, then the receiver's table, the transmitter's
//! or both. No two tables share an address, so a register is at one offset in every map.

use firstpath_model::CoreParams;

use super::table::{self, Access, Field, FieldRules, Register, RegisterRules, register_table};
use super::{GLOBAL_TABLE, RECEIVER_TABLE, TRANSMITTER_TABLE};

/// "FPRF" in ASCII, so that the driver of `NAME_axi` refuses a radio.
const RADIO_ID_VALUE: u32 = 0x4650_5246;

fn real(oversampling: u32) -> u32 {
    if oversampling > 1 { oversampling } else { 0 }
}

const OWN_TABLE: &[Register] = register_table! {
    ID[1] @ 0x00 ReadOnly "Identifies a receiver, a transmitter or a radio." {
        ID_MAGIC[0, 32] "0x46505246, which is FPRF in ASCII.".constant(|_| RADIO_ID_VALUE)
    }
    RADIO[1] @ 0x70 ReadOnly "The radio that was built." {
        RADIO_ADC_BITS[0, 5] "The bits of each 16-bit sample word that are used, from the top."
            .constant(|core| core.radio.unwrap_or_default().adc_bits)
        RADIO_SEPARATE_IQ[8, 1] "I and Q come on two streams."
            .constant(|core| core.radio.unwrap_or_default().separate_iq.into())
        RADIO_RECEIVER[16, 1] "This top has the receiver."
        RADIO_TRANSMITTER[17, 1] "This top has the transmitter."
        RADIO_REAL_ADC[20, 4] "The rate of the ADC's real samples, over 998.4 MS/s. 0 for complex samples."
            .constant(|core| real(core.radio.unwrap_or_default().adc_oversampling))
        RADIO_REAL_DAC[24, 4] "The same for the DAC."
            .constant(|core| real(core.radio.unwrap_or_default().dac_oversampling))
    }
    TIME[1] @ 0x74 ReadOnly "The time base, whole in one read. It starts at 0, and runs through any reset." {
        TIME_CLOCKS[0, 31] "Clocks. A tick is 1/512 of a clock, or 15.65 ps, so this is the top 31 bits of a 40-bit time."
    }
};

/// With `VERSION` and `CORE` as `NAME_axi` has them.
pub(crate) const COMMON_TABLE: &[Register] =
    &[OWN_TABLE[0], GLOBAL_TABLE[1], GLOBAL_TABLE[2], OWN_TABLE[1], OWN_TABLE[2]];

/// The registers of one of the radio's tops, by name. Offsets are from the top's base.
///
/// ```
/// use firstpath_hdl::registers::Map;
///
/// assert_eq!(Map::RX.address("RESULT"), 0x40);
/// assert_eq!(Map::RX.word(&[("PREAMBLE_CODE", 9), ("PREAMBLE_CHANNEL", 5)]), 0x0509);
/// assert_eq!(Map::RX.value("SIGNAL_SNR", 0x0003_ff80), -128);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Map {
    top: &'static str,
    tables: &'static [&'static [Register]],
}

impl Map {
    /// `NAME_rx`.
    pub const RX: Self = Self { top: "rx", tables: &[COMMON_TABLE, RECEIVER_TABLE] };

    /// `NAME_radio`.
    pub const RADIO: Self =
        Self { top: "radio", tables: &[COMMON_TABLE, RECEIVER_TABLE, TRANSMITTER_TABLE] };

    /// Every map.
    pub const ALL: &[Self] = &[Self::RX, Self::RADIO];

    /// Bits in a byte address.
    pub const ADDRESS_BITS: u32 = 12;

    /// The name of its top.
    pub fn top(&self) -> &'static str {
        self.top
    }

    /// The registers that `core` has, by offset, with only the words that it has.
    pub fn registers(&self, core: &CoreParams) -> Vec<Register> {
        table::in_core(&self.tables.concat(), core)
    }

    /// A register's offset, or that of an array's first word.
    ///
    /// # Panics
    /// If the map has no such register.
    pub fn address(&self, register: &str) -> u32 {
        let found = self.tables.iter().copied().flatten().find(|it| it.name == register);
        found.unwrap_or_else(|| panic!("{} has no register {register}", self.top)).offset
    }

    /// A register's value from those of its fields, each cut to its width.
    ///
    /// # Panics
    /// If the map has no such field.
    pub fn word(&self, fields: &[(&str, u32)]) -> u32 {
        let placed = |&(name, value): &(&str, u32)| {
            let field = self.field(name);
            value << field.lowest_bit & field.mask()
        };
        fields.iter().map(placed).fold(0, |word, field| word | field)
    }

    /// A field's value in its register's `word`, with its sign if it has one.
    ///
    /// # Panics
    /// If the map has no such field.
    pub fn value(&self, field: &str, word: u32) -> i64 {
        let field = self.field(field);
        let top = word << (u32::BITS - field.lowest_bit - field.bits);
        let top = if field.rules.signed { i64::from(top as i32) } else { i64::from(top) };
        top >> (u32::BITS - field.bits)
    }

    fn field(&self, name: &str) -> &'static Field {
        let mut fields = self.tables.iter().copied().flatten().flat_map(|it| it.fields);
        fields
            .find(|it| it.name == name)
            .unwrap_or_else(|| panic!("{} has no field {name}", self.top))
    }
}
