//! A plan's steps as accesses and beats, for the bus master and for the bundle's testbench.

use firstpath_hdl::registers::{
    ADDRESS_BITS, Access, ID_VALUE, TUSER_LOST, TUSER_PHASE, TUSER_START, core_value,
};
use firstpath_model::cycle::{Fault, Inputs};
use firstpath_model::{Complex, CoreParams, LaneSettings, SAMPLES_PER_BEAT, Sample, StsLayout};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::map::{self, Word, address, lane_address, mask};
use super::model::{NON_SECURE, OKAY, SLVERR};
use crate::cosim::plan::{Outcome, Step};
use crate::formats::vector::Case;

/// An address and the word to put there.
pub(super) type Write = (u32, u32);

pub(super) enum Action {
    Case(Case),
    /// Applies to the accesses after it.
    Manner(Manner),
    Writes(Vec<Write>),
    Read {
        name: &'static str,
        address: u32,
        value: u32,
    },
    /// Reads `STATUS` until it shows ready.
    AwaitReady,
    AwaitInterrupt,
    Beat {
        user: u32,
        samples: [Sample; SAMPLES_PER_BEAT],
    },
    Stall {
        user: u32,
        clocks: u32,
    },
    Reset,
}

/// How an access is made, and the response that it must get.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub strobes: u32,
    pub protection: u32,
    pub response: u32,
}

impl Manner {
    pub const PLAIN: Self = Self { strobes: 0b1111, protection: 0, response: OKAY };
}

/// Of two clocks, so that the end of a packet that it cuts short falls inside it.
pub(super) const RESET_CLOCKS: u32 = 2;

/// What software does after a reset.
pub(super) fn opening(core: &CoreParams) -> Vec<Action> {
    vec![read("ID", ID_VALUE), read("CORE", core_value(core)), enable_interrupt()]
}

pub(super) fn actions(core: &CoreParams, step: &Step) -> Vec<Action> {
    let control = |bit| vec![Action::Writes(vec![(address("CONTROL"), mask(bit))])];
    match *step {
        Step::Case(case) => vec![Action::Case(case)],
        Step::Key { key, bytes: u16::MAX } => vec![Action::Writes(words("KEY", key.expose()))],
        Step::Key { key, bytes } => {
            // The bytes that are not strobed carry other values.
            let others = (0..16).filter(|byte| bytes >> byte & 1 == 0);
            let key = others.fold(key.expose(), |key, byte| key ^ 0xff << (8 * byte));
            let strobed = words("KEY", key).into_iter().zip(0..).flat_map(|(write, index)| {
                let strobes = u32::from(bytes) >> (4 * index) & 0b1111;
                [Action::Manner(Manner { strobes, ..Manner::PLAIN }), Action::Writes(vec![write])]
            });
            strobed.chain([Action::Manner(Manner::PLAIN)]).collect()
        }
        Step::V(v) => vec![Action::Writes(words("V", v))],
        Step::Layout { layout, length_code } => {
            vec![Action::Writes(vec![layout_write(&layout, length_code)])]
        }
        Step::Lanes { ref lanes, with_cancel } => {
            vec![Action::Writes(lane_writes(core, lanes, with_cancel))]
        }
        Step::Arm => control("CONTROL_ARM"),
        Step::Abort => control("CONTROL_ABORT"),
        Step::Wipe => control("CONTROL_WIPE"),
        Step::AwaitReady => vec![Action::AwaitReady],
        Step::AwaitEnd => vec![Action::AwaitInterrupt],
        Step::Beat(beat) => {
            vec![Action::Beat { user: user(beat.start, beat.lost), samples: beat.samples }]
        }
        Step::Stall { clocks, start, lost } => {
            vec![Action::Stall { user: user(start.then_some(7), lost), clocks }]
        }
        Step::Reset => vec![Action::Reset, read("INTERRUPT", 0), enable_interrupt()],
        Step::Result(ref outcome) => result(outcome),
        Step::Idle { keyed, armed, packet } => {
            let status = map::word(&[
                ("STATUS_READY", keyed.into()),
                ("STATUS_KEYED", keyed.into()),
                ("STATUS_ARMED", armed.into()),
                ("STATUS_PACKET", packet),
            ]);
            vec![read("STATUS", status)]
        }
        Step::Registers => every_register(core),
        Step::NonSecureWrites => non_secure_accesses(core),
    }
}

fn read(name: &'static str, value: u32) -> Action {
    Action::Read { name, address: address(name), value }
}

fn enable_interrupt() -> Action {
    Action::Writes(vec![(address("INTERRUPT"), mask("INTERRUPT_ENABLE"))])
}

fn user(start: Option<usize>, lost: bool) -> u32 {
    let start = start.map_or(0, |phase| 1 << TUSER_START | (phase as u32) << TUSER_PHASE);
    start | u32::from(lost) << TUSER_LOST
}

pub(super) fn words(register: &str, value: u128) -> Vec<Write> {
    (0..4).map(|index| (address(register) + 4 * index, (value >> (32 * index)) as u32)).collect()
}

pub(super) fn layout_write(layout: &StsLayout, length_code: Option<u32>) -> Write {
    let mut ports = Inputs::default();
    ports.set_layout(layout);
    let fields = [
        ("LAYOUT_BPRF", ports.bprf.into()),
        ("LAYOUT_LENGTH_CODE", length_code.unwrap_or(ports.length_code)),
        ("LAYOUT_EXTRA_SEGMENTS", ports.extra_segments),
    ];
    (address("LAYOUT"), map::word(&fields))
}

/// The cancel taps go first, so that they settle during the rest.
pub(super) fn lane_writes(
    core: &CoreParams,
    lanes: &[LaneSettings],
    with_cancel: bool,
) -> Vec<Write> {
    let (mut writes, mut rest) = (Vec::new(), Vec::new());
    for (lane, settings) in lanes.iter().enumerate() {
        for index in 0..if with_cancel { core.cancel_taps } else { 0 } {
            let Complex { re, im } =
                settings.cancel.get(index as usize).copied().unwrap_or_default();
            writes.push((lane_address(lane, "CANCEL_RE") + 4 * index, re as u32));
            writes.push((lane_address(lane, "CANCEL_IM") + 4 * index, im as u32));
        }
        let tap = map::word(&[
            ("TAP_POSITION", settings.tap),
            ("TAP_SHIFT", settings.shift),
            ("TAP_ENERGY_SHIFT", settings.energy_shift),
        ]);
        let Complex { re, im } = settings.weight;
        let weight = map::word(&[("WEIGHT_RE", re as u32), ("WEIGHT_IM", im as u32)]);
        let words = [("TAP", tap), ("WEIGHT", weight), ("THRESHOLD", settings.threshold)];
        rest.extend(words.map(|(register, value)| (lane_address(lane, register), value)));
    }
    writes.extend(rest);
    writes
}

/// Reads a result, and acknowledges it.
fn result(outcome: &Outcome) -> Vec<Action> {
    let Outcome { fault, overrun, packet, counter, next_counter, ref lanes } = *outcome;
    let accepts = lanes.iter().rfold(0, |bits, it| bits << 1 | u32::from(it.accept == Some(true)));
    let retired = map::word(&[("RESULT_FAULT", fault as u32), ("RESULT_PACKET", packet)]);
    let waiting = map::word(&[
        ("RESULT_VALID", (fault != Fault::Reset).into()),
        ("RESULT_OVERRUN", overrun.into()),
        ("RESULT_ACCEPT", accepts),
    ]);
    let acknowledge = |packet| {
        Action::Writes(vec![(address("ACKNOWLEDGE"), map::word(&[("ACKNOWLEDGE_PACKET", packet)]))])
    };
    // The acknowledgement of the result that it replaced must not retire this one.
    let mut actions: Vec<Action> = overrun.then(|| acknowledge(packet - 1)).into_iter().collect();
    actions.extend([read("RESULT", retired | waiting), read("RESULT_COUNTER", counter)]);
    for (lane, results) in lanes.iter().enumerate() {
        let values = [
            ("METRIC", results.metric.map(|metric| metric as u32)),
            ("ENERGY", results.metric.map(|_| results.energy.unwrap_or(0) as u32)),
            ("ACCEPT_PULSES", results.accept_pulses),
        ];
        actions.extend(values.into_iter().filter_map(|(name, value)| {
            Some(Action::Read { name, address: lane_address(lane, name), value: value? })
        }));
    }
    actions.extend([read("COUNTER", next_counter), acknowledge(packet), read("RESULT", retired)]);
    actions
}

/// Read-back under every strobe, and each kind of refusal.
fn every_register(core: &CoreParams) -> Vec<Action> {
    let (words, mut random) = (Word::all(core), Random::seed_from_u64(1));
    let mut actions = Vec::new();
    let mut access = |strobes,
                      response,
                      write: Option<Write>,
                      read: Option<(&'static str, Write)>| {
        let protection = random.random_range(0..8) & !(u32::from(core.secure_bus) * NON_SECURE);
        actions.push(Action::Manner(Manner { strobes, protection, response }));
        actions.extend(write.map(|write| Action::Writes(vec![write])));
        actions.extend(read.map(|(name, (address, value))| Action::Read { name, address, value }));
    };
    let mut data = Random::seed_from_u64(2);
    for word in &words {
        let (name, address) = (word.register.name, word.address);
        match word.register.access {
            Access::ReadOnly => access(0b1111, SLVERR, Some((address, data.random())), None),
            Access::WriteOnly => access(0b1111, OKAY, None, Some((name, (address, 0)))),
            _ => {
                // Each strobe alone, turning every bit on and then off; then any mixture.
                let alone = [!0, 0].into_iter().flat_map(|bits| [1, 2, 4, 8].map(|it| (it, bits)));
                let mixed = (0..16).map(|strobes| (strobes, data.random()));
                let mut value = 0;
                for (strobes, bits) in [(0b1111, 0)].into_iter().chain(alone).chain(mixed) {
                    value = word.after_write(core, value, bits, strobes);
                    access(strobes, OKAY, Some((address, bits)), Some((name, (address, value))));
                }
            }
        }
        if word.needs_every_strobe() {
            access(data.random_range(0..0b1111), SLVERR, Some((address, data.random())), None);
        }
    }
    // One step or one address bit away from the last word of each register.
    let last_words = words.iter().filter(|word| word.index + 1 == word.register.words);
    let mut unmapped: Vec<u32> = last_words
        .flat_map(|&Word { address, .. }| {
            (2..ADDRESS_BITS).map(move |bit| address ^ 1 << bit).chain([address + 4])
        })
        .filter(|&near| near >> ADDRESS_BITS == 0 && words.iter().all(|it| it.address != near))
        .collect();
    unmapped.sort();
    unmapped.dedup();
    for address in unmapped {
        access(0b1111, SLVERR, Some((address, !0)), Some(("an unmapped word", (address, 0))));
    }
    actions.extend([Action::Manner(Manner::PLAIN), enable_interrupt()]);
    actions
}

/// Had they any effect, they would wipe the key, disarm, and change every setting.
fn non_secure_accesses(core: &CoreParams) -> Vec<Action> {
    let words = if core.secure_bus { Word::all(core) } else { Vec::new() };
    let accesses = words.into_iter().zip([0, 1, 4, 5].iter().cycle()).flat_map(|(word, others)| {
        let Word { address, register, .. } = word;
        let bits = if register.name == "INTERRUPT" { 0 } else { !0 };
        [
            Action::Manner(Manner {
                protection: NON_SECURE | others,
                response: SLVERR,
                ..Manner::PLAIN
            }),
            Action::Writes(vec![(address, bits)]),
            Action::Read { name: register.name, address, value: 0 },
        ]
    });
    accesses.chain([Action::Manner(Manner::PLAIN)]).collect()
}
