//! One clock's values on the ports of the two plain tops.

use crate::sts::Key;
use crate::{Complex, LaneSettings, Prf, SAMPLES_PER_BEAT, Sample, StsLayout};

/// Why a packet ended without a verdict. The number is the value of the `fault` port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The packet ran to its end.
    #[default]
    None = 0,
    /// `lost` was high.
    SamplesLost = 1,
    /// `halt` or `key_wipe` was high.
    Aborted = 2,
    /// `rst` was high.
    Reset = 3,
    /// A start came during a packet. Both packets are lost.
    SecondStart = 4,
    /// A start came while `ready` or `armed` was low.
    NotReady = 5,
    /// A threshold or the segment length was out of range.
    IllegalSetting = 6,
}

impl Fault {
    /// Every value, with its name and meaning in the manual and the register map.
    pub const ALL: &[(Fault, &str, &str)] = &[
        (Self::None, "none", "the packet ran to its end"),
        (Self::SamplesLost, "samples_lost", "the input flagged lost samples"),
        (Self::Aborted, "aborted", "an abort, or the key was wiped"),
        (Self::Reset, "reset", "a reset"),
        (Self::SecondStart, "second_start", "a start during a packet; both packets are lost"),
        (Self::NotReady, "not_ready", "a start while the core was not ready or not armed"),
        (Self::IllegalSetting, "illegal_setting", "a threshold or segment length out of range"),
    ];
}

/// The ports that write the key and V. Bit i of a load mask writes bits 8i + 7 to 8i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyInputs {
    /// The AES key.
    pub key: Key,
    /// Which bytes of `key` are written.
    pub key_load: u16,
    /// Erases the key, and ends any packet.
    pub key_wipe: bool,
    /// V, whose low 32 bits are the counter.
    pub v: u128,
    /// Which bytes of `v` are written.
    pub v_load: u16,
}

impl Default for KeyInputs {
    fn default() -> Self {
        Self { key: Key::new(0), key_load: 0, key_wipe: false, v: 0, v_load: 0 }
    }
}

impl KeyInputs {
    /// Writes all of the key and V.
    pub fn load(key: Key, v: u128) -> Self {
        Self { key, key_load: u16::MAX, key_wipe: false, v, v_load: u16::MAX }
    }
}

/// Inputs of `NAME_sts`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GeneratorInputs {
    /// Ends any packet. The key, V and cancel taps stay.
    pub rst: bool,
    /// The ports that write the key and V.
    pub keys: KeyInputs,
    /// Starts a packet if ready. The counter moves on even if not.
    pub start: bool,
    /// The packet's length in blocks, 11 bits, taken with `start`.
    pub blocks: u32,
    /// Ends a packet.
    pub halt: bool,
    /// Asks for the next bit, which comes two clocks later.
    pub advance: bool,
}

/// Outputs of `NAME_sts`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GeneratorOutputs {
    /// A whole key has been written since the last wipe.
    pub keyed: bool,
    /// The next packet can start.
    pub ready: bool,
    /// A packet is in progress.
    pub busy: bool,
    /// The low 32 bits of the next packet's V.
    pub counter: u32,
    /// `negative` holds the bit asked for two clocks ago.
    pub valid: bool,
    /// The STS bit: true is polarity -1. False unless `valid`.
    pub negative: bool,
}

/// One lane's share of the core's inputs. Each value must fit its port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LaneInputs {
    /// The candidate first path, in samples after the start of the STS.
    pub tap: u32,
    /// w.
    pub weight: Complex<i32>,
    /// The right shift before the clamp.
    pub shift: u32,
    /// Any 32-bit value. An illegal one fails the packet.
    pub threshold: u32,
    /// k of the energy rule.
    pub energy_shift: u32,
    /// Writes the real and the imaginary part of the cancel tap at `cancel_index`.
    pub cancel_write: [bool; 2],
    /// The tap that is written.
    pub cancel: Complex<i32>,
}

impl From<&LaneSettings> for LaneInputs {
    /// Everything but the cancel taps, which are written one a clock.
    fn from(settings: &LaneSettings) -> Self {
        Self {
            tap: settings.tap,
            weight: settings.weight,
            shift: settings.shift,
            threshold: settings.threshold,
            energy_shift: settings.energy_shift,
            ..Self::default()
        }
    }
}

/// Inputs of `NAME_core`. Each value must fit its port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inputs {
    /// Ends any packet. The key, V and cancel taps stay.
    pub rst: bool,
    /// The ports that write the key and V.
    pub keys: KeyInputs,
    /// A pulse every 16 samples, and not every 8.
    pub bprf: bool,
    /// K is 16 shifted left by this, 0 to 4. 5 to 7 are illegal.
    pub length_code: u32,
    /// Segments after the first, 0 to 3.
    pub extra_segments: u32,
    /// Entries past the core's lanes are ignored.
    pub lanes: [LaneInputs; 8],
    /// z - 1, 0 to 63. A write past the core's taps is dropped.
    pub cancel_index: u32,
    /// The settings are complete.
    pub armed: bool,
    /// Ends a packet.
    pub halt: bool,
    /// `samples` holds a beat.
    pub valid: bool,
    /// This valid beat holds the first sample of the STS.
    pub start: bool,
    /// Which sample of the start beat is the first of the STS, 0 to 7.
    pub start_phase: u32,
    /// Samples were lost.
    pub lost: bool,
    /// Earliest first.
    pub samples: [Sample; SAMPLES_PER_BEAT],
}

impl Inputs {
    /// Sets `bprf`, `length_code` and `extra_segments`.
    pub fn set_layout(&mut self, layout: &StsLayout) {
        self.bprf = layout.prf() == Prf::Bprf;
        self.length_code = (layout.segment_length() / 16).ilog2();
        self.extra_segments = layout.segments() - 1;
    }

    /// An illegal length counts as the longest, so that the counter passes any STS that was sent.
    pub(super) fn layout(&self) -> StsLayout {
        let prf = if self.bprf { Prf::Bprf } else { Prf::Hprf };
        StsLayout::new(prf, 16 << self.length_code.min(4), self.extra_segments % 4 + 1)
            .expect("both values were brought into range")
    }
}

/// One lane's share of the core's outputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LaneOutputs {
    /// The verdict, from `done` until the next start or reset.
    pub accept: bool,
    /// The sum so far.
    pub metric: i64,
    /// The sum so far, or 0 in a core without the energy rule.
    pub energy: u64,
    /// In a sequential core, the pulses at the first test that passed. 0 unless `accept`.
    pub accept_pulses: u32,
}

/// Outputs of `NAME_core`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outputs {
    /// A whole key has been written since the last wipe.
    pub keyed: bool,
    /// The next packet can start.
    pub ready: bool,
    /// A packet is in progress.
    pub busy: bool,
    /// The low 32 bits of the next packet's V.
    pub counter: u32,
    /// High for one clock when a packet ends.
    pub done: bool,
    /// Why the last packet failed.
    pub fault: Fault,
    /// Entries past the core's lanes stay at their default.
    pub lanes: [LaneOutputs; 8],
}
