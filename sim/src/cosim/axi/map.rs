//! The register map by name, and the writes that load a vector.

use firstpath_hdl::registers::{GLOBAL, LANE, LANE_BASE, LANE_STRIDE, TUSER_PHASE, TUSER_START};
use firstpath_model::cycle::Inputs;
use firstpath_model::{Complex, Sample};

use crate::cosim;
use crate::formats::vector::Vector;

/// An address and the word to put there.
pub(super) type Write = (u32, u32);

pub(super) fn address(register: &str) -> u32 {
    GLOBAL.iter().find(|known| known.name == register).expect("the map has it").offset
}

pub(super) fn lane_address(lane: usize, register: &str) -> u32 {
    let register = LANE.iter().find(|known| known.name == register).expect("the map has it");
    LANE_BASE + lane as u32 * LANE_STRIDE + register.offset
}

/// The bits that a field takes in its register.
pub(super) fn mask(field: &str) -> u32 {
    let mut fields = GLOBAL.iter().chain(LANE).flat_map(|register| register.fields);
    let field = fields.find(|known| known.name == field).expect("the map has it");
    u32::MAX >> (32 - field.bits) << field.lowest_bit
}

/// A register's value, from those of its fields.
pub(super) fn word(fields: &[(&str, u32)]) -> u32 {
    let placed =
        |&(field, value): &(&str, u32)| value << mask(field).trailing_zeros() & mask(field);
    fields.iter().map(placed).sum()
}

/// What is known well before a packet: the key, V and the layout.
pub(super) fn sts_writes(vector: &Vector) -> Vec<Write> {
    let words = |register, value: u128| {
        (0..4).map(move |index| (address(register) + 4 * index, (value >> (32 * index)) as u32))
    };
    let mut ports = Inputs::default();
    ports.set_layout(&vector.layout);
    let layout = word(&[
        ("LAYOUT_BPRF", ports.bprf.into()),
        ("LAYOUT_LENGTH_CODE", ports.length_code),
        ("LAYOUT_EXTRA_SEGMENTS", ports.extra_segments),
    ]);
    (words("KEY", vector.key.expose()).chain(words("V", vector.v)))
        .chain([(address("LAYOUT"), layout)])
        .collect()
}

/// What the channel estimate decides, and then the write that arms. The cancel taps go first, so
/// that they settle during the rest.
pub(super) fn lane_writes(vector: &Vector) -> Vec<Write> {
    let (mut writes, mut rest) = (Vec::new(), Vec::new());
    for (lane, settings) in vector.lanes.iter().map(|lane| &lane.settings).enumerate() {
        for index in 0..vector.core.cancel_taps {
            let Complex { re, im } =
                settings.cancel.get(index as usize).copied().unwrap_or_default();
            writes.push((lane_address(lane, "CANCEL_RE") + 4 * index, re as u32));
            writes.push((lane_address(lane, "CANCEL_IM") + 4 * index, im as u32));
        }
        let tap = word(&[
            ("TAP_POSITION", settings.tap),
            ("TAP_SHIFT", settings.shift),
            ("TAP_ENERGY_SHIFT", settings.energy_shift),
        ]);
        let Complex { re, im } = settings.weight;
        let weight = word(&[("WEIGHT_RE", re as u32), ("WEIGHT_IM", im as u32)]);
        let words = [("TAP", tap), ("WEIGHT", weight), ("THRESHOLD", settings.threshold)];
        rest.extend(words.map(|(register, value)| (lane_address(lane, register), value)));
    }
    writes.extend(rest);
    writes.push((address("CONTROL"), mask("CONTROL_ARM")));
    writes
}

/// Each beat's `tuser`, and the 16 fields of its `tdata`.
pub(super) fn beats(vector: &Vector) -> impl Iterator<Item = (u32, Vec<i64>)> {
    let (samples, phase) = cosim::stream_of(vector);
    (0..).map_while(move |index| {
        let parts = |sample: Sample| [sample.re, sample.im].map(i64::from);
        let user = if index == 0 { 1 << TUSER_START | (phase as u32) << TUSER_PHASE } else { 0 };
        Some((user, cosim::beat(samples, phase, index)?.into_iter().flat_map(parts).collect()))
    })
}
