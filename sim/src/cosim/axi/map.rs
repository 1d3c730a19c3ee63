//! The register map by name and by address.

use std::sync::LazyLock;

use firstpath_hdl::registers::{self, Field, LANE_BASE, LANE_STRIDE, Register};
use firstpath_model::CoreParams;

/// Every register that some core has.
static FULLEST: LazyLock<[Vec<Register>; 2]> = LazyLock::new(|| {
    let mut core = CoreParams::default();
    core.sequential = true;
    [registers::global(&core), registers::lane(&core)]
});

pub(super) fn address(register: &str) -> u32 {
    FULLEST[0].iter().find(|known| known.name == register).expect("the map has it").offset
}

pub(super) fn lane_address(lane: usize, register: &str) -> u32 {
    let register = FULLEST[1].iter().find(|known| known.name == register).expect("the map has it");
    LANE_BASE + lane as u32 * LANE_STRIDE + register.offset
}

/// The bits that a field takes in its register.
pub(super) fn mask(field: &str) -> u32 {
    let mut fields = FULLEST.iter().flatten().flat_map(|register| register.fields);
    mask_of(fields.find(|known| known.name == field).expect("the map has it"))
}

fn mask_of(field: &Field) -> u32 {
    u32::MAX >> (32 - field.bits) << field.lowest_bit
}

/// A register's value, from those of its fields.
pub(super) fn word(fields: &[(&str, u32)]) -> u32 {
    let placed =
        |&(field, value): &(&str, u32)| value << mask(field).trailing_zeros() & mask(field);
    fields.iter().map(placed).sum()
}

pub(super) fn field(word: u32, field: &str) -> u32 {
    let mask = mask(field);
    (word & mask) >> mask.trailing_zeros()
}

/// The low `bits` of `word`, as a signed number.
pub(super) fn signed(word: u32, bits: u32) -> i32 {
    (word as i32) << (32 - bits) >> (32 - bits)
}

/// One word of one core's map.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub address: u32,
    pub register: Register,
    /// 0 for a global register.
    pub lane: usize,
    /// Its place in its register's array.
    pub index: u32,
}

impl Word {
    /// Every one, by address.
    pub fn all(core: &CoreParams) -> Vec<Self> {
        let lanes = (0..core.lanes).map(|lane| (lane, LANE_BASE + lane * LANE_STRIDE));
        let pages = lanes.map(|(lane, base)| (lane as usize, base, registers::lane(core)));
        let mut words = Vec::new();
        for (lane, base, page) in [(0, 0, registers::global(core))].into_iter().chain(pages) {
            words.extend(page.into_iter().flat_map(|register| {
                let address = move |index| base + register.offset + 4 * index;
                (0..register.words).map(move |index| Self {
                    address: address(index),
                    register,
                    lane,
                    index,
                })
            }));
        }
        words
    }

    /// What a read-write register reads, when it read `old` before this write.
    pub fn after_write(&self, core: &CoreParams, old: u32, data: u32, strobes: u32) -> u32 {
        let bytes: u32 = (0..4).map(|byte| (strobes >> byte & 1) * (0xff << (8 * byte))).sum();
        let new =
            (old & !bytes | data & bytes) & self.register.fields.iter().map(mask_of).sum::<u32>();
        let kept = |name| (name, signed(field(new, name), core.weight_bits) as u32);
        if self.register.name == "WEIGHT" {
            word(&["WEIGHT_RE", "WEIGHT_IM"].map(kept))
        } else {
            new
        }
    }

    /// The cancel taps are in RAM, which has no byte enables.
    pub fn needs_every_strobe(&self) -> bool {
        self.register.name.starts_with("CANCEL")
    }
}
