//! Takes the carrier offset out, and applies the gain, with one phasor a beat.

use std::f64::consts::TAU;

use fixed::types::U0F8;

use super::Beat;
use super::gain::{PEAK_BITS, quietest_bits};
use super::pipe::{Pipe, wrap};
use super::units::{FineTurns, Turns};

/// The loop's frequency wraps at this many bits.
const FINE_FREQUENCY_BITS: u32 = 22;
/// The phasor's length at the most gain is nearly 2^16.
const PHASOR_BITS: u32 = 16;
pub(super) const ROTATOR_CLOCKS: usize = 4;

/// What the tracker adds to the oscillator, once a symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Nudge {
    /// Added once.
    pub phase: Turns,
    /// Added on each clock from now on.
    pub frequency: FineTurns,
}

/// The `oscillator` block.
pub struct Oscillator {
    /// The cosine and the sine, 511 at most.
    table: [[i32; 2]; 256],
    fine_frequency: FineTurns,
    advance: Turns,
    phase: Turns,
    unit: [i32; 2],
    phasors: Pipe<[i32; 2], 2>,
}

impl Default for Oscillator {
    fn default() -> Self {
        let table = std::array::from_fn(|step| {
            let (sine, cosine) = libm::sincos(TAU * step as f64 / 256.0);
            [cosine, sine].map(|part| (511.0 * part).round() as i32)
        });
        let phasors = Pipe::filled_with([511 << (PHASOR_BITS - 9), 0]);
        let (fine_frequency, advance, phase) = Default::default();
Self { table, fine_frequency, advance, phase, unit: table[0], phasors }
    }
}

impl Oscillator {
    /// The carrier offset.
    pub fn frequency(&self) -> Turns {
 Turns::from_num(self.fine_frequency)
    }

    /// The phasor. Unless `locked`, the frequency and the phase go back to 0.
    pub fn clock(&mut self, locked: bool, nudge: Nudge, gain_step: u32) -> [i32; 2] {
        let scaled = self.unit.map(|part| part << (PHASOR_BITS - 9) >> gain_step);
self.unit = self.table[usize::from(U0F8::wrapping_from_num(self.phase).to_bits())];
self.phase = if locked { (self.phase + self.advance).frac() } else { Turns::ZERO };
self.advance = self.frequency() + nudge.phase;
let nudged = wrap((self.fine_frequency + nudge.frequency).to_bits(), FINE_FREQUENCY_BITS);
self.fine_frequency = FineTurns::from_bits(if locked { nudged } else { 0 });
        self.phasors.shift(scaled)
    }
}

/// The `rotator` block: a beat times the phasor's conjugate, rounded and saturated to 8 bits.
pub fn rotate(adc_bits: u32, centred: &Beat, phasor: [i32; 2]) -> Beat {
    let shift = PHASOR_BITS + quietest_bits(adc_bits) - PEAK_BITS;
    let [cosine, sine] = phasor.map(i64::from);
    std::array::from_fn(|i| {
        let (own, other) = (i64::from(centred[i]), i64::from(centred[i ^ 1]));
        let turned = own * cosine + other * if i % 2 == 0 { sine } else { -sine };
        ((turned + (1 << (shift - 1))) >> shift).clamp(-128, 127) as i32
    })
}
