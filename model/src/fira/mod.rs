//! FiRa sessions: their slots in time, and each slot's STS key and V.
//!
//! ```
//! use firstpath_model::fira::{Ladder, Session, Slot, StsMode};
//! use firstpath_model::phy::{Code, Format, Preamble, Sfd};
//!
//! let session = Session::new(StsMode::Static { v_upper64: 0x01020304_05060708 }, 42, 9);
//! let preamble = Preamble::new(Code::new(10)?, 64, Sfd::standard(2)?)?;
//! let ladder = Ladder::new(&session, &preamble, &Format::default())?;
//! let (_key, v) = ladder.sts(Slot { block: 0, round: 0, slot: 1 });
//! assert_eq!(v, 0x01020304_05060708_00000001_0e6f7f48);
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod frame;
mod ladder;

pub use ladder::{Keys, Ladder};

use std::fmt;

use crate::Invalid;
use crate::sts::Key;

/// The session key of every static session.
const STATIC_KEY: Key = Key::new(u128::from_be_bytes(*b"StaticTSStaticTS"));

/// Where a session's STS comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StsMode {
    /// From a published key. Every round repeats the same STS.
    Static {
        /// The top half of V.
        v_upper64: u64,
    },
    /// From a session key that a secure element supplies.
    Dynamic(Key),
    /// From a session key that the host supplies.
    Provisioned(Key),
}

impl StsMode {
    fn session_key(self) -> Key {
        match self {
            Self::Static { .. } => STATIC_KEY,
            Self::Dynamic(key) | Self::Provisioned(key) => key,
        }
    }
}

/// A place in a session. Each part counts from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    /// The ranging block.
    pub block: u64,
    /// The round in its block.
    pub round: u32,
    /// The slot in its round.
    pub slot: u32,
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "block {}, round {}, slot {}", self.block, self.round, self.slot)
    }
}

/// What the two ends of a session have agreed, besides the packets' format.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Session {
    /// The STS mode, with its key.
    pub mode: StsMode,
    /// The session id.
    pub id: u32,
    /// The channel's number.
    pub channel: u8,
    /// 1 is single-sided and 2 double-sided ranging, deferred; 3 and 4 are the same, not deferred.
    pub round_usage: u8,
    /// 0 is unicast, 1 one to many, and 2 many to many.
    pub multi_node_mode: u8,
    /// From one slot to the next.
    pub slot_us: u16,
    /// The length of a round.
    pub slots_per_round: u32,
    /// From one block to the next. What is left after its last whole slot is idle.
    pub block_us: u64,
    /// The key changes every 2 to the power of this many blocks. None never changes it.
    pub rotation_rate: Option<u8>,
    /// The slot of the recording's first packet.
    pub first: Slot,
}

impl Session {
    /// Deferred double-sided unicast ranging, in 2 ms slots, rounds of 25 and blocks of 200 ms.
    pub fn new(mode: StsMode, id: u32, channel: u8) -> Self {
        Self {
            mode,
            id,
            channel,
            round_usage: 2,
            multi_node_mode: 0,
            slot_us: 2000,
            slots_per_round: 25,
            block_us: 200_000,
            rotation_rate: None,
            first: Slot::default(),
        }
    }

    /// Refuses a schedule that no session could have. The other methods need one that passes.
    pub fn validate(&self) -> Result<(), Invalid> {
        Invalid::check_range("slot_us", self.slot_us, 1..=u16::MAX)?;
        let slot_us = u64::from(self.slot_us);
        Invalid::check_range("block_us", self.block_us, slot_us..=slot_us * u64::from(u32::MAX))?;
        let most = self.slots_per_block();
        if !(1..=most).contains(&u64::from(self.slots_per_round)) {
            let cause = format!("a round has {} slots, and a block {most}", self.slots_per_round);
            let remedy = format!("use a `slots_per_round` from 1 to {most}, or a longer block");
            return Err(Invalid::new("slots_per_round", cause, remedy));
        }
        Invalid::check_range("rotation_rate", self.rotation_rate.unwrap_or(0), 0..=31)?;
        self.check(self.first)
    }

    /// Refuses a slot that the session does not have.
    pub fn check(&self, slot: Slot) -> Result<(), Invalid> {
        let (block, round) = (self.slots_per_block(), u64::from(self.slots_per_round));
        Invalid::check_range("block", slot.block, 0..=u32::MAX.into())?;
        Invalid::check_range("round", slot.round.into(), 0..=(block - 1) / round)?;
        let left = block - u64::from(slot.round) * round;
        Invalid::check_range("slot", slot.slot.into(), 0..=round.min(left) - 1)
    }

    /// Whether anyone can work out the STS.
    pub fn is_public(&self) -> bool {
        self.mode.session_key() == STATIC_KEY
    }

    /// The whole slots in a block.
    pub fn slots_per_block(&self) -> u64 {
        self.block_us / u64::from(self.slot_us)
    }

    /// How many of the session's slots come before `slot`.
    pub fn number(&self, slot: Slot) -> u64 {
        let in_block = u64::from(slot.round) * u64::from(self.slots_per_round);
        (slot.block.saturating_mul(self.slots_per_block()))
            .saturating_add(in_block + u64::from(slot.slot))
    }

    /// The slot that has `number` before it.
    pub fn slot(&self, number: u64) -> Slot {
        let in_block = (number % self.slots_per_block()) as u32;
        let (round, slot) = (in_block / self.slots_per_round, in_block % self.slots_per_round);
        Slot { block: number / self.slots_per_block(), round, slot }
    }

    /// When slot `number` starts, from the start of the session.
    pub fn start_us(&self, number: u64) -> f64 {
        let (block, in_block) = (number / self.slots_per_block(), number % self.slots_per_block());
        block as f64 * self.block_us as f64 + in_block as f64 * f64::from(self.slot_us)
    }

    /// The number of the slot that starts nearest to `time_us`.
    pub fn nearest(&self, time_us: f64) -> u64 {
        let (block, slots) = ((time_us / self.block_us as f64) as u64, self.slots_per_block());
        let in_block = (time_us - block as f64 * self.block_us as f64) / f64::from(self.slot_us);
        let before = block.saturating_mul(slots).saturating_add((in_block as u64).min(slots - 1));
        let after = before.saturating_add(1);
        let is_later = self.start_us(after) - time_us < time_us - self.start_us(before);
        if is_later { after } else { before }
    }
}
