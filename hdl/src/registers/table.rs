//! What a register table can say.

use firstpath_model::CoreParams;

type OfCore<T> = fn(&CoreParams) -> T;
/// Values of a field, each with its name in lower case and its line in the manual.
type Named = Vec<(u32, &'static str, &'static str)>;

/// What the bus may do to a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// A write gets SLVERR.
    ReadOnly,
    /// Reads as 0.
    WriteOnly,
    /// Reads back what it keeps of a write.
    ReadWrite,
}

/// A run of bits in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Begins with the register's name.
    pub name: &'static str,
    /// Its place in the word.
    pub lowest_bit: u32,
    /// Its width.
    pub bits: u32,
    /// Its line in the manual.
    pub doc: &'static str,
    pub(crate) rules: FieldRules,
}

/// A 32-bit register, or `words` of them 4 bytes apart. Bits in no field read as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// In upper case.
    pub name: &'static str,
    /// In bytes, from the start of its page.
    pub offset: u32,
    /// More than 1 for an array.
    pub words: u32,
    /// What the bus may do to it.
    pub access: Access,
    /// Its line in the manual.
    pub doc: &'static str,
    /// From the lowest bits up.
    pub fields: &'static [Field],
    pub(crate) rules: RegisterRules,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FieldRules {
    pub constant: Option<OfCore<u32>>,
    power_up: Option<OfCore<u32>>,
    port: Option<&'static str>,
    kept_bits: Option<OfCore<u32>>,
    names: Option<fn() -> Named>,
    pub signed: bool,
    pub latched: bool,
    pub cleared_by_reset: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RegisterRules {
    only_if: Option<OfCore<bool>>,
    words: Option<OfCore<u32>>,
    pub is_setting: bool,
    pub whole_words: bool,
}

/// The name settles the rules, so they have no say in equality.
macro_rules! always_equal {
    ($($rules:ty),*) => {$(
        impl PartialEq for $rules {
            fn eq(&self, _: &Self) -> bool {
                true
            }
        }

        impl Eq for $rules {}
    )*};
}

always_equal!(FieldRules, RegisterRules);

impl FieldRules {
    pub const PLAIN: Self = Self {
        constant: None,
        power_up: None,
        port: None,
        kept_bits: None,
        names: None,
        signed: false,
        latched: false,
        cleared_by_reset: false,
    };

    /// A read-only field whose value is fixed when the core is generated.
    pub const fn constant(self, value: OfCore<u32>) -> Self {
        Self { constant: Some(value), ..self }
    }

    /// What the hardware calls it, if not its own name in lower case.
    pub const fn port(self, name: &'static str) -> Self {
        Self { port: Some(name), ..self }
    }

    /// Other stored fields power up as 0.
    pub const fn powers_up_as(self, value: OfCore<u32>) -> Self {
        Self { power_up: Some(value), ..self }
    }

    /// The hardware has only this many of the low bits.
    pub const fn keeps(self, bits: OfCore<u32>) -> Self {
        Self { kept_bits: Some(bits), ..self }
    }

    /// Its values have names, for the C header, the SystemRDL file and the manual.
    pub const fn named(self, names: fn() -> Named) -> Self {
        Self { names: Some(names), ..self }
    }

    /// Two's complement, so that a read extends the sign.
    pub const fn signed(self) -> Self {
        Self { signed: true, ..self }
    }

    /// A read-only field that holds a copy, taken when a packet ends.
    pub const fn latched(self) -> Self {
        Self { latched: true, ..self }
    }

    /// Other fields keep their values through a reset.
    pub const fn cleared_by_reset(self) -> Self {
        Self { cleared_by_reset: true, ..self }
    }
}

impl RegisterRules {
    pub const PLAIN: Self =
        Self { only_if: None, words: None, is_setting: false, whole_words: false };

    /// Other cores leave its address unmapped. Such registers come last in their table.
    pub const fn only_if(self, exists: OfCore<bool>) -> Self {
        Self { only_if: Some(exists), ..self }
    }

    /// A core has only this many of the array's words.
    pub const fn words(self, words: OfCore<u32>) -> Self {
        Self { words: Some(words), ..self }
    }

    /// A write to it disarms the core, or stops the receiver.
    pub const fn setting(self) -> Self {
        Self { is_setting: true, ..self }
    }

    /// A write that lacks a strobe gets SLVERR.
    pub const fn whole_words(self) -> Self {
        Self { whole_words: true, ..self }
    }
}

impl Field {
    /// The bits that it takes in its register.
    pub fn mask(&self) -> u32 {
        u32::MAX >> (u32::BITS - self.bits) << self.lowest_bit
    }

    /// What it always reads in `core`, if that is fixed when the core is generated.
    pub fn constant(&self, core: &CoreParams) -> Option<u32> {
        self.rules.constant.map(|value| value(core))
    }

    /// What a field that can be written holds at power-up in `core`.
    pub fn power_up(&self, core: &CoreParams) -> u32 {
        self.rules.power_up.map_or(0, |value| value(core))
    }

    /// Its values that have names: each with its name and its line in the manual.
    pub fn named_values(&self) -> Vec<(u32, &'static str, &'static str)> {
        self.rules.names.map(|names| names()).unwrap_or_default()
    }

    pub(crate) fn port(&self) -> String {
        self.rules.port.map_or_else(|| self.name.to_lowercase(), str::to_owned)
    }

    pub(crate) fn kept_bits(&self, core: &CoreParams) -> u32 {
        self.rules.kept_bits.map_or(self.bits, |bits| bits(core))
    }
}

impl Register {
    /// Whether a write to it stops a receiver, or disarms a core.
    pub fn is_setting(&self) -> bool {
        self.rules.is_setting
    }

    pub(crate) fn exists_in(&self, core: &CoreParams) -> bool {
        self.rules.only_if.is_none_or(|exists| exists(core))
    }

    pub(crate) fn words_in(&self, core: &CoreParams) -> u32 {
        self.rules.words.map_or(self.words, |words| words(core))
    }
}

/// `NAME[words] @ offset access "doc" { FIELD[lowest bit, bits] "doc" ... }`. Any rules follow the
/// doc, as calls.
macro_rules! register_table {
    ($(
        $name:ident[$words:literal] @ $offset:literal $access:ident $doc:literal
        $(.$rule:ident($($rule_value:expr)?))* {$(
            $field:ident[$lowest:literal, $bits:literal] $field_doc:literal
            $(.$field_rule:ident($($field_value:expr)?))*
        )*}
    )*) => {
        &[$(Register {
            name: stringify!($name),
            offset: $offset,
            words: $words,
            access: Access::$access,
            doc: $doc,
            rules: RegisterRules::PLAIN$(.$rule($($rule_value)?))*,
            fields: &[$(Field {
                name: stringify!($field),
                lowest_bit: $lowest,
                bits: $bits,
                doc: $field_doc,
                rules: FieldRules::PLAIN$(.$field_rule($($field_value)?))*,
            }),*],
        }),*]
    };
}

pub(super) use register_table;

pub(super) const fn in_every_core(mut table: &[Register]) -> &[Register] {
    while let [before @ .., last] = table
        && last.rules.only_if.is_some()
    {
        table = before;
    }
    table
}

pub(super) fn in_core(table: &[Register], core: &CoreParams) -> Vec<Register> {
    let cut = table.iter().map(|register| Register { words: register.words_in(core), ..*register });
    let mut page: Vec<_> = cut.filter(|it| it.exists_in(core) && it.words > 0).collect();
    page.sort_by_key(|register| register.offset);
    page
}

/// What a register of constants reads.
pub(super) fn constant_value(table: &[Register], name: &str, core: &CoreParams) -> u32 {
    let fields = table.iter().filter(|register| register.name == name).flat_map(|it| it.fields);
    fields.filter_map(|field| Some(field.rules.constant?(core) << field.lowest_bit)).sum()
}
