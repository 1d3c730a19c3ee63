//! The relay that takes all the headroom that causality leaves it.

use rand::Rng;

use super::channel::{amplitude, between};
use super::estimate::narrow;
use crate::phy::{Arrival, Iq, Response, Transmitter};
use crate::{Complex, Invalid, SAMPLE_RATE_HZ};

/// Forges an early SYNC on a slow clock, and sends each polarity as a spike on the first raw sample
/// at which the sender's pulse has begun. Each trial draws its own advance, size and sign.
///
/// The size and the sign matter because a receiver may weigh that sample by little, or by less
/// than nothing, and because the energy rule charges for a pulse that is too large.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Relay {
    /// How much slower its clock is than the sender's.
    pub clock_ppm: f64,
    /// The least and the most by which its RMARKER leads the first path's.
    pub advance_ns: [f64; 2],
    /// The smallest and the largest spike, over the peak of the forged SYNC.
    pub spike_db: [f64; 2],
}

impl Default for Relay {
    /// Against a sender at +40 ppm, this is just inside the default limit on the clock.
    fn default() -> Self {
        Self { clock_ppm: 79.0, advance_ns: [0.0, 12.0], spike_db: [-10.0, 50.0] }
    }
}

impl Relay {
    /// The largest advance, either way.
    pub const MAX_ADVANCE_NS: f64 = 1000.0;

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        Invalid::check_range("clock_ppm", self.clock_ppm, 0.0..=1000.0)?;
        let ranges = [
            ("advance_ns", self.advance_ns, Self::MAX_ADVANCE_NS),
            ("spike_db", self.spike_db, 100.0),
        ];
        ranges.into_iter().try_for_each(|(key, [low, high], limit)| {
            Invalid::check_range(key, low, -limit..=limit)?;
            Invalid::check_range(key, high, low..=limit)
        })
    }

    /// Adds the forged preamble and the spikes. `first_path` is the sender's packet as it would
    /// come by its first path, and `clock` gives the relay's own for any start.
    pub(super) fn send(
        &self,
        first_path: &Transmitter,
        polarities: &[i8],
        (clock, gain): (impl Fn(f64) -> Arrival, f64),
        rng: &mut impl Rng,
        waveform: &mut [Iq],
    ) {
        let Transmitter { preamble, layout, arrival: honest, .. } = *first_path;
        let rmarker = preamble.rmarker_samples() as f64;
        let at_core_rate = |arrival: Arrival| arrival.recorded_at(SAMPLE_RATE_HZ).position(rmarker);
        let advance = between(self.advance_ns, rng) * 1e-9 * SAMPLE_RATE_HZ;
        let forged = clock(at_core_rate(honest) - advance - at_core_rate(clock(0.0)));
        let response = &Response::from_paths([(0.0, Complex::from(gain))]);
        Transmitter { arrival: forged, response, ..*first_path }.send::<i8>(&[], waveform);

        let sign = if rng.random() { 1.0 } else { -1.0 };
        let size = sign * gain * amplitude(between(self.spike_db, rng));
        for (pulse, &polarity) in polarities.iter().enumerate() {
            let time = preamble.sts_start_samples() + layout.pulse_offset_samples(pulse);
            let known = honest.position(time as f64).ceil();
            if let Some(sample) = waveform.get_mut(known as usize) {
                *sample += narrow(forged.carrier(known) * size * f64::from(polarity));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::link::Link;

    #[test]
    fn a_polarity_shows_on_the_first_sample_after_its_pulse_begins_and_on_no_other() {
        let Link { preamble, layout, .. } = &Link::default();
        for (rate_hz, pulse) in [(SAMPLE_RATE_HZ, 0), (SAMPLE_RATE_HZ, 8191), (1.5e9, 3000)] {
            let clock = |ppm, start| Arrival::at(start).with_clock(ppm, 8e9).recorded_at(rate_hz);
            let response = &Response::from_paths([]);
            let honest = Transmitter { preamble, layout, arrival: clock(40.0, 100.3), response };
            let [plain, flipped] = [1, -1].map(|polarity| {
                let (mut polarities, mut waveform) = (vec![1; 8192], vec![Iq::ZERO; 190_000]);
                polarities[pulse] = polarity;
                let (own, rng) =
                    ((|start| clock(-39.0, start), 1.0), &mut Xoshiro256PlusPlus::seed_from_u64(1));
                Relay::default().send(&honest, &polarities, own, rng, &mut waveform);
                waveform
            });
            let sent = (preamble.sts_start_samples() + 8 * pulse) as f64;
            let begins = (100.3 + sent / 1.000_04) * rate_hz / SAMPLE_RATE_HZ;
            let changed: Vec<_> = (0..plain.len()).filter(|&n| plain[n] != flipped[n]).collect();
            assert_eq!(changed, [begins as usize + 1]);
        }
    }
}
