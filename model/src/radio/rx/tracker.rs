//! Reads each symbol against the mean of those before it, and steers the oscillator.

use std::f64::consts::TAU;

use fixed::types::{I14F18, I22F10, I24F8};

use super::carrier::Nudge;
use super::code::Code;
use super::sfd::{Sfd, UNIT};
use super::units::{FineTurns, Turns};
use super::{Beat, Settings, divide};

/// From a symbol's last beat to its [`Reading`].
pub(super) const LATENCY_CLOCKS: u32 = 74;

// Symbols count from the lock. The first may be cut short, and the second is only a reference.
/// From here, each symbol's turn from the one before is summed.
const FIRST_TURN: i32 = 2;
/// That sum gives the frequency.
const LAST_TURN: i32 = 7;
/// The phase loop runs, and symbols are folded.
const FIRST_IN_PHASE: i32 = 10;
/// The reference is good enough to tell SYNC from the SFD.
const FIRST_SETTLED: i32 = 16;
/// The loop's gains fall until here.
const LAST_COUNTED: i32 = 63;

/// The reference keeps this many bits more than the rake gives.
const FINE_BITS: u32 = 3;
/// The bits dropped from each tap's product.
const PRODUCT_SHIFT: u32 = 6;

/// What one symbol was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// For the oscillator.
    pub nudge: Nudge,
    /// It and the symbol before it were SYNC, in phase.
    pub keep: bool,
    /// It was not SYNC.
    pub miss: bool,
    /// The symbols so far do not agree, so the lock was false.
    pub incoherent: bool,
    /// It ended the SFD.
    pub sfd: bool,
}

/// The `tracker` block.
pub struct Tracker {
    length: f64,
    sfd: Sfd,
    symbol: i32,
    reference: Beat,
    along: i32,
    across: i32,
    last_missed: bool,
}

impl Tracker {
    /// Ready for a lock.
    pub fn new(code: &Code, settings: &Settings) -> Self {
        Self {
            length: code.length() as f64,
            sfd: Sfd::new(settings),
            symbol: 0,
            reference: [0; 16],
            along: 0,
            across: 0,
            last_missed: false,
        }
    }

    /// The next symbol is a lock's first.
    pub fn restart(&mut self) {
        self.symbol = 0;
    }

    /// Reads the rake's taps for one symbol.
    pub fn symbol(&mut self, taps: &Beat) -> Reading {
        let symbol = self.symbol;
        self.symbol = LAST_COUNTED.min(symbol + 1);
        let reference = self.reference.map(|part| part >> FINE_BITS);
        let turned = std::array::from_fn(|i| if i % 2 == 0 { taps[i + 1] } else { -taps[i - 1] });
        let summing = i32::from((FIRST_TURN + 1..=LAST_TURN).contains(&symbol));
        self.along = summing * self.along + dot(taps, &reference);
        self.across = summing * self.across + dot(&turned, &reference);
        let power = dot(&reference, &reference);

        let settled = symbol >= FIRST_SETTLED;
        let value = divide(size(self.along), 2 * power, 4) * if self.along < 0 { -1 } else { 1 };
        let miss = settled && value < UNIT / 2;
        let trusted = !(miss || (settled && self.last_missed));
        self.last_missed = miss;
        let mut nudge = Nudge::default();
        if trusted {
            let turns = I22F10::from_bits(angle(self.along, self.across));
let (to_phase, to_frequency) = self.gains(symbol);
nudge.phase = Turns::from_num(turns.wide_mul(to_phase));
nudge.frequency = FineTurns::from_num(turns.wide_mul(to_frequency));
            // Near enough to a mean of the symbols in phase, with no divider.
            let gear = (symbol - FIRST_IN_PHASE + 2).max(1).ilog2();
            for (mean, tap) in self.reference.iter_mut().zip(taps) {
                *mean += ((tap << FINE_BITS) - *mean) >> gear;
            }
        }
        Reading {
            nudge,
            keep: trusted && symbol >= FIRST_IN_PHASE,
            miss,
            incoherent: symbol == FIRST_SETTLED && power <= dot(taps, taps) >> 2,
            sfd: self.sfd.symbol(value, settled),
        }
    }

    /// The shares of an angle that go to the phase, and to the frequency on each clock.
    /// They fall as a least-squares line's do, but allow for the reference, which follows the phase too.
    fn gains(&self, symbol: i32) -> (I24F8, I14F18) {
        let fitted = f64::from(symbol - 2);
        let (phase, frequency) = match symbol {
            LAST_TURN => (0.0, 1.0),
            FIRST_IN_PHASE.. => (3.0 / fitted, 10.0 / (fitted * fitted)),
            _ => (0.0, 0.0),
        };
        (I24F8::from_num(phase), I14F18::from_num(frequency / self.length))
    }
}

fn dot(a: &Beat, b: &Beat) -> i32 {
    (0..8).map(|tap| (a[2 * tap] * b[2 * tap] + a[2 * tap + 1] * b[2 * tap + 1]) >> PRODUCT_SHIFT).sum()
}

/// One short for a negative number, which saves the gates a carry.
fn size(value: i32) -> i32 {
    value ^ value >> 31
}

/// The `angle` block, in 1024ths of a turn.
pub fn angle(along: i32, across: i32) -> i32 {
    let share = f64::from(divide(size(across), size(along) + size(across), 8));
    let acute = (libm::atan2(share, 256.0 - share) * 1024.0 / TAU).round() as i32;
    let turn = if along < 0 { 512 - acute } else { acute };
    if across < 0 { -turn } else { turn }
}
