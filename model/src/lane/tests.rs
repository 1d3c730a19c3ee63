use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::{Prf, sts};

struct Case(CoreParams, StsLayout, LaneSettings, Vec<i8>, Vec<Sample>);

/// A legal packet. `extreme` is the share of values that sit at an end of their range.
fn packet(seed: u64, extreme: f64) -> Case {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let key = sts::Key::new(rng.random());
    let mut pick = |range: RangeInclusive<i32>| match (rng.random_bool(extreme), rng.random()) {
        (true, true) => *range.start(),
        (true, false) => *range.end(),
        (false, _) => rng.random_range(range),
    };
    let [sample_bits, cancel_taps, cancel_frac_bits, weight_bits, clamp_bits] =
        [4..=16, 0..=64, 0..=4, 2..=16, 1..=8].map(|range| pick(range) as u32);
    let energy_rule = clamp_bits > 1 && pick(0..=1) == 1;
    let core = CoreParams {
        sample_bits,
        cancel_taps,
        cancel_frac_bits,
        weight_bits,
        clamp_bits,
        energy_rule,
        sequential: pick(0..=1) == 1,
        ..Default::default()
    };
    let prf = [Prf::Hprf, Prf::Bprf][pick(0..=1) as usize];
    let layout = StsLayout::new(prf, 16, pick(1..=3) as u32).unwrap();
    let [tap, shift, threshold, energy_shift, used] =
        [0..=255, 0..=31, 1..=40, 0..=15, 0..=cancel_taps as i32].map(|range| pick(range) as u32);
    let mut pair = |range: RangeInclusive<i32>| Complex::new(pick(range.clone()), pick(range));
    let weight = pair(core.weight_range());
    let cancel = (0..used).map(|_| pair(core.cancel_range())).collect();
    let samples = (0..layout.samples_needed(tap)).map(|_| pair(core.sample_range()));
    let samples = samples.map(|y| Sample::new(y.re as i16, y.im as i16)).collect();
    let settings = LaneSettings { tap, weight, cancel, shift, threshold, energy_shift };
    Case(core, layout, settings, sts::polarities(&key, 0, layout.pulses()), samples)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn the_fast_lane_equals_the_plain_one(seed: u64, extreme in prop_oneof![Just(0.0), 0.0..1.0]) {
        let Case(core, layout, settings, polarities, samples) = packet(seed, extreme);
        let picks = fast::Picks {
            samples: &samples[settings.tap as usize..],
            pulse_stride: layout.prf().spacing_samples(),
            segment_stride: layout.segment_stride_samples(),
        };
        let plain = run_plain(&core, &layout, &settings, &polarities, &samples).unwrap();
        for avx512 in [false, true] {
            let fast = fast::run_with(avx512, &core, &layout, &settings, &polarities, picks);
            prop_assert_eq!(fast, Some(plain));
        }
    }

    #[test]
    fn both_treat_a_stray_value_alike(seed: u64, pulse in 0..1024usize, value: i16, part in 0..3) {
        let Case(core, layout, settings, mut polarities, mut samples) = packet(seed, 0.0);
        let sample = &mut samples[layout.pulse_offset_samples(pulse) + settings.tap as usize];
        match part {
            0 => sample.re = value,
            1 => sample.im = value,
            _ => polarities[pulse] = (value % 4) as i8,
        }
        let plain = run_plain(&core, &layout, &settings, &polarities, &samples);
        prop_assert_eq!(run(&core, &layout, &settings, &polarities, &samples), plain);
    }
}

#[test]
fn the_product_is_exact_on_both_sides_of_32_bits() {
    let layout = StsLayout::new(Prf::Bprf, 16, 1).unwrap();
    let core =
        CoreParams { sample_bits: 16, weight_bits: 16, cancel_frac_bits: 0, ..Default::default() };
    let samples = vec![Sample::new(i16::MIN, i16::MIN); layout.samples_needed(0)];
    for weight_im in [-32_767, -32_768] {
        let settings = LaneSettings::new(0, Complex::new(-32_768, weight_im), 1);
        let result = run(&core, &layout, &settings, &[1; 1024], &samples).unwrap();
        assert_eq!(result.metric, 31 * 1024);
    }
}

#[test]
fn a_sequential_lane_accepts_at_the_first_test_that_passes() {
    let layout = StsLayout::new(Prf::Hprf, 16, 2).unwrap();
    let core = CoreParams { energy_rule: false, cancel_frac_bits: 0, ..Default::default() };
    // The metric climbs by 1 a pulse to 2,100, in the second segment, and then falls.
    let mut samples = vec![Sample::ZERO; layout.samples_needed(0)];
    for pulse in 0..layout.pulses() {
        samples[layout.pulse_offset_samples(pulse)].re = if pulse < 2100 { 1 } else { -1 };
    }
    let verdict = |sequential, threshold| {
        let settings = LaneSettings::new(0, Complex::new(1, 0), threshold);
        let core = CoreParams { sequential, ..core };
        let result = run(&core, &layout, &settings, &[1; 4096], &samples).unwrap();
        assert_eq!((result.metric, result.energy), (104, 4096));
        (result.accept, result.accept_pulses)
    };
    assert_eq!(verdict(true, 32), (true, 32));
    assert_eq!(verdict(true, 33), (true, 64));
    assert_eq!(verdict(true, 2088), (true, 2112));
    assert_eq!(verdict(true, 2089), (false, 0), "the peak lies between two tests");
    assert_eq!(verdict(false, 104), (true, 0));
    assert_eq!(verdict(false, 105), (false, 0));
}
