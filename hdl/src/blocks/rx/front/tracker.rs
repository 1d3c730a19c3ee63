//! Reads each symbol, and steers the oscillator.
//!
//! Counting symbols n from the lock, 0 and 1 give a reference. The turns of 2 to 7 set the
//! frequency, which is unambiguous to 490 kHz either way, or 686 for a short code. That takes
//! effect during 8 and 9. From 10 on, symbols are folded, and each error steers the phase by
//! 3 / (n - 2) and the frequency by 10 / (n - 2)^2, until n is 63.
//!
//! At 16 the lock is dropped if the mean has no more than a quarter of a symbol's energy, as in
//! noise. From then on a symbol under half of the mean is a miss, and nothing is learnt from it or
//! the next.
//!
//! The loop keeps each symbol in phase with the mean, so a real radio's wandering phase does not
//! blur the estimate. During the STS the oscillator runs free. A sequential lane needs its phase to
//! hold only until it accepts.

use super::angle::{ANGLE_BITS, Angle};
use super::oscillator::{FINE_FREQUENCY_BITS, TURN_BITS};
use super::rake::{RAKE_BITS, Rake};
use super::reference::{ACROSS_STEP, GEAR_BITS, PASS_BITS, POWER_STEP, Reference, STEP_BITS};
use super::sfd::{HALF_SYMBOL, Sfd, VALUE_BITS};
use super::{BEAT_PARTS, SFD_BITS, SFD_LENGTH_BITS};
use crate::parts::{Divider, Rom};
use crate::prelude::*;

/// From a symbol's last beat to its reading.
pub const READING_CLOCKS: u32 = 74;

// Symbols count from the lock. The first may be cut short, and the second is only a reference.
const FIRST_TURN: i64 = 2;
const LAST_TURN: i64 = 7;
const FIRST_IN_PHASE: i64 = 10;
const FIRST_SETTLED: i64 = 16;
const LAST_COUNTED: i64 = 63;
const SYMBOL_BITS: u32 = 6;

const VALUE_STEP: i64 = POWER_STEP + 1 + Divider::latency_clocks(VALUE_BITS - 1) as i64;
const LAST_STEP: i64 = (READING_CLOCKS - Rake::LATENCY_CLOCKS - 1) as i64;
const IDLE: i64 = LAST_STEP + 1;
/// The phase's gain has 8 bits of fraction, and the angle 10.
const PHASE_SHIFT: u32 = TURN_BITS - 18;
const GAIN_BITS: u32 = 13;

/// Sums 6 symbols' turns for the frequency, then holds the phase with a loop whose gains fall.
/// From the 17th symbol it tells SYNC from the SFD, and learns only from SYNC.
#[derive(Block, Default)]
pub struct Tracker {
    pub sfd_length: Num<In>,
    pub sfd_nonzero: Num<In>,
    pub sfd_negative: Num<In>,
    pub short_code: Flag<In>,
    /// While this is low, every output is 0.
    pub tracking: Flag<In>,
    pub taps: Bus<In>,
    /// The taps change on the next clock.
    pub ending: Flag<In>,
    /// A symbol has been read. The outputs below are 0 on every other clock.
    pub read: Flag<OutReg>,
    pub phase_nudge: Num<OutReg>,
    pub frequency_nudge: Num<OutReg>,
    /// It and the symbol before it were SYNC, in phase.
    pub keep: Flag<OutReg>,
    /// It was not SYNC.
    pub miss: Flag<OutReg>,
    /// The symbols so far do not agree, so the lock was false.
    pub incoherent: Flag<OutReg>,
    /// It ended the SFD.
    pub sfd: Flag<OutReg>,

    step: Num<Reg>,
    finishing: Flag<Wire>,
    symbol: Num<Reg>,
    summing: Flag<Reg>,
    in_phase: Flag<Reg>,
    settled: Flag<Reg>,
    gear: Num<Reg>,
    /// The symbol along the reference, where SYNC is 8.
    value: Num<Reg>,
    missed: Flag<Reg>,
    last_missed: Flag<Reg>,
    trusted: Flag<Reg>,
    /// The phase's, then the frequency's.
    gains: Bus<Reg>,
    products: Bus<Reg>,
    reference: Reference,
    size: Divider,
    angle: Angle,
    detector: Sfd,
    gears: Rom,
    gain_tables: Vec<Rom>,
}

impl Tracker {
    pub fn new() -> Self {
        let table = |name, gain: fn(i64, f64) -> f64| {
            let title =
                Title::new(name).purpose("A share of each symbol's angle, by code and symbol.");
            Rom::new(title.keep_hierarchy(), SYMBOL_BITS + 1, |address| {
                let elements = [LONG_ELEMENTS, SHORT_ELEMENTS][(address >> SYMBOL_BITS) as usize];
                gain(address & LAST_COUNTED, elements as f64).round() as i64
            })
        };
        let phase_gains = table("phase_gain", |symbol, _| match symbol {
            FIRST_IN_PHASE.. => 256.0 * 3.0 / (symbol - 2) as f64,
            _ => 0.0,
        });
        let frequency_gains = table("frequency_gain", |symbol, elements| match symbol {
            LAST_TURN => 262_144.0 / elements,
            FIRST_IN_PHASE.. => 262_144.0 / elements * 10.0 / (symbol - 2).pow(2) as f64,
            _ => 0.0,
        });
        let title = Title::new("gear").purpose("The logarithm of the symbols in the reference.");
        let gear = |symbol: i64| (symbol - FIRST_IN_PHASE + 2).max(1).ilog2().into();
        Self {
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            sfd_negative: unsigned(SFD_BITS),
            taps: signed(RAKE_BITS).bus(BEAT_PARTS),
            phase_nudge: signed(TURN_BITS),
            frequency_nudge: signed(FINE_FREQUENCY_BITS),
            step: unsigned(STEP_BITS).initially(IDLE),
            symbol: unsigned(SYMBOL_BITS),
            gear: unsigned(GEAR_BITS),
            value: signed(VALUE_BITS),
            gains: signed(GAIN_BITS).bus(2),
            products: signed(ANGLE_BITS + GAIN_BITS).bus(2),
            reference: Reference::new(),
            size: Divider::new(PASS_BITS, VALUE_BITS - 1),
            angle: Angle::new(),
            detector: Sfd::new(),
            gears: Rom::new(title.keep_hierarchy(), SYMBOL_BITS, gear),
            gain_tables: vec![phase_gains, frequency_gains],
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Tracker {
    fn update(&mut self) {
        if self.ending.val() {
            self.step.next = 0;
        } else if self.step.val() != IDLE {
            self.step.next = wrap(self.step.val() + 1);
        }
        self.finishing.next = self.tracking.val() && self.step.val() == LAST_STEP;
        if self.finishing.val() {
            join!(self => self: last_missed = missed);
            if self.symbol.val() != LAST_COUNTED {
                self.symbol.next = wrap(self.symbol.val() + 1);
            }
        }
        if !self.tracking.val() {
            self.step.next = IDLE;
            self.symbol.next = 0;
        }
        self.summing.next = self.symbol.val() > FIRST_TURN && self.symbol.val() <= LAST_TURN;
        self.in_phase.next = self.symbol.val() >= FIRST_IN_PHASE;
        self.settled.next = self.symbol.val() >= FIRST_SETTLED;
        join!(self => self.gears: address = symbol);
        join!(self.gears => self: gear = data);

        join!(self => self.reference: taps, step, summing, learn = trusted, gear);
        join!(self.reference => self.angle: along, across);
        self.angle.start.next = self.step.val() == ACROSS_STEP + 1;
        self.size.start.next = self.step.val() == POWER_STEP + 1;
        self.size.numerator.next = wrap(self.angle.along_size.val());
        self.size.denominator.next = self.reference.power.val() << 1;
        self.value.next = self.size.quotient.val();
        if self.reference.along.val() < 0 {
            self.value.next = -self.size.quotient.val();
        }
        self.missed.next = self.settled.val() && self.value.val() < HALF_SYMBOL;
        self.trusted.next = !self.settled.val() || !(self.missed.val() || self.last_missed.val());
        join!(self => self.detector: sfd_length, sfd_nonzero, sfd_negative, value, settled);
        self.detector.start.next = self.step.val() == VALUE_STEP;

        for i in 0..2 {
            self.gain_tables[i].address.next =
                (unsigned_cast(self.short_code.val()) << SYMBOL_BITS) | self.symbol.val();
            self.gains[i].next = self.gain_tables[i].data.val();
            self.products[i].next = self.angle.turn.val() * self.gains[i].val();
        }
        self.phase_nudge.next = 0;
        self.frequency_nudge.next = 0;
        if self.finishing.val() && self.trusted.val() {
            self.phase_nudge.next = wrap(self.products[0].val() << PHASE_SHIFT);
            self.frequency_nudge.next = wrap(self.products[1].val());
        }
        join!(self => self: read = finishing);
        self.keep.next = self.finishing.val() && self.trusted.val() && self.in_phase.val();
        self.miss.next = self.finishing.val() && self.missed.val();
        self.incoherent.next = self.finishing.val()
            && self.symbol.val() == FIRST_SETTLED
            && self.reference.incoherent.val();
        self.sfd.next = self.finishing.val() && self.detector.found.val();
    }
}
