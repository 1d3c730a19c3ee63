use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Sample, StsLayout, lane, sts};

fn tuning(clamp_bits: u32, bound: Bound, rho: f64) -> Tuning {
    let core = CoreParams { clamp_bits, energy_rule: bound == Bound::Energy, ..Default::default() };
    Tuning::new(&core, 8192, &Security::new(rho, bound, 1).unwrap()).unwrap()
}

#[test]
fn predictions_match_the_closed_forms() {
    let rhos = [1e-6, 0.5f64.powi(30), 0.5f64.powi(48)];
    for (clamp_bits, bound, expected) in [
        (1, Bound::Azuma, [-22.59, -21.31, -19.75]),
        (1, Bound::Binomial, [-23.17, -21.74, -20.07]),
        (8, Bound::Energy, [-24.55, -23.28, -21.73]),
    ] {
        for (rho, expected) in rhos.into_iter().zip(expected) {
            let tuning = tuning(clamp_bits, bound, rho);
            let found = tuning.sensitivity_db(0.01).unwrap();
            assert!((found - expected).abs() < 0.05, "{bound:?} at {rho}: {found}");
            assert!((0.01..1.0).contains(&tuning.miss_bound(found)));
        }
    }
}

#[test]
fn a_sequential_core_keeps_rho_and_its_sensitivity_at_every_snr() {
    for (clamp_bits, bound) in [(1, Bound::Azuma), (2, Bound::Energy), (6, Bound::Energy)] {
        let plain = tuning(clamp_bits, bound, Security::DEFAULT_RHO);
        let core = CoreParams { sequential: true, ..plain.core };
        let security = Security::for_core(&core, Security::DEFAULT_RHO, None).unwrap();
        let tuning = Tuning::new(&core, 8192, &security).unwrap();
        assert_eq!(tuning.sensitivity_db(0.01), plain.sensitivity_db(0.01));
        for snr_db in (-30..60).map(f64::from) {
            let path = Complex::from(libm::exp10(snr_db / 20.0));
            let lane = tuning.settings(0, Prf::Hprf, &[path], 1.0).unwrap();
            let limit = core.clamp_limit() as u32;
            let rho = security.achieved(lane.threshold, 8192, limit, lane.energy_shift);
            assert!(rho <= Security::DEFAULT_RHO, "{clamp_bits} bits at {snr_db} dB");
            assert!(tuning.miss_rate(snr_db) <= plain.miss_rate(snr_db).max(1e-9), "{snr_db} dB");
        }
    }
}

#[test]
fn a_strong_path_crosses_early() {
    let core = CoreParams { sequential: true, ..Default::default() };
    let security = Security::for_core(&core, Security::DEFAULT_RHO, None).unwrap();
    let layout = StsLayout::default();
    let polarities = sts::polarities(&sts::Key::new(1), 0, layout.pulses());
    let samples: Vec<_> =
        polarities.iter().flat_map(|&s| [Sample::new(0, 90 * i16::from(s)); 8]).collect();
    let pulses = |tuning: Result<Tuning, Invalid>| {
        let tuning = tuning.unwrap();
        let settings = tuning.settings(0, Prf::Hprf, &[Complex::new(0.0, 90.0)], 1.0).unwrap();
        let result = lane::run(&core, &layout, &settings, &polarities, &samples).unwrap();
        let predicted = tuning.crossing(39.0).unwrap().pulses.unwrap();
        assert!(predicted.abs_diff(result.accept_pulses as usize) <= 32);
        result.accept_pulses
    };
    assert_eq!(pulses(Tuning::new(&core, 8192, &security)), 96);
    assert!(pulses(Tuning::for_weakest(&core, 8192, &security)) > 350);
}

#[test]
fn the_binomial_bound_is_refused_for_a_sequential_core() {
    let sign = CoreParams { clamp_bits: 1, energy_rule: false, ..Default::default() };
    let security = Security::for_core(&sign, 1e-6, Some(Bound::Binomial)).unwrap();
    let core = CoreParams { sequential: true, ..sign };
    assert_eq!(Security::for_core(&core, 1e-6, Some(Bound::Binomial)).unwrap_err().key, "bound");
    assert_eq!(Tuning::new(&core, 8192, &security).unwrap_err().key, "bound");
    assert!(Security::for_core(&core, 1e-6, Some(Bound::Azuma)).is_ok());
}

#[test]
fn cancel_taps_round_and_saturate_for_every_fraction() {
    for (cancel_frac_bits, expected) in [(0, [3, -128]), (2, [11, -512]), (4, [43, -2048])] {
        let core = CoreParams { cancel_frac_bits, ..Default::default() };
        let (word, left) = words::cancel_tap(&core, Complex::new(2.7, -1e12));
        assert_eq!([word.re, word.im], expected);
        assert!(left > 1e23);
    }
}

#[test]
fn an_unusable_estimate_is_refused() {
    let tuning = tuning(6, Bound::Energy, 1e-6);
    assert!(tuning.settings(0, Prf::Hprf, &[Complex::new(f64::NAN, 0.0)], 1.0).is_err());
    assert!(tuning.settings(0, Prf::Hprf, &[Complex::ONE], -1.0).is_err());
    assert!(tuning.settings(256, Prf::Hprf, &[], 1.0).is_err());
    assert!(tuning.settings(9, Prf::Hprf, &[], 0.0).unwrap().validate(&tuning.core).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_core_accepts_a_clean_path(
        (sample_bits, cancel_frac_bits, weight_bits) in (4..=16u32, 0..=4u32, 2..=16u32),
        (clamp_bits, energy_rule) in (1..=8u32, any::<bool>()),
        (size, phase) in (0.4..1.0, 0.0..6.3),
    ) {
        let energy_rule = energy_rule && clamp_bits > 1;
        let core = CoreParams {
            sample_bits, cancel_frac_bits, weight_bits, clamp_bits, energy_rule, ..Default::default()
        };
        let layout = StsLayout::new(Prf::Bprf, 16, 1).unwrap();
        let security = Security::for_core(&core, Security::DEFAULT_RHO, None).unwrap();
        let path = Complex::from_polar(size * f64::from(*core.sample_range().end()), phase);
        let tuning = Tuning::new(&core, layout.pulses(), &security).unwrap();
        let settings = tuning.settings(0, Prf::Bprf, &[path], 0.0).unwrap();

        let polarities = sts::polarities(&sts::Key::new(1), 0, layout.pulses());
        let sample = Sample::new(path.re.round() as i16, path.im.round() as i16);
        let samples: Vec<_> = polarities.iter().flat_map(|&s| [sample * i16::from(s); 16]).collect();
        prop_assert!(lane::run(&core, &layout, &settings, &polarities, &samples).unwrap().accept);
    }
}
